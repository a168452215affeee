#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_action_group
short_description: Manage a Search Guard action group
version_added: 1.0.0
description:
  - Creates, changes or deletes one action group, a named set of actions for roles to use.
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
    description: The group's name.
    type: str
    required: true
  allowed_actions:
    description: Actions and other action groups.
    type: list
    elements: str
  type:
    description: What the actions apply to, such as V(index), V(cluster) or V(kibana). FLX 4 requires it.
    type: str
seealso:
  - module: sgops.searchguard.sg_role
"""

EXAMPLES = r"""
- name: Name the actions that a log shipper needs
  sgops.searchguard.sg_action_group:
    name: SHIP_LOGS
    type: index
    allowed_actions:
      - indices:admin/create
      - indices:data/write/*
"""

RETURN = r"""
action_group:
  description: The action group as it now is, in the form of this module's options. Null when it does not exist.
  type: dict
  returned: success
  sample: {name: SHIP_LOGS, type: index, allowed_actions: ["indices:admin/create"]}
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
from ..module_utils._entities.kinds import ACTION_GROUP
from ..module_utils._operations.entity import entity_operation

OPERATION = entity_operation(ACTION_GROUP)


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
