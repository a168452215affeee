#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_internal_user
short_description: Manage a user in Search Guard's internal user database
version_added: 1.0.0
description:
  - Creates, changes or deletes one internal user. The password is written only when it differs.
  - With the admin certificate, a password is compared with the stored hash. Otherwise one login is tried, and a failed
    try counts toward the server's rate limits.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
  - sgops.searchguard.entity
  - sgops.searchguard.entity.flags
  - sgops.searchguard.entity.reserved
  - sgops.searchguard.entity.members
  - sgops.searchguard.entity.lockout
  - sgops.searchguard.access.assume
  - sgops.searchguard.access.review
  - sgops.searchguard.access.rules
  - sgops.searchguard.access.fail_on
options:
  access_rules:
    version_added: 1.2.0
  name:
    description: The login name.
    type: str
    required: true
  password:
    description:
      - The password in plain text. The server's password rules apply, and only the first 72 bytes count.
      - A new user needs this or O(password_hash).
    type: str
  password_hash:
    description: A bcrypt hash of the password. Anything else is refused.
    type: str
  update_password:
    description: With V(on_create), an existing user keeps its password.
    type: str
    choices: [always, on_create]
    default: always
  backend_roles:
    description: The user's backend roles, which role mappings refer to.
    type: list
    elements: str
  search_guard_roles:
    description: Roles that the user has without a mapping. Since version 7 release 36.
    type: list
    elements: str
  attributes:
    description:
      - Values for variables in DLS queries and index patterns. The mapping is replaced whole.
      - Release 38 takes no lists or mappings as values.
    type: dict
requirements:
  - bcrypt, to compare passwords with the admin certificate
seealso:
  - module: sgops.searchguard.sg_role_mapping
  - module: sgops.searchguard.sg_auth_token
  - module: sgops.searchguard.sg_apply
"""

EXAMPLES = r"""
- name: Create a user
  sgops.searchguard.sg_internal_user:
    name: ann@example.com
    password: "{{ vault_ann_password }}"
    backend_roles: [sales]
    attributes:
      region: emea

- name: Give her one more backend role, and leave the rest
  sgops.searchguard.sg_internal_user:
    name: ann@example.com
    backend_roles: [on_call]
    members: add

- name: Delete her
  sgops.searchguard.sg_internal_user:
    name: ann@example.com
    state: absent
"""

RETURN = r"""
internal_user:
  description: The internal user as it now is, in the form of this module's options. Null when it does not exist.
  type: dict
  returned: success
  sample: {name: ann, backend_roles: [sales], attributes: {region: emea}}
access_review:
  description: Who gains or loses which access. The other keys of a review are as in M(sgops.searchguard.sg_apply).
  type: list
  elements: str
  returned: with O(review_access)
  version_added: 1.1.0
violations:
  description: Each breach of O(access_rules), with the subject, an example and the chain that grants it.
  type: list
  elements: dict
  returned: when a rule is broken
  version_added: 1.2.0
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._entities.kinds import USER
from ..module_utils._operations.entity import entity_operation

OPERATION = entity_operation(USER)


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
