# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""From action groups to the actions that they stand for."""

from __future__ import annotations

from collections import deque
from functools import lru_cache
from typing import NamedTuple, Sequence

from .._entities.kinds import ACTION_GROUP, STATIC_PREFIX
from .._entities.version6 import TENANT_ACTIONS
from .._patterns.patterns import Pattern, pattern_of, with_gaps
from .configuration import Configuration
from .generations import Tenants

TENANT_WRITE = "kibana:saved_objects/*/write"
_VERSION6_TENANT_GROUPS = {
    TENANT_ACTIONS["RW"]: [TENANT_WRITE],
    TENANT_ACTIONS["RO"]: ["kibana:saved_objects/*/read"],
}


class Permit(NamedTuple):
    pattern: Pattern
    # The groups that lead to it, the outermost first.
    groups: tuple[str, ...] = ()
    doubt: str = ""


class Actions:
    """One list of allowed actions, flattened."""

    def __init__(self, permits: tuple[Permit, ...]) -> None:
        self.permits = permits
        self._known: dict[str, Permit | None] = {}

    def permit(self, action: str) -> Permit | None:
        """One without a doubt, if there is any."""
        if action not in self._known:
            verdicts = [(permit, permit.pattern.matches(action)) for permit in self.permits]
            sure = [permit for permit, holds in verdicts if holds]
            unsure = [permit._replace(doubt=permit.pattern.why_unsure) for permit, holds in verdicts if holds is None]
            self._known[action] = next(iter(sure + unsure), None)
        return self._known[action]


@lru_cache(maxsize=None)
def actions_of(*permits: Permit) -> Actions:
    """Equal lists give the same object, in any configuration, and so compare and hash by identity."""
    return Actions(permits)


def unknown_actions(name: str, doubt: str) -> Actions:
    return actions_of(Permit(with_gaps(name, "*", doubt)))


class Groups:
    def __init__(self, configuration: Configuration) -> None:
        self._configuration = configuration
        self._members = {name: one.get("allowed_actions", ()) for name, one in configuration.of(ACTION_GROUP).items()}
        if configuration.generation.tenants is Tenants.NAMED_IN_ROLES:
            self._members = {**_VERSION6_TENANT_GROUPS, **self._members}
        self._known: dict[tuple[str, ...], Actions] = {}

    def resolve(self, names: Sequence[str]) -> Actions:
        key = tuple(names)
        if key not in self._known:
            self._known[key] = self._flattened(key)
        return self._known[key]

    def _flattened(self, names: tuple[str, ...]) -> Actions:
        waiting: deque[tuple[str, tuple[str, ...]]] = deque((name, ()) for name in names)
        permits, seen = [], set()
        while waiting:
            name, groups = waiting.popleft()
            if name in seen:
                continue
            seen.add(name)
            if name in self._members:
                waiting.extend((member, (*groups, name)) for member in self._members[name])
            else:
                permits.append(Permit(self._pattern(name), groups))
        if not self._configuration.generation.survives_group_cycles and self._has_cycle(seen & self._members.keys()):
            listed = ", ".join(names)
            return unknown_actions(listed, f"an action group under {listed} contains itself, which breaks this release")
        return actions_of(*permits)

    def _pattern(self, name: str) -> Pattern:
        """A name that is no group is taken for an action, so a misspelt group grants nothing."""
        is_built_in = name.startswith(STATIC_PREFIX) and not self._configuration.has_built_ins
        if is_built_in or (ACTION_GROUP in self._configuration.unread and ":" not in name and name != "*"):
            return with_gaps(name, "*", f"the action group {name} could not be read")
        return pattern_of(name)

    def _has_cycle(self, groups: set[str]) -> bool:
        while groups:
            innermost = {group for group in groups if groups.isdisjoint(self._members[group])}
            if not innermost:
                return True
            groups = groups - innermost
        return False
