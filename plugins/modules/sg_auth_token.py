#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_auth_token
short_description: Manage a Search Guard auth token
version_added: 1.0.0
description:
  - Makes sure that the caller has a live token with a name and privileges, or revokes tokens.
  - A token cannot be edited. When none fits, a new one is made, and only then are the others of that name revoked.
  - The JWT is returned once, when it is made. Use O(dest), or set C(no_log) on the task and store RV(token).
  - A token gets its rights from its owner's roles, and keeps what the owner later loses. The task warns where that
    may be so. O(force) replaces the token, and with O(freeze_privileges=false) a token follows changes of its roles.
  - For the management API, list V(*) or V(cluster:admin:searchguard:configrestapi) in O(cluster_permissions).
  - Tokens came with version 7 release 49. The admin certificate cannot manage them.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
  - sgops.searchguard.entity.lockout
  - sgops.searchguard.permissions.token
options:
  name:
    description:
      - The token's name. Required with O(state=present).
      - With O(state=absent), every live token of the owner with this name is revoked.
    type: str
  id:
    description: With O(state=absent), the one token to revoke.
    type: str
  owner:
    description:
      - With O(state=absent), the user whose tokens are revoked. The default is the caller.
      - Without O(name) or O(id), all of that user's tokens are revoked.
    type: str
  state:
    description: Whether a live token should exist.
    type: str
    choices: [present, absent]
    default: present
  roles:
    description:
      - Limits the token to these of the caller's backend roles and C(search_guard_roles). Mapped roles do not count.
      - A role that is left out takes its exclusions and filters with it, so the token may do what its owner may not.
      - Without any permission option, the token has all that these roles allow.
    type: list
    elements: str
  expires_after:
    description:
      - The lifetime of a new token, such as V(1y 6M), V(30d) or V(1h 30m). The service may cap it.
      - Changing it does not replace a live token.
    type: str
  renew_before:
    description: Replace a token that expires within this period. It must be shorter than O(expires_after).
    type: str
  freeze_privileges:
    description:
      - Whether a new token keeps the roles, mappings and action groups as they are now. By default it does.
      - A frozen token is not bound by a filter that its role gains later.
    type: bool
  revoke_replaced:
    description: With V(false), the old tokens stay alive for a hand-over. Revoke them later by the ids in RV(replaced).
    type: bool
    default: true
  force:
    description: Make a new token even when a live one fits.
    type: bool
    default: false
  dest:
    description:
      - A file for the JWT, on the host that runs the task. It is written atomically with mode 0600.
      - A missing file, or a dead token in it, means a new token. With O(state=absent) the file is removed.
      - Owners such as V(svc-ci), whose name is not one lower-case word, need it for the task to be idempotent.
      - It is not replaced if it is a symbolic link, a device, or vault-encrypted.
    type: path
  dest_owner:
    description: The owner of O(dest), as in M(ansible.builtin.file).
    type: str
    version_added: 1.1.0
  dest_group:
    description: The group of O(dest), as in M(ansible.builtin.file).
    type: str
    version_added: 1.1.0
  dest_mode:
    description: The mode of O(dest) in place of V(0600), as in M(ansible.builtin.file).
    type: raw
    version_added: 1.1.0
seealso:
  - module: sgops.searchguard.sg_auth_token_info
  - module: sgops.searchguard.sg_auth_token_service
"""

EXAMPLES = r"""
- name: Keep a token for the log shipper in a file, and renew it in its last week
  sgops.searchguard.sg_auth_token:
    name: shipper
    cluster_permissions: [SGS_CLUSTER_COMPOSITE_OPS]
    index_permissions:
      - index_patterns: [logs-*]
        allowed_actions: [SGS_CRUD]
    freeze_privileges: false
    expires_after: 90d
    renew_before: 7d
    dest: "{{ playbook_dir }}/shipper.jwt"

- name: Revoke it
  sgops.searchguard.sg_auth_token:
    name: shipper
    state: absent

- name: Revoke every token of somebody who has left
  sgops.searchguard.sg_auth_token:
    owner: ann
    state: absent
"""

RETURN = r"""
token:
  description: The JWT.
  type: str
  returned: when a token was made
id:
  description: The token's id.
  type: str
  returned: when O(state=present)
name:
  description: The token's name.
  type: str
  returned: when O(state=present)
owner:
  description: The user that the token belongs to.
  type: str
  returned: when O(state=present)
created_at:
  description: When it was made, in ISO 8601.
  type: str
  sample: "2026-01-31T09:00:00Z"
  returned: when O(state=present)
expires_at:
  description: When it expires, in ISO 8601. Null for never.
  type: str
  returned: when O(state=present)
revoked_at:
  description: When it was revoked, in ISO 8601. Null if it was not.
  type: str
  returned: when O(state=present)
requested:
  description: Its privileges as the server stores them.
  type: dict
  returned: when O(state=present)
replaced:
  description: The ids of the live tokens that the new one replaces.
  type: list
  elements: str
  returned: when O(state=present)
revoked:
  description: The ids of the tokens that were revoked.
  type: list
  elements: str
  returned: success
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.auth_token import AUTH_TOKEN

OPERATION = AUTH_TOKEN


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
