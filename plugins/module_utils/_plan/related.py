# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The entities that decide what a change grants, and to whom."""

from __future__ import annotations

from collections import defaultdict
from typing import Collection, Iterator, Mapping, Sequence

from .._entities.fields import Kind, Values
from .._entities.kinds import KINDS
from .._entities.model import Change
from .._entities.references import references
from .plan import Plan

Names = Mapping[Kind, Collection[str]]


def related_entities(plan: Plan, changes: Sequence[Change]) -> Iterator[tuple[Kind, str, Values]]:
    """Those that the changed ones name, and those that name them, each through any number of steps."""
    changed: dict[Kind, set[str]] = defaultdict(set)
    for change in changes:
        changed[change.kind].add(change.name)
    # A part that is not read yet starts the check anew, so the likely ones are asked for before any work.
    for kind in KINDS.values():
        if any(kind.plural in one.refers_to or one.plural in kind.refers_to or one is kind for one in changed):
            _entities(plan, kind)
    for step in (_named_by, _naming):
        seen = defaultdict(set, {kind: set(names) for kind, names in changed.items()})
        latest: Names = changed
        while latest:
            found: dict[Kind, set[str]] = defaultdict(set)
            for kind, name, values in step(plan, latest):
                if name not in seen[kind]:
                    seen[kind].add(name)
                    found[kind].add(name)
                    yield kind, name, values
            latest = found


def _named_by(plan: Plan, names: Names) -> Iterator[tuple[Kind, str, Values]]:
    named = set()
    for kind, of_kind in names.items():
        entities = _entities(plan, kind)
        for name in (name for name in of_kind if name in entities):
            named |= {(KINDS[one.plural], one.name) for one in references(kind, name, entities[name])}
    for kind, name in named:
        if name in _entities(plan, kind):
            yield kind, name, _entities(plan, kind)[name]


def _naming(plan: Plan, names: Names) -> Iterator[tuple[Kind, str, Values]]:
    for kind in KINDS.values():
        if any(named.plural in kind.refers_to for named in names):
            for name, values in _entities(plan, kind).items():
                if any(one.name in names.get(KINDS[one.plural], ()) for one in references(kind, name, values)):
                    yield kind, name, values


def _entities(plan: Plan, kind: Kind) -> Mapping[str, Values]:
    return {} if plan.before.surely_lacks(kind.span) else plan.after.entities(kind)
