#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_cache_flush
short_description: Empty Search Guard's login caches
version_added: 1.0.0
description:
  - Makes the server look users and their backend roles up again, for example after a change in LDAP.
  - The other modules do not need it, since every write empties the caches.
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
attributes:
  diff_mode:
    support: none
  idempotent:
    support: none
    details: It always reports a change, as suits a handler.
seealso:
  - module: sgops.searchguard.sg_settings
"""

EXAMPLES = r"""
- name: Forget cached logins
  sgops.searchguard.sg_cache_flush:
"""

RETURN = r"""
{}
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.cache_flush import CACHE_FLUSH

OPERATION = CACHE_FLUSH


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
