# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One round of reading and planning for everything that a task declares."""

from __future__ import annotations

import fnmatch
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Iterator, Sequence

from ._checks import problems_of, problems_of_declaration
from ._credentials import Credentials
from ._entities import FLAG_NAMES, KINDS, ROLE, STATIC_PREFIX, TENANT
from ._errors import Unsupported, raise_problems
from ._fields import Kind
from ._model import Change, Desired, Stored
from ._notes import Notes
from ._patterns import matches
from ._plan import plan_entity
from ._references import references, tenant_patterns
from ._releases import FLX, Span
from ._store import Store

_TENANTS_MUST_EXIST = Span((FLX, 1, 6))
_FLAGS_LEFT_OUT = "Only FLX with the admin certificate can set reserved and hidden, so they are left as they are for"
_NO_TENANTS = "Search Guard 6 has no tenant entities. A tenant exists while a role names it. Nothing is done for"


@dataclass
class Goal:
    """Everything that a task wants."""

    declared: Sequence[Desired]
    prune: Sequence[Kind] = ()
    prune_match: Sequence[str] = ()
    # Read whole types, and warn about names that refer to nothing.
    is_bulk: bool = False
    # Faults found in the input, to be reported together with those that the server's state shows.
    problems: list[str] = field(default_factory=list)


class Survey:
    def __init__(self, store: Store, goal: Goal, credentials: Credentials) -> None:
        self._store = store
        self._goal = goal
        self._credentials = credentials
        self._problems = list(goal.problems)
        self.notes = Notes(store)
        self.current: dict[Kind, dict[str, Stored]] = {}
        self.changes: dict[Kind, list[Change]] = {}

    def run(self, settled: set[tuple[Kind, str]]) -> None:
        """Plan all but the `settled` entities, and raise everything that is wrong with the plan."""
        by_kind = defaultdict(list)
        for desired in self._goal.declared:
            by_kind[desired.kind].append(desired)
        for kind in KINDS.values():
            if kind is TENANT and self._store.cluster.lacks(kind.span):
                self.notes.add(_NO_TENANTS, (desired.name for desired in by_kind[kind] if not desired.implied))
            elif by_kind[kind]:
                try:
                    self._plan_kind(kind, by_kind[kind], settled)
                except Unsupported as error:
                    self._problems.append(by_kind[kind][0].problem(str(error)))
        self._check_tenants()
        raise_problems(self._problems)
        if self._goal.is_bulk:
            self._check_references()

    def _plan_kind(self, kind: Kind, declared: list[Desired], settled: set[tuple[Kind, str]]) -> None:
        current = self.current[kind] = self._read(kind, declared)
        pruned = list(self._pruned(kind, {desired.name for desired in declared}))
        declared = [self._adapted(one, current.get(one.name)) for one in declared if (kind, one.name) not in settled]
        differing = self._credentials.differing(self._store, [one for one in declared if one.name in current])
        resolved = self._store.shows_resolved(kind)
        for desired in (*declared, *pruned):
            stored = current.get(desired.name)
            change = plan_entity(desired, stored, password_differs=desired.name in differing, resolved=resolved)
            self.notes.review(desired, stored, change)
            self._problems += problems_of_declaration(desired, self._store)
            if change:
                self._problems += problems_of(change, self._store)
                self.changes.setdefault(kind, []).append(change)
        unseen = [one for one in declared if one.name not in current and (one.absent or one.members == "remove")]
        if unseen:
            self._store.refuse_hidden(unseen)

    def _read(self, kind: Kind, declared: list[Desired]) -> dict[str, Stored]:
        names = [desired.name for desired in declared]
        current = self._store.read(kind, None if self._goal.is_bulk else names)
        current.update(self._store.static_among(kind, [name for name in names if name not in current]))
        if any(desired.values.get("hidden") and desired.name not in current for desired in declared):
            return {**(self._store.read_verbatim(kind) or {}), **current}
        return current

    def _pruned(self, kind: Kind, declared: set[str]) -> Iterator[Desired]:
        globs = self._goal.prune_match or ["*"]
        for name, stored in self.current[kind].items() if kind in self._goal.prune else ():
            if name not in declared and not stored.protection and any(fnmatch.fnmatchcase(name, g) for g in globs):
                yield Desired(kind, name, absent=True)

    def _adapted(self, desired: Desired, stored: Stored | None) -> Desired:
        """Leave out what this server cannot keep and what grants nothing."""
        if desired.absent:
            return desired
        cluster = self._store.cluster
        values = dict(self._store.as_stored(desired))
        for name, value in desired.values.items():
            part = desired.kind.by_name[name]
            if part.cosmetic and value and cluster.lacks(part.span):
                self.notes.about(desired, f"{cluster.describe()} has no {name}, so it is left out")
                del values[name]
        before = stored.values if stored else {}
        for flag in () if self._store.writes_flags and not (stored and stored.static) else FLAG_NAMES:
            if flag in values and values[flag] != before.get(flag, False):
                self.notes.add(_FLAGS_LEFT_OUT, [desired.name])
            if flag in values or flag in before:
                values[flag] = before.get(flag, False)
        return replace(desired, values=values) if values != desired.values else desired

    def _names_afterwards(self, kind: Kind) -> set[str]:
        current = self.current[kind] if kind in self.current else self._store.read(kind)
        changes = self.changes.get(kind, ())
        return {*current, *(change.name for change in changes)} - {c.name for c in changes if c.after is None}

    def _check_tenants(self) -> None:
        changes = self.changes.get(ROLE, ())
        wanted = [(change, pattern) for change in changes for pattern in tenant_patterns(change.after or {})]
        if wanted and self._store.cluster.has(_TENANTS_MUST_EXIST):
            tenants = self._names_afterwards(TENANT) | {f"{STATIC_PREFIX}GLOBAL_TENANT"}
            for change, pattern in wanted:
                if all(matches(pattern, tenant) is False for tenant in tenants):
                    text = f"the pattern '{pattern}' matches no tenant, which FLX refuses. Create the tenant first."
                    self._problems.append(change.desired.problem(text, "tenant_permissions"))

    def _check_references(self) -> None:
        named = defaultdict(set)
        for desired in self._goal.declared:
            for plural, name in () if desired.absent else references(desired.kind, desired.name, desired.values):
                named[KINDS[plural]].add(name)
        for kind, names in named.items():
            missing = set() if self._store.cluster.lacks(kind.span) else names - self._names_afterwards(kind)
            if missing:
                hidden = {name for name, one in (self._store.read_verbatim(kind) or {}).items() if one.protection}
                missing -= {*hidden, *self._store.static_among(kind, missing)}
                self.notes.add(f"These {kind.label}s are referred to, but exist nowhere", missing)
