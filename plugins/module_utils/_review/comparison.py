# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What one set of rights allows and another does not, over all names and all actions."""

from __future__ import annotations

from functools import lru_cache
from typing import Hashable, Iterable, Iterator, NamedTuple, Sequence

from .._access.actions import (
    CLUSTER_ACTION,
    FAMILIES,
    INDEX_ACTION,
    READ,
    TENANT_ACTION,
    TENANT_VERBS,
    VERBS,
    cluster_level_actions,
)
from .._access.decisions import DENIED, Verdict
from .._access.evaluator import Evaluator, Gate, IndexAccess, Rights
from .._access.grants import ASPECTS, Grant
from .._access.resources import CLUSTER, INDEX, TENANT, Resource
from .._access.restrictions import UNRESTRICTED, Restriction
from .._patterns.logic import Truth
from .._patterns.names import TOO_HARD, Names, Samples
from .._patterns.patterns import ANYTHING, Pattern
from .visibility import Visibility

GAINED, MAYBE_GAINED, LOST, MAYBE_LOST = CHANGES = ("gained", "maybe_gained", "lost", "maybe_lost")
ANY_ACTION = "any"
_BY_VERDICTS: dict[tuple[Truth, Truth], list[str]] = {
    (False, True): [GAINED],
    (False, None): [MAYBE_GAINED],
    (None, True): [MAYBE_GAINED],
    (True, False): [LOST],
    (True, None): [MAYBE_LOST],
    (None, False): [MAYBE_LOST],
}
_SETTLED = ((True, True), (False, False))


class Difference(NamedTuple):
    change: str
    action: str
    # The kind of name, and the pattern or tenant.
    place: str
    target: str
    example: str | None
    before: Verdict
    after: Verdict
    # For a change of DLS, FLS or masking: which of them, and how it stood before and stands after.
    aspect: str | None = None
    restrictions: tuple[Restriction, Restriction] = (Restriction(), Restriction())

    @property
    def is_gain(self) -> bool:
        return self.change in (GAINED, MAYBE_GAINED)


class IdleRestriction(NamedTuple):
    """A restriction that a reader would expect to apply, and that from now on does not."""

    aspect: str
    grant: Grant
    example: str
    lifter: Grant | None = None
    alias: str | None = None


class Comparison:
    """Remembers its answers, since many principals have the same rights."""

    def __init__(self, before: Evaluator, after: Evaluator) -> None:
        self._before = before
        self._after = after
        self._visibility = Visibility(before, after)
        self._cluster_level = cluster_level_actions(after.configuration.release)
        self._index_actions = Names(INDEX_ACTION, self._cluster_level)
        self._tenant_actions = Names(TENANT_ACTION)
        self._cluster_actions = Names(CLUSTER_ACTION, self._cluster_level)
        self._by_outline: dict[Hashable, Samples] = {}
        self._on_index = lru_cache(maxsize=None)(self._compare_on_index)
        self.on_indices = lru_cache(maxsize=None)(self._on_indices)
        self.on_tenant = lru_cache(maxsize=None)(self._on_tenant)
        self.on_cluster = lru_cache(maxsize=None)(self._on_cluster)

    def _on_indices(
        self, before: Rights, after: Rights, focus: Pattern
    ) -> tuple[list[Difference], list[IdleRestriction]]:
        grants = [*before.grants, *after.grants]
        resources, is_complete = self._after.resources(focus, grants)
        differences: list[Difference] = []
        idle_restrictions: list[IdleRestriction] = []
        for resource in resources:
            old, new = before.near(resource), after.near(resource)
            found = self._on_index(old, new, resource)
            differences += found[0]
            idle_restrictions += found[1]
        if not is_complete:
            differences += _too_hard(INDEX, focus.text, before.grants, after.grants)
        return differences, idle_restrictions

    def _compare_on_index(
        self, before: Rights, after: Rights, resource: Resource
    ) -> tuple[list[Difference], list[IdleRestriction]]:
        old, new = IndexAccess(self._before, before, resource), IndexAccess(self._after, after, resource)
        if not (old.reaching or new.reaching):
            return [], []
        differences = list(self._of_actions(old, new))
        if old.restrictions == new.restrictions == UNRESTRICTED or new.may(READ).holds is False:
            return differences, []
        return [*differences, *self._of_restrictions(old, new)], list(_newly_idle(old, new))

    def _of_actions(self, old: IndexAccess, new: IndexAccess) -> Iterator[Difference]:
        resource, actions = new.resource, self._actions_in_question(old, new)
        told: set[tuple[bool, str]] = set()
        for action in actions.names:
            for difference in _differences(action, resource.kind, resource.name, old.may(action), new.may(action)):
                if action in VERBS:
                    told.add((difference.is_gain, action))
                    yield difference
                elif not any((difference.is_gain, verb) in told and FAMILIES[verb].matches(action) for verb in VERBS):
                    yield difference
        if not actions.is_complete:
            sides = ([applied.grant for applied in side.reaching] for side in (old, new))
            yield from _too_hard(resource.kind, resource.name, *sides)

    def _actions_in_question(self, old: IndexAccess, new: IndexAccess) -> Samples:
        """The verbs, and then the other actions, that are not plainly granted on both sides or denied on both."""
        key = (old.outline, new.outline)
        if key not in self._by_outline:
            patterns = _action_patterns(applied.grant for applied in (*old.reaching, *new.reaching))
            samples = self._index_actions.samples(ANYTHING, patterns.union(FAMILIES.values()))
            actions = [*VERBS, *(name for name in samples.names if name not in self._cluster_level)]
            differing = [name for name in actions if (old.may(name).holds, new.may(name).holds) not in _SETTLED]
            self._by_outline[key] = samples._replace(names=differing)
        return self._by_outline[key]

    def _of_restrictions(self, old: IndexAccess, new: IndexAccess) -> Iterator[Difference]:
        before, after = old.may(READ), new.may(READ)
        if before.holds is False:
            return
        for aspect in ASPECTS:
            pair = (old.restrictions[aspect], new.restrictions[aspect])
            more, less = self._visibility.shift(aspect, *pair)
            for holds, changes in ((more, (GAINED, MAYBE_GAINED)), (less, (LOST, MAYBE_LOST))):
                if holds is not False:
                    change = changes[0] if holds and before.holds and after.holds else changes[1]
                    rules = [*pair[0].in_force, *pair[1].in_force]
                    target = rules[0 if changes[0] == GAINED else -1].pattern.text
                    yield Difference(
                        change, READ, new.resource.kind, target, new.resource.name, before, after, aspect, pair
                    )

    def _on_tenant(
        self, gates: tuple[Gate, Gate], before: tuple[Grant, ...], after: tuple[Grant, ...], tenant: str
    ) -> list[Difference]:
        def judge(side: Evaluator, gate: Gate, grants: tuple[Grant, ...], action: str) -> Verdict:
            if side.decider.has_tenant(tenant) is False:
                return Verdict(False, f"the tenant {tenant} is not declared")
            return gate.applied_to(side.decider.on_tenant(grants, action, tenant))

        # Only the releases that fill in a tenant's pattern have further actions on it.
        has_actions = self._after.configuration.generation.fills_tenant_patterns is not False
        actions = self._tenant_actions.samples(ANYTHING, _action_patterns([*before, *after]) if has_actions else ())
        found: list[Difference] = []
        for action in (*TENANT_VERBS, *(actions.names if has_actions else ())):
            old, new = judge(self._before, gates[0], before, action), judge(self._after, gates[1], after, action)
            found += (one._replace(target=tenant) for one in _differences(action, TENANT, tenant, old, new))
        return found if actions.is_complete else [*found, *_too_hard(TENANT, tenant, before, after)]

    def _on_cluster(
        self, gates: tuple[Gate, Gate], before: tuple[Grant, ...], after: tuple[Grant, ...]
    ) -> list[Difference]:
        patterns = _action_patterns([*before, *after]).union(self._after.decider.admin_only_actions)
        actions = self._cluster_actions.samples(ANYTHING, patterns)
        found: list[Difference] = []
        for action in actions.names:
            old = gates[0].applied_to(self._before.decider.on_cluster(before, action))
            new = gates[1].applied_to(self._after.decider.on_cluster(after, action))
            found += _differences(action, CLUSTER, action, old, new)
        return found if actions.is_complete else [*found, *_too_hard(CLUSTER, "", before, after)]


def _differences(action: str, place: str, example: str, before: Verdict, after: Verdict) -> Iterator[Difference]:
    for change in _changes(before, after):
        wider, narrower = (after, before) if change in (GAINED, MAYBE_GAINED) else (before, after)
        applied = wider.applied_grants[0] if wider.applied_grants else None
        # An exclusion that comes or goes is usually narrower than the grant that it cuts into.
        decisive = narrower.exclusion if narrower.exclusion and narrower.exclusion.source else applied and applied.grant
        name = action
        if action not in VERBS and applied and applied.permit:
            excluded = narrower.exclusion and narrower.exclusion.actions.permit(action)
            name = (excluded or applied.permit).pattern.text
        target = "" if place == CLUSTER else decisive.pattern.text if decisive else example
        yield Difference(change, name, place, target, example, before, after)


def _changes(before: Verdict, after: Verdict) -> list[str]:
    if before.holds is after.holds is None:
        # The same unknown before and after is no change.
        old, new = _basis(before), _basis(after)
        return [change for change, differs in ((MAYBE_GAINED, new - old), (MAYBE_LOST, old - new)) if differs]
    return _BY_VERDICTS.get((before.holds, after.holds), [])


def _basis(verdict: Verdict) -> set[object]:
    """What an unknown verdict hangs on, whatever the roles are called."""
    return {
        (one.grant.pattern, one.grant.exceptions, one.permit.pattern if one.permit and one.permit.doubt else None)
        for one in verdict.applied_grants
    }


def _too_hard(place: str, target: str, before: Sequence[Grant], after: Sequence[Grant]) -> Iterator[Difference]:
    old, new = ({grant._replace(role="") for grant in side} for side in (before, after))
    may_lose = not old < new or any(grant.excludes or grant.restricts for grant in new - old)
    yield from undecided(place, target, TOO_HARD)[: 2 if may_lose else 1]


def undecided(place: str, target: str, reason: str) -> list[Difference]:
    """A possible gain and a possible loss, of any action."""
    unknown = Verdict(None, reason)
    return [
        Difference(MAYBE_GAINED, ANY_ACTION, place, target, None, DENIED, unknown),
        Difference(MAYBE_LOST, ANY_ACTION, place, target, None, unknown, DENIED),
    ]


def _newly_idle(old: IndexAccess, new: IndexAccess) -> Iterator[IdleRestriction]:
    was_read = old.may(READ).holds is not False
    for aspect in ASPECTS:
        before, after = old.restrictions[aspect], new.restrictions[aspect]
        known = {pair[0].rules(aspect) for pair in (*before.lifted, *before.diverted)} if was_read else set()
        for grant, lifter in after.lifted:
            if grant.rules(aspect) not in known:
                yield IdleRestriction(aspect, grant, new.resource.name, lifter=lifter)
        for grant, alias in after.diverted:
            if grant.rules(aspect) not in known:
                yield IdleRestriction(aspect, grant, new.resource.name, alias=alias)


def _action_patterns(grants: Iterable[Grant]) -> set[Pattern]:
    return {permit.pattern for grant in grants for permit in grant.actions.permits}
