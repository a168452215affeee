#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_validate
short_description: Check Search Guard files and lists without a cluster
version_added: 1.1.0
description:
  - Reports the problems and warnings that M(sgops.searchguard.sg_apply) would, as far as that needs no server, each
    with its file and line. It suits a pull request's CI and a commit hook.
  - A name that leads nowhere is reported for the types that the input declares.
  - Settings files are held to the collection's table of their keys.
  - It takes no connection options, and is not in the action group.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.attributes.offline
  - sgops.searchguard.declarations
options:
  release:
    description:
      - Also report what this release would refuse or not enforce, as the check before an upgrade.
      - Write it like V(6), V(7.53), V(flx.1.6) or V(flx.4).
    type: str
  fail_on_warnings:
    description: Whether a warning fails the task.
    type: bool
    default: false
  find_user:
    description: A user's name. RV(user_found_in) then says where the input declares or maps it.
    type: str
    version_added: 1.2.0
requirements:
  - PyYAML, to read files
seealso:
  - module: sgops.searchguard.sg_apply
"""

EXAMPLES = r"""
- name: Check a folder in a pull request
  sgops.searchguard.sg_validate:
    src: sgconfig
    fail_on_warnings: true

- name: Check it before an upgrade
  sgops.searchguard.sg_validate:
    src: sgconfig
    release: flx.4
"""

RETURN = r"""
problems:
  description: Everything that is wrong with the input.
  type: list
  elements: str
  returned: once the input was read
counts:
  description: How many entities of each type are declared.
  type: dict
  returned: success
  sample: {tenants: 1, action_groups: 0, roles: 2, internal_users: 1, role_mappings: 2, blocks: 0}
user_found_in:
  description: The account of O(find_user), and each mapping that lists the name, with their files and lines.
  type: list
  elements: str
  returned: with O(find_user)
  sample: ["internal user 'ann' in sgconfig/sg_internal_users.yml, line 4"]
  version_added: 1.2.0
skipped_files:
  description: The files of O(src) that were not checked.
  type: list
  elements: str
  returned: success
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.validate import VALIDATE

OPERATION = VALIDATE


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
