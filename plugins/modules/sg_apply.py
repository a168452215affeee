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
  - With the admin certificate it initialises an empty cluster, and returns once logins are answered. Versions 6 and 7
    need C(sg_config.yml) and O(include_config) for that.
  - On FLX with the admin certificate, it also applies settings files such as C(sg_authc.yml).
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
  - sgops.searchguard.entity.lockout
  - sgops.searchguard.access.assume
  - sgops.searchguard.access.review
  - sgops.searchguard.access.rules
  - sgops.searchguard.access.fail_on
  - sgops.searchguard.entity.reserved
  - sgops.searchguard.declarations
options:
  prune:
    description:
      - The types whose undeclared entities are deleted. Static ones are spared, and so are reserved and hidden
        ones unless O(allow_reserved) is set.
      - Refused for a type that has no declared entity, and without O(allow_empty) for one whose file is empty.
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
  include_config:
    description: On versions 6 and 7, replace C(sg_config) with C(sg_config.yml). A newer licence stays.
    type: bool
    default: false
    version_added: 1.1.0
  allow_empty:
    description: Let O(prune) empty a type whose file is there and has no entity.
    type: bool
    default: false
    version_added: 1.1.0
  restore:
    description:
      - Take O(src) for a backup, and make each type that has a file in it exactly that. It needs no O(prune),
        O(allow_empty), O(allow_reserved) or O(include_config).
      - A file with nothing at all in it counts as damaged, and is refused without O(allow_empty).
      - It also sets the variables of FLX in the backup, and removes a password that a user had not yet.
    type: bool
    default: false
    version_added: 1.2.0
  backup_dest:
    description:
      - A folder on the host that runs the task. Before the first write, each type that is about to change is exported
        into a new dated folder in it. If that fails, nothing is written.
      - Only the admin certificate saves password hashes and hidden entities.
    type: path
    version_added: 1.1.0
  expect_plan:
    description:
      - The RV(plan_id) of an earlier run in check mode. Any other change is refused before the first write, as is a
        blank or null.
      - With the same input and nothing left to change, the task is C(ok).
      - If the input has a password or another secret, both runs need the same login.
    type: str
    version_added: 1.2.0
requirements:
  - PyYAML, to read files
  - bcrypt, to compare passwords with the admin certificate
seealso:
  - module: sgops.searchguard.sg_validate
  - module: sgops.searchguard.sg_export
  - module: sgops.searchguard.sg_access_info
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

- name: Plan a change
  sgops.searchguard.sg_apply:
    src: sgconfig
  check_mode: true
  register: reviewed

- name: Make exactly that change, or none
  sgops.searchguard.sg_apply:
    src: sgconfig
    expect_plan: "{{ reviewed.plan_id }}"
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
spared:
  description: By type, the undeclared entities that O(prune) left because they are reserved or hidden.
  type: dict
  returned: once the server was read
  sample: {internal_users: [kibanaserver]}
  version_added: 1.2.0
skipped_files:
  description: The files of O(src) that were not applied.
  type: list
  elements: str
  returned: once the server was read
backup_path:
  description: The new folder in O(backup_dest). Null in check mode, and when nothing was about to change.
  type: str
  returned: with O(backup_dest), once the server was read
  version_added: 1.1.0
plan_id:
  description:
    - A name for this change of this cluster from its present state, for O(expect_plan).
    - It changes with the input, with what is about to be overwritten, and with the entities that a changed one names
      or is named by.
  type: str
  returned: success
  sample: xq3k5v2mfd7tr4wzb6hjnc2e-ap4ygs7u
  version_added: 1.2.0
access_changes:
  description: Who gains or loses which access. Each has C(subject), C(change), C(action), C(example) and C(via).
  type: list
  elements: dict
  returned: with O(review_access)
  version_added: 1.1.0
access_review:
  description: The same as lines for people. RV(access_review_markdown) has them for a pull request.
  type: list
  elements: str
  returned: with O(review_access)
  version_added: 1.1.0
access_review_markdown:
  description: The review as Markdown, with names escaped.
  type: str
  returned: with O(review_access)
  version_added: 1.1.0
assumptions:
  description: What the judgement of access assumes or leaves out.
  type: list
  elements: str
  returned: when access was judged
  version_added: 1.1.0
violations:
  description: Each breach of O(access_rules), with the subject, an example and the chain that grants it.
  type: list
  elements: dict
  returned: when a rule is broken
  version_added: 1.1.0
problems:
  description: Everything that is wrong with the input.
  type: list
  elements: str
  returned: when the input is refused
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.apply import APPLY

OPERATION = APPLY


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
