#!/usr/bin/python
# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

DOCUMENTATION = r"""
module: sg_config_var
short_description: Manage a configuration variable of Search Guard FLX
version_added: 1.0.0
description:
  - Creates, changes or deletes a variable that settings refer to as C(#{var:NAME}). Needs the admin certificate.
  - A new value is refused if the server would not take a settings document with that value in place of C(#{var:NAME}).
    A reference with a pipe is not judged. To delete a variable that is in use gets a warning.
  - The server fills a variable into a user's hash when it stores the user, so apply the user again after a change.
  - The task never shows the value. From ansible-core 2.22, later tasks mask it too if it is encrypted, or if the
    variable has a name such as C(ldap_password).
author:
  - sgops.searchguard contributors (!UNKNOWN)
extends_documentation_fragment:
  - sgops.searchguard.connection
  - sgops.searchguard.attributes
options:
  name:
    description: The variable's name.
    type: str
    required: true
  state:
    description: Whether the variable should exist.
    type: str
    choices: [present, absent]
    default: present
  value:
    description: Any JSON value. A new variable needs it.
    type: raw
  encrypt:
    description: Whether the server stores the value encrypted. Left out, it stays as it is.
    type: bool
  scope:
    description: Where the variable may be used. Left out, it stays as it is.
    type: str
  update_value:
    description:
      - With V(always), a plain value is written when it differs, and an encrypted one on every run.
      - With V(on_create), an existing variable keeps its value.
    type: str
    choices: [always, on_create]
    default: always
attributes:
  idempotent:
    support: partial
    details: An encrypted value cannot be compared, so O(update_value) decides.
seealso:
  - module: sgops.searchguard.sg_settings
"""

EXAMPLES = r"""
- name: Store the password for LDAP, once
  sgops.searchguard.sg_config_var:
    name: ldap_password
    value: "{{ vault_ldap_password }}"
    encrypt: true
    update_value: on_create
"""

RETURN = r"""
variable:
  description: The variable without its value. Null when it does not exist.
  type: dict
  returned: success
  sample: {name: ldap_password, encrypted: true, scope: null}
"""

from ..module_utils._ansible.module import run_module
from ..module_utils._operations.config_var import CONFIG_VAR

OPERATION = CONFIG_VAR


def main() -> None:
    run_module(OPERATION)


if __name__ == "__main__":
    main()
