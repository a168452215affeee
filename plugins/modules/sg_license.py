#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_license
short_description: Install a Search Guard licence
version_added: 1.0.0
description:
  - Installs a licence key, unless it is the installed one. A rejected key fails with the server's reason.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
options:
  key:
    description: The key, as base64 text. Line breaks are ignored.
    type: str
    required: true
attributes:
  check_mode:
    support: partial
    details: Only a real run shows whether the server accepts the key's signature and dates.
seealso:
  - module: sgops.searchguard.sg_server_info
"""

EXAMPLES = r"""
- name: Install the licence
  sgops.searchguard.sg_license:
    key: "{{ vault_searchguard_license }}"
"""

RETURN = r"""
license:
  description: What the server says about its licence. Never the key.
  type: dict
  returned: success
  sample: {type: FULL, expiry_date: "2030-01-31"}
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.license import LICENSE_OPERATION

OPERATION = LICENSE_OPERATION


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
