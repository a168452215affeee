# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a change of the configuration does to everybody's access."""

from __future__ import annotations

from functools import lru_cache
from typing import Iterable, Iterator, NamedTuple

from .._access.decisions import AppliedGrant, Verdict
from .._access.evaluator import Evaluator, Gate, Holding, chains
from .._access.generations import Tenants
from .._access.grants import Grant
from .._access.principals import EVERYBODY, Principal, in_order, outsider
from .._access.resources import CLUSTER, INDEX, INDEX_KINDS, TENANT
from .._entities.fields import Values
from .._entities.kinds import ROLE
from .._entities.kinds import TENANT as TENANT_KIND
from .._patterns.patterns import Pattern
from .comparison import CHANGES, GAINED, LOST, Comparison, Difference, IdleRestriction, undecided

NO_SUCH_USER = Gate(Verdict(False, "the user is deleted"))


class Effect(NamedTuple):
    """What becomes of one subject."""

    before: Holding
    after: Holding
    differences: list[Difference]
    idle_restrictions: list[IdleRestriction]

    @property
    def subject(self) -> str:
        return self.after.principal.subject

    def changes(self) -> Iterator[Values]:
        for one in self.differences:
            holding, verdict = (self.after, one.after) if one.is_gain else (self.before, one.before)
            lifters = [AppliedGrant(lifter) for _grant, lifter in one.restrictions[1].lifted if one.is_gain]
            yield {
                "subject": self.subject,
                "change": one.change,
                "action": one.action,
                "index": one.target if one.place in INDEX_KINDS else None,
                "tenant": one.target if one.place == TENANT else None,
                "restriction": one.aspect,
                "example": one.example,
                "via": chains(holding, [*lifters, *verdict.applied_grants]),
            }


class Review:
    def __init__(self, before: Evaluator, after: Evaluator) -> None:
        self.before = before
        self.after = after
        self._comparison = Comparison(before, after)
        old, new = (set(side.configuration.of(TENANT_KIND)) for side in (before, after))
        self._tenants = sorted(old | new)
        self._changed_tenants = sorted(old ^ new)
        self._switches_differ = before.configuration.switches != after.configuration.switches
        self._role_differs = lru_cache(maxsize=None)(lambda role: before.roles.grants(role) != after.roles.grants(role))
        self._tenants_under = lru_cache(maxsize=None)(self._matching_tenants)

    def effects(self) -> list[Effect]:
        found = []
        for subject in in_order({*self.before.principals, *self.after.principals}):
            old, new = self._sides_of(subject)
            if old != new or self._is_concerned(new):
                effect = self._effect(self._holding(self.before, old, new), self._holding(self.after, new, old))
                found += [effect] if effect.differences or effect.idle_restrictions else []
        return [*self._unseen(), *found]

    def takes_from(self, principal: Principal) -> bool:
        """Whether somebody who stays the same loses access, or may."""
        if not self._is_concerned(principal):
            return False
        effect = self._effect(self.before.holding(principal), self.after.holding(principal))
        return any(not difference.is_gain for difference in effect.differences)

    def deletes(self, role: str) -> bool:
        return role in self.before.configuration.of(ROLE) and role not in self.after.configuration.of(ROLE)

    def _unseen(self) -> list[Effect]:
        """Where a type could not be read, to find no change is no proof that there is none."""
        everybody = self.after.holding(outsider(EVERYBODY))
        if not everybody.gate.blind_spot or self.before.configuration == self.after.configuration:
            return []
        return [Effect(everybody, everybody, undecided(INDEX, "*", everybody.gate.blind_spot), [])]

    def _sides_of(self, subject: str) -> tuple[Principal, Principal]:
        """Only an internal user can differ between the two."""
        old, new = self.before.principals.get(subject), self.after.principals.get(subject)
        stranger = next((principal for principal in (new, old) if principal and not principal.is_internal), None)
        return (
            old if old and old.is_internal else stranger or outsider(subject),
            new if new and new.is_internal else stranger or outsider(subject),
        )

    def _is_concerned(self, principal: Principal) -> bool:
        """A quick test that spares most principals the comparison."""
        links = self.after.links(principal)
        return (
            self._switches_differ
            or bool(self._changed_tenants)
            or any(self._role_differs(link.role) for link in links)
            or links != self.before.links(principal)
            or self.before.gate(principal) != self.after.gate(principal)
        )

    @staticmethod
    def _holding(side: Evaluator, principal: Principal, counterpart: Principal) -> Holding:
        if counterpart.is_internal and not principal.is_internal and not side.configuration.switches.external_logins:
            return Holding(principal, NO_SUCH_USER, [], [], (), ())
        return side.holding(principal)

    def _effect(self, before: Holding, after: Holding) -> Effect:
        is_sweeping = self._switches_differ or before.gate != after.gate
        differences, idle_restrictions = self._on_indices(before, after, is_sweeping)
        differences += self._on_tenants(before, after, is_sweeping)
        if is_sweeping or before.on_cluster != after.on_cluster:
            differences += self._comparison.on_cluster((before.gate, after.gate), before.on_cluster, after.on_cluster)
        first_idle = {idle._replace(example=""): idle for idle in reversed(idle_restrictions)}
        return Effect(before, after, _distinct(differences), list(first_idle.values()))

    def _on_indices(
        self, before: Holding, after: Holding, is_sweeping: bool
    ) -> tuple[list[Difference], list[IdleRestriction]]:
        is_sweeping = is_sweeping or self.before.prerequisites(before) != self.after.prerequisites(after)
        changed = _changed(before.on_indices, after.on_indices, is_sweeping)
        if not after.principal.is_named:
            # That some name or other owns any index does not make a gain for all the rest uncertain.
            before, after = _without_open_grants(before, changed), _without_open_grants(after, changed)
        differences: list[Difference] = []
        idle_restrictions: list[IdleRestriction] = []
        for focus in dict.fromkeys(grant.pattern for grant in changed):
            found = self._comparison.on_indices(
                self.before.rights(before, focus), self.after.rights(after, focus), focus
            )
            differences += found[0]
            idle_restrictions += found[1]
        return differences, idle_restrictions

    def _on_tenants(self, before: Holding, after: Holding, is_sweeping: bool) -> Iterator[Difference]:
        changed = _changed(before.on_tenants, after.on_tenants, is_sweeping)
        tenants = {*self._changed_tenants, *(name for grant in changed for name in self._tenants_under(grant.pattern))}
        for tenant in sorted(tenants):
            old, new = (
                tuple(grant for grant in side.on_tenants if grant.pattern.matches(tenant) is not False)
                for side in (before, after)
            )
            yield from self._comparison.on_tenant((before.gate, after.gate), old, new, tenant)

    def _matching_tenants(self, pattern: Pattern) -> list[str]:
        configuration = self.after.configuration
        if configuration.generation.tenants is Tenants.NAMED_IN_ROLES or TENANT_KIND in configuration.unread:
            return [pattern.text]
        return [name for name in self._tenants if pattern.matches(name) is not False]


def _changed(before: Iterable[Grant], after: Iterable[Grant], is_sweeping: bool) -> list[Grant]:
    """Access can differ only where one of these matches."""
    old, new = list(before), list(after)
    kept = set() if is_sweeping else set(old) & set(new)
    # The order of a role's restrictions can decide which of them applies.
    if [one for one in old if one.restricts and one in kept] != [one for one in new if one.restricts and one in kept]:
        kept = {grant for grant in kept if not grant.restricts}
    return [grant for grant in (*new, *old) if grant not in kept]


def _without_open_grants(holding: Holding, changed: list[Grant]) -> Holding:
    def is_open(grant: Grant) -> bool:
        is_for_some = grant.has_variable and bool(grant.pattern.doubt) and not grant.excludes
        return is_for_some and all(other.pattern is not grant.pattern for other in changed)

    return holding._replace(on_indices=[grant for grant in holding.on_indices if not is_open(grant)])


def _distinct(differences: list[Difference]) -> list[Difference]:
    """One for each pattern and action, with its first example. A certain one makes a possible one needless."""
    found: dict[tuple[object, ...], Difference] = {}
    for one in sorted(differences, key=lambda one: one.change not in (GAINED, LOST)):
        found.setdefault((one.is_gain, one.action, one.place in (TENANT, CLUSTER), one.target, one.aspect), one)
    return sorted(found.values(), key=lambda one: CHANGES.index(one.change))
