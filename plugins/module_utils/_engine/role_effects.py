# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Runs the checks of what each role in a plan does."""

from __future__ import annotations

from typing import Iterator, Mapping, Sequence

from .._access.generations import generation_of
from .._base.releases import FLX, SINCE_FLX_3
from .._checks.attributes import needed_attributes, unfilled_attributes
from .._checks.exclusions import lifted_exclusions
from .._checks.restrictions import bypassed_negations, dropped_negations, idle_restrictions, widened_restrictions
from .._checks.targets import misplaced_patterns
from .._entities.fields import Values
from .._entities.kinds import ACTION_GROUP, PERMISSIONS, ROLE
from .._entities.model import Desired, Stored
from .._entities.no_effect import Remark, has_exclusions, has_restrictions
from .outlook import Outlook
from .surroundings import Surroundings


class RoleEffects:
    def __init__(self, outlook: Outlook, surroundings: Surroundings) -> None:
        self._outlook = outlook
        self._cluster = outlook.store.cluster
        self._around = surroundings
        self._changes = {change.name: change for change in outlook.changes.get(ROLE, ())}

    def findings(self, declared: Sequence[Desired], current: Mapping[str, Stored]) -> Iterator[tuple[Desired, Remark]]:
        roles = {desired.name: desired for desired in declared if desired.name in current}
        roles.update((name, change.desired) for name, change in self._changes.items())
        for name, desired in roles.items():
            stored = current.get(name)
            if not (stored and stored.static):
                yield from ((desired, remark) for remark in self._of_role(name, stored.values if stored else {}))
        if any(change.stored for change in self._outlook.changes.get(ACTION_GROUP, ())):
            for name, role in self._outlook.before(ROLE).items():
                if name not in self._changes and has_exclusions(role):
                    findings = lifted_exclusions(self._around.contexts, role, role)
                    yield from ((Desired(ROLE, name), remark) for remark in findings)

    def _of_role(self, name: str, before: Values) -> Iterator[Remark]:
        change = self._changes.get(name)
        after = change.after or {} if change else before
        if has_restrictions(ROLE, after):
            yield from idle_restrictions(self._around.contexts[1], name, after)
        if change and has_restrictions(ROLE, before):
            yield from widened_restrictions(self._around.contexts, name, before, after)
        if change and has_exclusions(before):
            yield from lifted_exclusions(self._around.contexts, before, after)
        if change and after and self._cluster.generation == FLX:
            if _has_negations(before):
                yield from dropped_negations(self._around.contexts, name, before, after)
            if _has_negations(after):
                yield from bypassed_negations(self._around.contexts[1], name, after)
            yield from misplaced_patterns(after, self._around.indices, self._cluster.surely_has(SINCE_FLX_3))
        if (
            self._around.has_server
            and generation_of(self._around.release).has_new_attributes
            and any(needed_attributes(after))
        ):
            settings = self._around.settings_afterwards
            if settings is not None or change:
                yield from unfilled_attributes(after, settings, self._cluster.generation == FLX)


def _has_negations(role: Values) -> bool:
    lists = (
        entry.get(field.entries[0].name, ())
        for field in PERMISSIONS
        if field.entries
        for entry in role.get(field.name, ())
    )
    return any(pattern.startswith("-") for patterns in lists for pattern in patterns)
