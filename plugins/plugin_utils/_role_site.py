# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Tells one call of the role from another.

`role_uuid` alone cannot: include_role loads the role anew for each batch of `serial`, and for each host under
`strategy: free`.
"""

from __future__ import annotations

from typing import Any

from ansible.playbook.task import Task

from ._in_process import as_json
from ._role_journal import digest


def site_of(task: Task) -> str:
    """The same for all hosts that came to the task by the same includes, loop items and conditions."""
    chain = [task]
    while include := chain[-1].get_first_parent_include():
        chain.append(include)
    site = {
        # Only the outermost is loaded once. Its id keeps apart two imports of one playbook.
        "outermost": chain[-1]._uuid,
        "includes": [[link.get_path(), _loop_position(link)] for link in chain],
        "conditions": task.when,
        "check_mode": bool(task.check_mode),
    }
    return digest(as_json(site))


def _loop_position(include: Task) -> list[Any]:
    control = include.loop_control
    names = [control.loop_var, control.index_var] if control else ["item"]
    return [include.vars.get(name) for name in names] if include.loop or include.loop_with else []
