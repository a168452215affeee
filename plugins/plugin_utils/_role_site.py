# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Tells one call of the role from another, by how the playbook spells it.

`role_uuid` cannot: include_role loads the role anew for each batch of `serial`, and for each host under
`strategy: free`.
"""

from __future__ import annotations

import json
from typing import Any

from ansible.playbook.task import Task

from ._role_journal import digest


def site_of(task: Task) -> str:
    """The same for all hosts that came to the task by the same way, and were given the same variables on it."""
    includes = [task]
    while include := includes[-1].get_first_parent_include():
        includes.append(include)
    play = task.get_play()
    site = {
        "play": [play.get_path(), play.vars],
        "roles": [[role.get_role_params(), role.vars] for role in includes[-1].get_dep_chain() or ()],
        "includes": [[include.get_path(), _given(include.vars)] for include in includes],
        "conditions": task.when,
        "check_mode": bool(task.check_mode),
    }
    # The variables are not rendered, and a vaulted value is not opened.
    return digest(json.dumps(site, skipkeys=True, default=lambda _value: None))


def _given(variables: dict[str, Any]) -> dict[str, Any]:
    """With a loop's item and index, and without what Ansible adds for each host."""
    return {name: value for name, value in variables.items() if not name.startswith(("ansible_", "_ansible_"))}
