# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One round of reading and planning for everything that a task declares."""

from __future__ import annotations

import fnmatch
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Collection, Iterator, Sequence

from .._base.errors import Unsupported, raise_problems
from .._base.releases import FLX
from .._entities.fields import Kind, Values
from .._entities.kinds import ACTION_GROUP, FLAG_NAMES, KINDS, ROLE, TENANT, USER
from .._entities.model import Change, Desired, Stored
from .._entities.no_effect import Remark, has_restrictions
from .._entities.plan import plan_entity
from .._entities.warning_list import WarningList
from .._stores.store import Store
from .cautions import Cautions
from .credentials import Credentials
from .links import link_problems, warn_of_dead_ends, warn_of_deletions_in_use
from .member_effects import member_findings
from .outlook import Outlook
from .refusals import problems_of, problems_of_declaration
from .token_effects import token_warnings

_FLAGS_LEFT_OUT = (
    "Setting reserved and hidden needs the admin certificate, and before FLX allow_reserved. They stay as they are for"
)
_SPARED = (
    "Pruning spares what is reserved or hidden, unless it has the admin certificate and allow_reserved. These "
    "{label}s are not declared, and stay"
)
_NO_TENANTS = "Search Guard 6 has no tenant entities. A tenant exists while a role names it. Nothing is done for"


RESERVED_OPTION = {"allow_reserved": {"type": "bool", "default": False}}


@dataclass
class Goal:
    """Everything that a task wants."""

    declared: Sequence[Desired]
    prune: Sequence[Kind] = ()
    prune_match: Sequence[str] = ()
    # Read whole types.
    is_bulk: bool = False
    # Faults found in the input, to be reported together with those that the server's state shows.
    problems: list[str] = field(default_factory=list)
    # The same, for types that a server may lack. They count only where it has them.
    problems_by_kind: dict[Kind, str] = field(default_factory=dict)
    allow_reserved: bool = False
    # The types whose hidden entities the declarations could not know of.
    spare_hidden: Collection[Kind] = ()
    # The settings documents that the task will replace, which bear on access too.
    new_settings: dict[str, Values] = field(default_factory=dict)

    @property
    def shared_kinds(self) -> set[Kind]:
        return {desired.kind for desired in self.declared if desired.members != "exact"}


class Planning:
    def __init__(self, store: Store, goal: Goal, credentials: Credentials, assumed: Values | None = None) -> None:
        """`assumed` holds the settings that the task gives in access_assume."""
        self._assumed = assumed or {}
        self._store = store
        self._goal = goal
        self._credentials = credentials
        self._problems = list(goal.problems)
        self.warnings = WarningList()
        self._cautions = Cautions(store, self.warnings)
        self.current: dict[Kind, dict[str, Stored]] = {}
        self.changes: dict[Kind, list[Change]] = {}
        # The undeclared entities that pruning leaves, since they are reserved or hidden.
        self.spared: dict[Kind, list[str]] = {}

    def run(self, settled: set[tuple[Kind, str]]) -> Outlook:
        """Plan all but the `settled` entities, and raise everything that is wrong with the plan."""
        by_kind = defaultdict(list)
        for desired in self._goal.declared:
            by_kind[desired.kind].append(desired)
        for kind in KINDS.values():
            is_lacking = bool(by_kind[kind] or kind in self._goal.prune) and self._store.cluster.surely_lacks(kind.span)
            if kind in self._goal.problems_by_kind and not self._store.cluster.surely_lacks(kind.span):
                self._problems.append(self._goal.problems_by_kind[kind])
            elif kind is TENANT and is_lacking:
                self.warnings.add(_NO_TENANTS, (desired.name for desired in by_kind[kind] if not desired.implied))
            elif by_kind[kind] or (kind in self._goal.prune and not is_lacking):
                try:
                    self._plan_kind(kind, by_kind[kind], settled)
                except Unsupported as error:
                    self._problems += [desired.problem(str(error)) for desired in by_kind[kind][:1]]
        outlook = Outlook(self._store, self.changes, self.current if self._goal.is_bulk else {})
        self._problems += link_problems(outlook)
        # A single module that finds nothing to do reads nothing more.
        if self._goal.is_bulk or self.changes:
            warn_of_dead_ends(outlook, self._goal.declared, self.warnings)
        warn_of_deletions_in_use(outlook, self.warnings)
        planned = [desired for kind in self.current for desired in by_kind[kind]]
        for desired, remark in (
            *self._role_findings(outlook, by_kind[ROLE]),
            *member_findings(outlook, planned, self.current),
        ):
            self.warnings.found(desired, remark)
        raise_problems(self._problems)
        absent_users = {desired.name for desired in by_kind[USER] if desired.absent}
        for warning in token_warnings(outlook, absent_users, self._assumed):
            self.warnings.say(warning)
        return outlook

    def _role_findings(self, outlook: Outlook, declared: list[Desired]) -> Iterator[tuple[Desired, Remark]]:
        current = self.current.get(ROLE, {})
        stored = (current[desired.name].values for desired in declared if desired.name in current)
        is_plain = not any(has_restrictions(ROLE, role) or "user.attrs" in str(role) for role in stored)
        # Without a release, sg_validate cannot tell what a role does.
        if self._store.cluster.generation and (ROLE in self.changes or ACTION_GROUP in self.changes or not is_plain):
            from .role_effects import RoleEffects
            from .surroundings import Surroundings

            surroundings = Surroundings(outlook, self._goal.new_settings, self._assumed)
            yield from RoleEffects(outlook, surroundings).findings(declared, current)

    def _plan_kind(self, kind: Kind, declared: list[Desired], settled: set[tuple[Kind, str]]) -> None:
        current = self.current[kind] = self._read(kind, declared)
        pruned = list(self._pruned(kind, {desired.name for desired in declared}))
        declared = [self._adapted(one, current.get(one.name)) for one in declared if (kind, one.name) not in settled]
        differing = self._credentials.differing(self._store, declared, current)
        resolved, is_flx = self._store.shows_resolved(kind), self._store.cluster.generation == FLX
        for desired in (*declared, *pruned):
            stored = current.get(desired.name)
            change = plan_entity(
                desired,
                stored,
                password_differs=desired.name in differing,
                resolved=resolved,
                by_order=is_flx,
                mends=self._store.is_mending,
            )
            self._cautions.review(desired, stored, change)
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
        if kind not in self._goal.prune:
            return
        globs = self._goal.prune_match or ["*"]
        current = self.current[kind]
        hidden = {
            name: one for name, one in (self._store.read_verbatim(kind) or {}).items() if one.protection == "hidden"
        }
        for name, stored in {**hidden, **current}.items():
            if name in declared or stored.static or not any(fnmatch.fnmatchcase(name, glob) for glob in globs):
                continue
            if name in current and not self._is_spared(kind, stored):
                yield Desired(kind, name, absent=True)
            else:
                self.spared.setdefault(kind, []).append(name)
                self.warnings.add(_SPARED.format(label=kind.label), [name])

    def _is_spared(self, kind: Kind, stored: Stored) -> bool:
        if stored.protection == "hidden" and kind in self._goal.spare_hidden:
            return True
        return bool(stored.protection) and not self._goal.allow_reserved

    def _adapted(self, desired: Desired, stored: Stored | None) -> Desired:
        """Leave out what this server cannot keep and what grants nothing."""
        values = dict(self._store.as_stored(desired))
        if desired.absent:
            return replace(desired, values=values)
        cluster = self._store.cluster
        for name, value in desired.values.items():
            part = desired.kind.by_name[name]
            if part.cosmetic and value and cluster.surely_lacks(part.span):
                self.warnings.about(desired, f"{cluster.describe()} has no {name}, so it is left out")
                del values[name]
        if not self._store.writes_flags or (stored and stored.static):
            self._keep_flags(desired.name, values, stored.values if stored else {})
        return replace(desired, values=values) if values != desired.values else desired

    def _keep_flags(self, name: str, values: Values, before: Values) -> None:
        for flag in FLAG_NAMES:
            if flag in values and values[flag] != before.get(flag, False):
                self.warnings.add(_FLAGS_LEFT_OUT, [name])
            if flag in values or flag in before:
                values[flag] = before.get(flag, False)
