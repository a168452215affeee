# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Reads what the checks of a role's effect need, and runs them. It imports the whole access evaluator."""

from __future__ import annotations

from functools import cached_property
from typing import Iterator, Mapping, Sequence

from .._access.configuration import Indices, Switches
from .._access.generations import generation_of
from .._access.resources import Inventory
from .._base.errors import SearchGuardError
from .._base.releases import FLX, SINCE_FLX_3, V6, Release
from .._checks.attributes import needed_attributes, unfilled_attributes
from .._checks.exclusions import lifted_exclusions
from .._checks.restrictions import idle_restrictions, widened_restrictions
from .._checks.roles import Context
from .._checks.targets import misplaced_patterns
from .._entities.fields import Values
from .._entities.futile import Finding, has_exclusions, has_restrictions
from .._entities.kinds import ACTION_GROUP, ROLE
from .._entities.model import Desired, Stored
from .access_reading import read_indices, release_of
from .access_switches import read_settings, switches_of
from .outlook import Outlook


class RoleEffects:
    def __init__(self, outlook: Outlook, new_settings: Mapping[str, Values], assumed: Values) -> None:
        self._outlook = outlook
        self._cluster = outlook.store.cluster
        self._has_server = outlook.store.knows_what_exists
        self._new_settings = new_settings
        self._assumed = assumed
        self._changes = {change.name: change for change in outlook.changes.get(ROLE, ())}

    def findings(self, declared: Sequence[Desired], current: Mapping[str, Stored]) -> Iterator[tuple[Desired, Finding]]:
        roles = {desired.name: desired for desired in declared if desired.name in current}
        roles.update((name, change.desired) for name, change in self._changes.items())
        for name, desired in roles.items():
            stored = current.get(name)
            if not (stored and stored.static):
                yield from ((desired, finding) for finding in self._of_role(name, stored.values if stored else {}))
        if any(change.stored for change in self._outlook.changes.get(ACTION_GROUP, ())):
            for name, role in self._outlook.before(ROLE).items():
                if name not in self._changes and has_exclusions(role):
                    findings = lifted_exclusions(self._contexts, role, role)
                    yield from ((Desired(ROLE, name), finding) for finding in findings)

    def _of_role(self, name: str, before: Values) -> Iterator[Finding]:
        change = self._changes.get(name)
        after = change.after or {} if change else before
        if has_restrictions(ROLE, after):
            yield from idle_restrictions(self._contexts[1], name, after)
        if change and has_restrictions(ROLE, before):
            yield from widened_restrictions(self._contexts, name, before, after)
        if change and has_exclusions(before):
            yield from lifted_exclusions(self._contexts, before, after)
        if change and after and self._cluster.generation == FLX:
            yield from misplaced_patterns(after, self._indices, self._cluster.surely_has(SINCE_FLX_3))
        if self._has_server and generation_of(self._release).has_new_attributes and any(needed_attributes(after)):
            settings = self._settings_afterwards
            if settings is not None or change:
                yield from unfilled_attributes(after, settings, self._cluster.generation == FLX)

    @cached_property
    def _contexts(self) -> tuple[Context, Context]:
        """Before the plan, and after it."""
        sides = [self._outlook.before(ACTION_GROUP), self._outlook.after(ACTION_GROUP)]
        is_unread = ACTION_GROUP in self._outlook.forbidden
        has_built_ins = self._has_server and (self._cluster.lists_static or self._cluster.generation == V6)
        inventory = Inventory(self._indices)
        before, after = (
            Context(self._release, self._switches, inventory, None if is_unread else groups, has_built_ins)
            for groups in sides
        )
        return before, after

    @cached_property
    def _release(self) -> Release:
        try:
            return release_of(self._cluster)
        except SearchGuardError:
            # A login that is not told FLX's release gets the warnings of the latest.
            return SINCE_FLX_3.since

    @cached_property
    def _switches(self) -> Switches:
        if not self._has_server:
            return Switches()
        generation = generation_of(self._release)
        has_a_say = generation.has_new_restrictions is None or generation.aliases_divert_restrictions
        return switches_of(self._cluster, self._settings_afterwards if has_a_say else None, self._assumed)

    @cached_property
    def _settings_afterwards(self) -> Mapping[str, Values] | None:
        settings = read_settings(self._cluster)
        return {**(settings or {}), **self._new_settings} if self._new_settings else settings

    @cached_property
    def _indices(self) -> Indices:
        return read_indices(self._cluster) if self._has_server else Indices()
