#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_export
short_description: Write a Search Guard configuration to files
version_added: 1.0.0
description:
  - Writes sorted, minimal C(sg_*.yml) files that M(sgops.searchguard.sg_apply), sgadmin and sgctl load.
  - Only the admin certificate sees hidden entities, unresolved placeholders, and the settings of FLX.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
options:
  dest:
    description:
      - The folder, on the host that runs the task. It is made if need be.
      - A file in it is not replaced if it is a symbolic link, a device, or vault-encrypted.
    type: path
    required: true
  types:
    description:
      - What to export. The default is every type of entity, and on FLX with the admin certificate the settings too.
      - Settings files hold secrets, and get mode 0600.
    type: list
    elements: str
    choices:
      - tenants
      - action_groups
      - roles
      - internal_users
      - role_mappings
      - blocks
      - sg_config
      - authc
      - authz
      - authz_dlsfls
      - auth_token_service
      - frontend_authc
      - frontend_multi_tenancy
      - license_key
      - sessions
      - config_vars
  include_hashes:
    description:
      - Put password hashes into the users file, with mode 0600. Needs the admin certificate.
      - On FLX, where O(types) is left out, it exports the variables too.
      - Without them, uploading that file with sgadmin or sgctl erases every password.
    type: bool
    default: false
  owner:
    description: The owner of the files, as in M(ansible.builtin.file).
    type: str
    version_added: 1.1.0
  group:
    description: The group of the files, as in M(ansible.builtin.file).
    type: str
    version_added: 1.1.0
  mode:
    description:
      - The mode of every file, as in M(ansible.builtin.file), those with secrets included.
      - A symbolic mode starts from V(0600) for a file that is written.
    type: raw
    version_added: 1.1.0
requirements:
  - PyYAML
seealso:
  - module: sgops.searchguard.sg_apply
  - module: sgops.searchguard.sg_info
"""

EXAMPLES = r"""
- name: Export roles and mappings for review
  sgops.searchguard.sg_export:
    dest: "{{ playbook_dir }}/review"
    types: [roles, role_mappings]

- name: Make a backup, with the admin certificate
  sgops.searchguard.sg_export:
    dest: "{{ playbook_dir }}/backup"
    include_hashes: true

- name: Find out the generation
  sgops.searchguard.sg_server_info:
  register: server

- name: On versions 6 and 7, add the settings, which an empty cluster needs
  sgops.searchguard.sg_export:
    dest: "{{ playbook_dir }}/backup"
    types: [sg_config]
  when: server.generation != "flx"
"""

RETURN = r"""
files:
  description: The paths of all exported files.
  type: list
  elements: str
  returned: success
changed_files:
  description: The paths of those that were written.
  type: list
  elements: str
  returned: success
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.export import EXPORT

OPERATION = EXPORT


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
