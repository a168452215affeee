# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Reading whole types, for the modules that show or export them."""

from __future__ import annotations

from typing import Callable, Iterable, Iterator

from .._ansible.task import Task
from .._base.errors import Unsupported, listed
from .._entities.fields import Kind
from .._entities.kinds import KINDS
from .._entities.model import Stored
from .._entities.unenforced import unenforced_warnings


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
