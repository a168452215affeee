#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_settings
short_description: Change one of Search Guard's settings documents
version_added: 1.0.0
description:
  - Merges settings into a document, or replaces it. Secrets are masked, and so is the value of an unknown key.
  - It refuses what the server could not load, and warns of a login method that cannot work or lets anybody in.
  - It needs the admin certificate. On version 7, another login will do where the node setting
    C(searchguard.unsupported.restapi.allow_sgconfig_modification) is on.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
  - sgops.searchguard.entity.lockout
  - sgops.searchguard.access.assume
  - sgops.searchguard.access.rules
  - sgops.searchguard.access.fail_on
options:
  access_rules:
    version_added: 1.2.0
  access_assume:
    version_added: 1.2.0
  document:
    description: V(sg_config) on versions 6 and 7, where it is the default. On FLX, one of the others is required.
    type: str
    choices:
      - sg_config
      - authc
      - authz
      - authz_dlsfls
      - auth_token_service
      - frontend_authc
      - frontend_multi_tenancy
      - license_key
      - sessions
  settings:
    description:
      - Mappings are merged, a null removes its key, and a list replaces the stored list.
      - For V(sg_config), the C(dynamic) level may be left out.
      - A value masked by M(sgops.searchguard.sg_settings_info) stands for the stored one.
    type: dict
    required: true
  replace:
    description: Make O(settings) the whole document. The licence in V(sg_config) stays unless it is named.
    type: bool
    default: false
seealso:
  - module: sgops.searchguard.sg_settings_info
  - module: sgops.searchguard.sg_config_var
  - module: sgops.searchguard.sg_apply
"""

EXAMPLES = r"""
- name: Find out the generation
  sgops.searchguard.sg_server_info:
  register: server

- name: On version 7, leave out forbidden indices instead of failing
  sgops.searchguard.sg_settings:
    settings:
      dynamic:
        do_not_fail_on_forbidden: true
  when: server.generation == "7"

- name: On FLX, turn on debugging of logins
  sgops.searchguard.sg_settings:
    document: authc
    settings:
      debug: true
  when: server.generation == "flx"
"""

RETURN = r"""
document:
  description: The document's name.
  type: str
  returned: success
settings:
  description: The document as it now is, with secrets masked.
  type: dict
  returned: success
violations:
  description: Each breach of O(access_rules), with the subject, an example and the chain that grants it.
  type: list
  elements: dict
  returned: when a rule is broken
  version_added: 1.2.0
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.settings import SETTINGS

OPERATION = SETTINGS


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
