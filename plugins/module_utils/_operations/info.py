# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_info: the entities as data."""

from __future__ import annotations

import fnmatch
from typing import Callable, Iterable, Iterator

from .._base.errors import Unsupported, listed
from .._engine.task import Operation, Result, Task
from .._entities.fields import Kind
from .._entities.kinds import KINDS
from .._entities.model import Stored
from .._entities.unenforced import unenforced_warnings
from .._entities.values import for_result
from .._stores.selection import open_store


def read_types(
    plurals: Iterable[str] | None, read: Callable[[Kind], dict[str, Stored]]
) -> Iterator[tuple[Kind, dict[str, Stored]]]:
    """A type that the server lacks is an error only when it was asked for by name."""
    for plural in KINDS if plurals is None else plurals:
        try:
            yield KINDS[plural], read(KINDS[plural])
        except Unsupported:
            if plurals is not None:
                raise


def warn_of_appearances(task: Task, kind: Kind, entities: dict[str, Stored]) -> None:
    """What a reader of the entities would otherwise misjudge."""
    values = {name: stored.values for name, stored in entities.items()}
    for warning in unenforced_warnings(kind, values, task.cluster):
        task.warn(warning)
    shadows = [name for name, stored in entities.items() if stored.is_shadow]
    if shadows:
        task.warn(
            f"These {kind.label}s are stored under built-in names, and count as built-in here: {listed(shadows)}. "
            "On FLX 1.6 and 2 they replace the built-in ones. Remove them with state: absent."
        )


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
