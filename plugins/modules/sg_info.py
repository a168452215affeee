#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_info
short_description: Read Search Guard's users, roles and other entities
version_added: 1.0.0
description:
  - Returns entities in the form that M(sgops.searchguard.sg_apply) takes, without passwords.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes.info
  - sgops.searchguard.attributes
options:
  types:
    description: The types to read. The default is all that the server has. The other lists are empty.
    type: list
    elements: str
    choices: [tenants, action_groups, roles, internal_users, role_mappings, blocks]
  names:
    description: Only the names that match one of these globs.
    type: list
    elements: str
  include_builtin:
    description: Also return the static entities that come with the server.
    type: bool
    default: false
seealso:
  - module: sgops.searchguard.sg_export
  - module: sgops.searchguard.sg_access_info
"""

EXAMPLES = r"""
- name: Read the sales team's roles
  sgops.searchguard.sg_info:
    types: [roles]
    names: [sales_*]
  register: sales

- name: Show their names
  ansible.builtin.debug:
    msg: "{{ sales.roles | map(attribute='name') }}"
"""

RETURN = r"""
tenants:
  description: The tenants, sorted by name, with the options of M(sgops.searchguard.sg_tenant).
  type: list
  elements: dict
  returned: success
action_groups:
  description: The action groups, sorted by name, with the options of M(sgops.searchguard.sg_action_group).
  type: list
  elements: dict
  returned: success
roles:
  description: The roles, sorted by name, with the options of M(sgops.searchguard.sg_role).
  type: list
  elements: dict
  returned: success
internal_users:
  description: The internal users, sorted by name, with the options of M(sgops.searchguard.sg_internal_user).
  type: list
  elements: dict
  returned: success
role_mappings:
  description: The role mappings, sorted by name, with the options of M(sgops.searchguard.sg_role_mapping).
  type: list
  elements: dict
  returned: success
blocks:
  description: The blocks, sorted by name, with the options of M(sgops.searchguard.sg_block).
  type: list
  elements: dict
  returned: success
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.info import INFO

OPERATION = INFO


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
