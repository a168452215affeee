#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_settings_info
short_description: Read one of Search Guard's settings documents
version_added: 1.0.0
description:
  - Returns a document with its secrets masked. On FLX this needs the admin certificate.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes.info
  - sgops.searchguard.attributes
options:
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
seealso:
  - module: sgops.searchguard.sg_settings
"""

EXAMPLES = r"""
- name: Read the login methods of FLX
  sgops.searchguard.sg_settings_info:
    document: authc
  register: authc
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
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.settings import SETTINGS_INFO

OPERATION = SETTINGS_INFO


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
