#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_role
short_description: Manage a Search Guard role
version_added: 1.0.0
description:
  - Creates, changes or deletes one role. Each list of permissions that the task names replaces the stored list.
  - A permission that the server cannot express is an error, never left out.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
  - sgops.searchguard.entity
  - sgops.searchguard.entity.flags
  - sgops.searchguard.entity.reserved
  - sgops.searchguard.entity.lockout
  - sgops.searchguard.access.assume
  - sgops.searchguard.access.review
  - sgops.searchguard.access.rules
  - sgops.searchguard.access.fail_on
  - sgops.searchguard.permissions.role
options:
  access_rules:
    version_added: 1.2.0
  name:
    description: The role's name.
    type: str
    required: true
seealso:
  - module: sgops.searchguard.sg_role_mapping
  - module: sgops.searchguard.sg_action_group
  - module: sgops.searchguard.sg_access_info
  - module: sgops.searchguard.sg_apply
"""

EXAMPLES = r"""
- name: Let a team read its region's orders, without card numbers
  sgops.searchguard.sg_role:
    name: sales_emea
    cluster_permissions: [SGS_CLUSTER_COMPOSITE_OPS_RO]
    index_permissions:
      - index_patterns: [orders-*]
        allowed_actions: [SGS_READ]
        dls:
          term:
            region: emea
        fls: [~card_number]

- name: Take away its cluster permissions, and leave the rest
  sgops.searchguard.sg_role:
    name: sales_emea
    cluster_permissions: []

- name: Delete the role
  sgops.searchguard.sg_role:
    name: sales_emea
    state: absent
"""

RETURN = r"""
role:
  description: The role as it now is, in the form of this module's options. Null when it does not exist.
  type: dict
  returned: success
  sample: {name: sales_emea, cluster_permissions: [SGS_CLUSTER_COMPOSITE_OPS_RO]}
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
from ..module_utils._entities.kinds import ROLE
from ..module_utils._operations.entity import entity_operation

OPERATION = entity_operation(ROLE)


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
