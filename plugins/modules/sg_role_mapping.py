#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_role_mapping
short_description: Manage who has a Search Guard role
version_added: 1.0.0
description:
  - Creates, changes or deletes the mapping of one role. Whoever matches any of its lists has the role.
  - Text in place of a list is split at commas and line breaks, except inside an LDAP name or a regular expression.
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
    description: The name of the role that is mapped.
    type: str
    required: true
  users:
    description: User names, wildcards or regular expressions.
    type: list
    elements: str
  backend_roles:
    description: Backend roles, any one of which is enough.
    type: list
    elements: str
  and_backend_roles:
    description:
      - Backend roles that a user needs all of. Since version 7.
      - Removing one of several gives the role to more users.
    type: list
    elements: str
  hosts:
    description: The host names or addresses that requests come from.
    type: list
    elements: str
  ips:
    description: The addresses or CIDR networks that requests come from. Since FLX 1.
    type: list
    elements: str
seealso:
  - module: sgops.searchguard.sg_role
  - module: sgops.searchguard.sg_internal_user
  - module: sgops.searchguard.sg_access_info
"""

EXAMPLES = r"""
- name: Give a role to an LDAP group, and to nobody else
  sgops.searchguard.sg_role_mapping:
    name: sales_emea
    backend_roles:
      - cn=sales,ou=groups,dc=example,dc=com
    users: []

- name: Add one user to a mapping that other teams use too
  sgops.searchguard.sg_role_mapping:
    name: sales_emea
    users: [ann]
    members: add
"""

RETURN = r"""
role_mapping:
  description: The role mapping as it now is, in the form of this module's options. Null when it does not exist.
  type: dict
  returned: success
  sample: {name: sales_emea, users: [ann], backend_roles: [sales]}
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
from ..module_utils._entities.kinds import MAPPING
from ..module_utils._operations.entity import entity_operation

OPERATION = entity_operation(MAPPING)


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
