#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_apply
short_description: Apply a whole Search Guard configuration from files or lists
version_added: 1.0.0
description:
  - Makes the server match C(sg_*.yml) files, lists of entities, or both, with the smallest change that does so.
  - An entity is declared whole, so a field that is left out is emptied. A password that is left out stays.
  - Everything is validated and planned before the first write. Entities that are not declared stay, unless O(prune)
    lists their type.
  - On FLX with the admin certificate, it also applies settings files such as C(sg_authc.yml), and initialises an empty
    cluster.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
  - sgops.searchguard.entity.lockout
options:
  src:
    description:
      - A folder or files, found on the controller as M(ansible.builtin.copy) finds them. They may be vault-encrypted.
      - Of a folder, the files named C(sg_*.yml), C(sg_*.yaml) or C(sg_*.json) are read. Nothing in them is a template.
    type: list
    elements: path
  remote_src:
    description: Whether O(src) is on the managed host.
    type: bool
    default: false
  tenants:
    description: Entities with the options of M(sgops.searchguard.sg_tenant), C(state) included.
    type: list
    elements: dict
  action_groups:
    description: Entities with the options of M(sgops.searchguard.sg_action_group), C(state) included.
    type: list
    elements: dict
  roles:
    description: Entities with the options of M(sgops.searchguard.sg_role), C(state) included.
    type: list
    elements: dict
  internal_users:
    description: Entities with the options of M(sgops.searchguard.sg_internal_user), C(state) included.
    type: list
    elements: dict
  role_mappings:
    description: Entities with the options of M(sgops.searchguard.sg_role_mapping), C(state) included.
    type: list
    elements: dict
  blocks:
    description: Entities with the options of M(sgops.searchguard.sg_block), C(state) included.
    type: list
    elements: dict
  prune:
    description:
      - The types whose undeclared entities are deleted. Static, reserved and hidden ones are spared.
      - Refused for a type that has no declared entity, or an empty file.
    type: list
    elements: str
    choices: [tenants, action_groups, roles, internal_users, role_mappings, blocks]
  prune_match:
    description: Prune only the names that match one of these globs. A blank or null is refused, and V(*) means all.
    type: list
    elements: str
  update_password:
    description: With V(on_create), existing users keep their passwords. An item of O(internal_users) can override it.
    type: str
    choices: [always, on_create]
    default: always
requirements:
  - PyYAML, to read files
  - bcrypt, to compare passwords with the admin certificate
"""

EXAMPLES = r"""
- name: Apply a folder, and leave passwords that were rotated since
  sgops.searchguard.sg_apply:
    src: sgconfig
    update_password: on_create

- name: Own every role and mapping whose name starts with sales_
  sgops.searchguard.sg_apply:
    roles:
      - name: sales_emea
        index_permissions:
          - index_patterns: [orders-*]
            allowed_actions: [SGS_READ]
    role_mappings:
      - name: sales_emea
        backend_roles: [sales]
    prune: [roles, role_mappings]
    prune_match: [sales_*]
"""

RETURN = r"""
summary:
  description: What happened, in a line for each type and verb, with the deletions first.
  type: list
  elements: str
  returned: once the server was read
  sample: ["deleted 1 role: 'sales_old'", "created 2 roles: 'sales_apac', 'sales_emea'"]
  version_added: 1.1.0
roles:
  description: What happened to the roles. After a failure, what had landed by then.
  type: dict
  returned: once the server was read
  contains:
    created:
      description: The names that were created.
      type: list
      elements: str
    changed:
      description: The names that were changed.
      type: list
      elements: str
    deleted:
      description: The names that were deleted.
      type: list
      elements: str
tenants:
  description: Like RV(roles), for the tenants.
  type: dict
  returned: once the server was read
action_groups:
  description: Like RV(roles), for the action groups.
  type: dict
  returned: once the server was read
internal_users:
  description: Like RV(roles), for the internal users.
  type: dict
  returned: once the server was read
role_mappings:
  description: Like RV(roles), for the role mappings.
  type: dict
  returned: once the server was read
blocks:
  description: Like RV(roles), for the blocks.
  type: dict
  returned: once the server was read
settings:
  description: Under C(changed), the settings documents that were replaced.
  type: dict
  returned: once the server was read
skipped_files:
  description: The files of O(src) that were not applied.
  type: list
  elements: str
  returned: once the server was read
problems:
  description: Everything that is wrong with the input.
  type: list
  elements: str
  returned: when the input is refused
"""

from ..module_utils._engine.module import run_module
from ..module_utils._operations.apply import APPLY

OPERATION = APPLY


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
