# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_info: the entities as data."""

from __future__ import annotations

import fnmatch

from .._ansible.task import Operation, Result, Task
from .._entities.kinds import KINDS
from .._entities.values import for_result
from .._reading.listing import read_types, warn_of_appearances
from .._stores.selection import open_store


def info(task: Task) -> Result:
    globs = task.params["names"]
    result: Result = {plural: [] for plural in KINDS}
    for kind, entities in read_types(task.params["types"], open_store(task.cluster).read):
        named = {
            name: stored
            for name, stored in sorted(entities.items())
            if globs is None or any(name == glob or fnmatch.fnmatchcase(name, glob) for glob in globs)
        }
        warn_of_appearances(task, kind, named)
        result[kind.plural] = [
            for_result(kind, name, stored.values)
            for name, stored in named.items()
            if task.params["include_builtin"] or not stored.static
        ]
    return result


INFO = Operation(
    info,
    {
        "types": {"type": "list", "elements": "str", "choices": list(KINDS)},
        "names": {"type": "list", "elements": "str"},
        "include_builtin": {"type": "bool", "default": False},
    },
)
