# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One round of reading and planning for everything that a task declares."""

from __future__ import annotations

import fnmatch
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Iterable, Sequence

from ._checks import problems_of
from ._compare import is_ordered
from ._credentials import Credentials
from ._declare import is_malformed_hash
from ._entities import FLAG_NAMES, KINDS, ROLE, STATIC_PREFIX, TENANT, TENANT_PATTERNS
from ._errors import listed, raise_problems
from ._fields import Kind, Values
from ._model import Change, Desired, Stored
from ._passwords import SIGNIFICANT_BYTES
from ._patterns import matches
from ._plan import plan_entity
from ._references import references
from ._releases import FLX, Span
from ._store import Store
from ._values import leaves

_TENANTS_MUST_EXIST = Span((FLX, 1, 6))


@dataclass
class Goal:
    """Everything that a task wants."""

    declared: Sequence[Desired]
    prune: Sequence[Kind] = ()
    prune_match: Sequence[str] = ()
    check_references: bool = False
    # Faults found in the input, to be reported together with those that the server's state shows.
    problems: list[str] = field(default_factory=list)


@dataclass
class Survey:
    store: Store
    goal: Goal
    credentials: Credentials
    current: dict[Kind, dict[str, Stored]] = field(default_factory=dict)
    changes: dict[Kind, list[Change]] = field(default_factory=dict)
    _problems: list[str] = field(default_factory=list)
    # Each warning with the entities that it is about, so that it is given once.
    _notes: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def run(self, settled: set[tuple[Kind, str]]) -> None:
        """Plan all but the `settled` entities, and raise everything that is wrong with the plan."""
        by_kind = defaultdict(list)
        for desired in self.goal.declared:
            by_kind[desired.kind].append(desired)
        for kind in KINDS.values():
            if kind in by_kind or kind in self.goal.prune:
                self._plan_kind(kind, by_kind[kind], settled)
        self._check_tenants()
        raise_problems([*self.goal.problems, *self._problems])
        if self.goal.check_references:
            self._check_references()

    @property
    def warnings(self) -> list[str]:
        return [f"{text}: {listed(names)}." for text, names in self._notes.items() if names]

    def _plan_kind(self, kind: Kind, declared: list[Desired], settled: set[tuple[Kind, str]]) -> None:
        if kind is TENANT and self.store.cluster.lacks(kind.span):
            text = "Search Guard 6 has no tenant entities. A tenant exists while a role names it. Nothing is done for"
            self._notes[text] += [desired.name for desired in declared if not desired.implied]
            return
        names = {desired.name for desired in declared}
        current = self._read(kind, declared, everything=kind in self.goal.prune or self.goal.check_references)
        declared = [self._adapted(one, current.get(one.name)) for one in declared if (kind, one.name) not in settled]
        existing = [one for one in declared if one.credential and one.name in current]
        differing = self.credentials.differing(self.store, existing)
        resolved = self.store.shows_resolved(kind)
        planned = (
            plan_entity(one, current.get(one.name), password_differs=one.name in differing, resolved=resolved)
            for one in [*declared, *self._pruned(kind, current, names)]
        )
        changes = [change for change in planned if change]
        for change in changes:
            self._problems += problems_of(change, self.store)
            self._note_change(change)
        if changes:
            self.changes[kind] = changes
        unseen = [one for one in declared if one.name not in current and (one.absent or one.members == "remove")]
        if unseen:
            self.store.refuse_hidden(unseen)

    def _read(self, kind: Kind, declared: list[Desired], everything: bool) -> dict[str, Stored]:
        names = [desired.name for desired in declared]
        current = self.store.read(kind, None if everything else names)
        if everything and any(name.startswith(STATIC_PREFIX) and name not in current for name in names):
            current.update(self.store.read(kind, names))
        if any(desired.values.get("hidden") and desired.name not in current for desired in declared):
            current = {**(self.store.read_verbatim(kind) or {}), **current}
        self.current[kind] = current
        return current

    def _pruned(self, kind: Kind, current: dict[str, Stored], declared: set[str]) -> Iterable[Desired]:
        globs = self.goal.prune_match or ["*"]
        for name, stored in current.items() if kind in self.goal.prune else ():
            if name not in declared and not stored.protection and any(fnmatch.fnmatchcase(name, g) for g in globs):
                yield Desired(kind, name, absent=True)

    def _adapted(self, desired: Desired, stored: Stored | None) -> Desired:
        """Leave out what this server cannot keep and what grants nothing."""
        if desired.absent:
            return desired
        values = dict(self.store.as_stored(desired))
        before = stored.values if stored else {}
        for name, value in desired.values.items():
            part = desired.kind.by_name[name]
            if part.cosmetic and value and self.store.cluster.lacks(part.span):
                self._note(f"{self.store.cluster.describe()} has no {name}, so it is left out", desired)
                del values[name]
        if not self.store.writes_flags or (stored and stored.static):
            for flag in FLAG_NAMES:
                if flag in values and values[flag] != before.get(flag, False):
                    self._notes[_FLAGS_LEFT_OUT].append(desired.name)
                if flag in values or flag in before:
                    values[flag] = before.get(flag, False)
        self._note_declaration(desired, before)
        return replace(desired, values=values) if values != desired.values else desired

    def _note_declaration(self, desired: Desired, before: Values) -> None:
        for text in self.store.warnings(desired):
            self._note(text, desired)
        credential = desired.credential
        if credential and credential.key == "password" and len(credential.value.encode()) > SIGNIFICANT_BYTES:
            self._note(f"Only the first {SIGNIFICANT_BYTES} bytes of a password count, and this is longer", desired)
        if credential and credential.key == "hash" and is_malformed_hash(credential.value):
            self._note("A hash that is not bcrypt is stored as it is, and no password logs in with it", desired)
        for part in desired.kind.fields if before else ():
            if part.default and part.name not in before and part.name not in desired.values:
                self._note(f"A {desired.kind.label} without a {part.name} does nothing, so set one", desired)

    def _note_change(self, change: Change) -> None:
        if change.kind.has_password and change.verb == "created" and not change.credential:
            self._note("No hash is given, so no password will log in", change.desired)
        if change.kind is ROLE and self.store.cluster.generation < FLX:
            for entry in (change.after or {}).get("index_permissions", ()):
                if is_ordered(entry.get("index_patterns", ())):
                    self._note("Before FLX, an index pattern that starts with '-' excludes nothing", change.desired)

    def _note(self, text: str, desired: Desired) -> None:
        self._notes[f"{text}. This concerns the {desired.kind.label}s"].append(desired.name)

    def _names_afterwards(self, kind: Kind) -> set[str]:
        if kind not in self.current or not self.goal.check_references:
            self.current[kind] = self.store.read(kind)
        changes = self.changes.get(kind, ())
        names = {*self.current[kind], *(change.name for change in changes)}
        return names - {change.name for change in changes if change.after is None}

    def _check_tenants(self) -> None:
        wanted = [
            (change, pattern)
            for change in self.changes.get(ROLE, ())
            for part, patterns in leaves(
                ROLE.by_name["tenant_permissions"], (change.after or {}).get("tenant_permissions", ())
            )
            for pattern in patterns
            if part is TENANT_PATTERNS and "${" not in pattern and not pattern.startswith("-")
        ]
        if wanted and self.store.cluster.has(_TENANTS_MUST_EXIST):
            tenants = self._names_afterwards(TENANT) | {"SGS_GLOBAL_TENANT"}
            for change, pattern in wanted:
                if all(matches(pattern, tenant) is False for tenant in tenants):
                    text = (
                        f"the tenant pattern '{pattern}' matches no tenant, which FLX refuses. Create the tenant first."
                    )
                    self._problems.append(change.desired.problem(text, "tenant_permissions"))

    def _check_references(self) -> None:
        named = defaultdict(set)
        for desired in self.goal.declared:
            for plural, name in () if desired.absent else references(desired.kind, desired.name, desired.values):
                named[plural].add(name)
        for plural, names in named.items():
            kind = KINDS[plural]
            if self.store.cluster.lacks(kind.span):
                continue
            missing = names - self._names_afterwards(kind)
            if missing:
                missing -= {*self.store.read(kind, missing), *(self.store.read_verbatim(kind) or ())}
            if missing:
                self._notes[f"These {kind.label}s are referred to, but exist nowhere"] += missing


_FLAGS_LEFT_OUT = "Only FLX with the admin certificate can set reserved and hidden, so they are left as they are for"
