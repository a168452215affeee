# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations


class ModuleDocFragment:
    DOCUMENTATION = r"""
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
  allow_override:
    description:
      - Let a later member of O(src), or a list, declare a name again. The later entity or settings file replaces the
        earlier one whole.
      - "With C(members: add) or C(members: remove), in a list or in a file, it edits the earlier one instead."
      - Two files of one folder still may not declare the same name.
    type: bool
    default: false
    version_added: 1.2.0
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
"""
