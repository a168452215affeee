# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_info: the entities as data."""

from __future__ import annotations

import fnmatch
from typing import Callable, Iterable, Iterator

from ._entities import KINDS
from ._errors import Unsupported
from ._fields import Kind
from ._model import Stored
from ._stores import open_store
from ._task import Operation, Result, Task
from ._values import for_result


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


def info(task: Task) -> Result:
    globs = task.params["names"]
    result: Result = {plural: [] for plural in KINDS}
    for kind, entities in read_types(task.params["types"], open_store(task.cluster).read):
        result[kind.plural] = [
            for_result(kind, name, stored.values)
            for name, stored in sorted(entities.items())
            if (task.params["include_builtin"] or not stored.static)
            and (globs is None or any(name == glob or fnmatch.fnmatchcase(name, glob) for glob in globs))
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
