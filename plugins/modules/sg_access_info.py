#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_access_info
short_description: Ask who can do what in Search Guard
version_added: 1.1.0
description:
  - Works out from the configuration who may use an index, a tenant or a cluster action, and why. It needs none of the
    users' passwords, and sends no request as any of them.
  - With O(access_rules) it returns the violations, and does not fail on them.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.access.rules
  - sgops.searchguard.access.assume
  - sgops.searchguard.attributes.info
  - sgops.searchguard.attributes
options:
  index:
    description:
      - A name, or a pattern that stands for some index that matches it, whether that exists or not.
      - An alias or a data stream stands for its indices.
      - Without O(index) and O(tenant), the question is about the cluster.
    type: str
  tenant:
    description: The name of a tenant, or a pattern.
    type: str
  action:
    description:
      - V(read) is any read request that shows a document. V(write) adds or changes a document, and V(delete) deletes
        one, each with all that the request needs.
      - V(manage) is any of deleting, closing or opening the index, and changing its settings or aliases.
      - A tenant has V(read) and V(write).
      - Otherwise the whole name of one action, such as V(indices:admin/create) or V(cluster:monitor/health).
      - Needed unless the task only checks O(access_rules).
    type: str
  user:
    description: Ask about this user alone. It need not be an internal user.
    type: str
  backend_roles:
    description:
      - Ask about somebody with these backend roles, such as a user from LDAP.
      - If O(user) is an internal user, they count besides its own.
    type: list
    elements: str
seealso:
  - module: sgops.searchguard.sg_apply
"""

EXAMPLES = r"""
- name: Find out who can read the orders
  sgops.searchguard.sg_access_info:
    index: orders
    action: read
  register: readers

- name: Show those who see all of them
  ansible.builtin.debug:
    msg: "{{ readers.grants | selectattr('restricted', 'false') | map(attribute='subject') }}"

- name: Ask why somebody from the sales team cannot write them
  sgops.searchguard.sg_access_info:
    index: orders
    action: write
    backend_roles: [sales]
  register: answer

- name: Show what is missing
  ansible.builtin.debug:
    msg: "{{ answer.verdict }}: {{ answer.reason }}"

- name: Fail unless the shipper can write its logs
  sgops.searchguard.sg_access_info:
    access_rules:
      - name: Shipping
        index: logstash-*
        action: write
        must: ["user:logstash"]
  register: audit
  failed_when: audit is failed or audit.violations | length > 0
"""

RETURN = r"""
grants:
  description: One for each subject that is not denied. With O(user) or O(backend_roles), at most that one.
  type: list
  elements: dict
  returned: success
  contains:
    subject:
      description:
        - V(user:NAME), V(backend_role:NAME) for somebody with just that backend role, V(host:ADDRESS) or V(everybody).
        - Backend roles that a mapping wants together are joined with V(+).
      type: str
      sample: user:ann
    verdict:
      description: V(granted) or V(unknown).
      type: str
    reason:
      description: What grants it, or why that cannot be told.
      type: str
      sample: by orders, in the role sales_emea
    example:
      description: An index or tenant for which it holds. An existing and an unrestricted one are preferred.
      type: str
    via:
      description: Each chain that grants it.
      type: list
      elements: str
      sample: ["backend role sales > mapping sales_emea > role sales_emea > index orders > LOOK"]
    restricted:
      description:
        - For V(read) on an index, whether DLS, FLS or masking is in force on the example once all roles are combined.
        - Null if that cannot be told, and for other questions.
      type: bool
    restrictions:
      description: Those rules, each with its C(role), C(pattern), C(type) and C(rules).
      type: list
      elements: dict
      sample: [{"role": "sales_emea", "pattern": "orders", "type": "fls", "rules": ["~card"]}]
verdict:
  description: V(granted), V(denied) or V(unknown).
  type: str
  returned: with O(user) or O(backend_roles)
reason:
  description: What grants it, why that cannot be told, or what is missing and where it belongs.
  type: str
  returned: with O(user) or O(backend_roles)
violations:
  description:
    - Each breach of O(access_rules), with the C(rule), its C(clause), and the C(subject), C(verdict), C(reason),
      C(example) and C(via). C(msg) says it in one sentence.
  type: list
  elements: dict
  returned: success
bypasses:
  description: The ways round all roles.
  type: list
  elements: str
  returned: success
assumptions:
  description: The settings that were taken at their defaults, and what the answer leaves out.
  type: list
  elements: str
  returned: success
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.access_info import ACCESS_INFO

OPERATION = ACCESS_INFO


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
