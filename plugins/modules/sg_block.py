#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_block
short_description: Block users or addresses in Search Guard
version_added: 1.0.0
description:
  - Creates, changes or deletes one block. Blocks came with version 7 release 41.
  - The admin certificate is never blocked.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
  - sgops.searchguard.entity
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
    description: The block's own name.
    type: str
    required: true
  type:
    description: What O(value) holds. A new block needs it.
    type: str
    choices: [name, ip, net_mask]
  value:
    description:
      - A list, or text that is split at commas and line breaks.
      - A V(disallow) block is deleted with its last value. An V(allow) block cannot be emptied.
      - For V(name), user names, wildcards or regular expressions between slashes.
      - For V(ip), IPv4 or IPv6 addresses. For V(net_mask), networks such as V(192.0.2.0/24) or V(10.1.*.*).
    type: raw
  verdict:
    description:
      - V(disallow) shuts out whoever matches, and is what a new block gets unless it is given.
      - V(allow) shuts out everybody whom no V(allow) block of the same type lists.
    type: str
    choices: [allow, disallow]
seealso:
  - module: sgops.searchguard.sg_internal_user
"""

EXAMPLES = r"""
- name: Shut out former contractors
  sgops.searchguard.sg_block:
    name: contractors
    type: name
    value: ext-*

- name: Add a network to a shared block
  sgops.searchguard.sg_block:
    name: bad_networks
    type: net_mask
    value: [192.0.2.0/24, "2001:db8::/32"]
    members: add
"""

RETURN = r"""
block:
  description: The block as it now is, in the form of this module's options. Null when it does not exist.
  type: dict
  returned: success
  sample: {name: contractors, type: name, verdict: disallow, value: [ext-*]}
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
from ..module_utils._entities.kinds import BLOCK
from ..module_utils._operations.entity import entity_operation

OPERATION = entity_operation(BLOCK)


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
