#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_tenant
short_description: Manage a Search Guard tenant
version_added: 1.0.0
description:
  - Creates, changes or deletes one Kibana tenant. Deleting it leaves its saved objects in their index.
  - On version 6 a tenant exists while a role names it, so this module warns and does nothing.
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
options:
  access_rules:
    version_added: 1.2.0
  name:
    description: The tenant's name.
    type: str
    required: true
seealso:
  - module: sgops.searchguard.sg_role
"""

EXAMPLES = r"""
- name: Give a team a space of its own in Kibana
  sgops.searchguard.sg_tenant:
    name: sales
    description: Dashboards of the sales team
"""

RETURN = r"""
tenant:
  description: The tenant as it now is, in the form of this module's options. Null when it does not exist.
  type: dict
  returned: success
  sample: {name: sales, description: Dashboards of the sales team}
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
from ..module_utils._entities.kinds import TENANT
from ..module_utils._operations.entity import entity_operation

OPERATION = entity_operation(TENANT)


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
