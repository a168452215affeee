# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One configuration, ready to say what a principal holds and may do."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from typing import Hashable, Iterable, Iterator, NamedTuple, Sequence

from .._base.addresses import is_within
from .._entities.kinds import BLOCK, MAPPING, ROLE, USER
from .._patterns.logic import Truth, any_of
from .._patterns.patterns import Pattern
from .actions import PREREQUISITES
from .blocks import barriers
from .configuration import Configuration
from .decisions import AppliedGrant, Decider, Situation, Verdict, near, patterns_in
from .grants import Grant, Roles
from .mappings import Link, Mappings
from .principals import EVERYBODY, USER_PREFIX, Principal, outsider, principals_of
from .resources import CLUSTER, INDEX_KINDS, TENANT, Inventory, Resource
from .restrictions import Restriction, Restrictions

_OPEN = Verdict(True)
_ALL_ADDRESSES = ("0.0.0.0/0", "::/0")


class Gate(NamedTuple):
    """What bears on all of a principal's verdicts."""

    login: Verdict = _OPEN
    # Why not even a denial is certain.
    blind_spot: str = ""

    def applied_to(self, verdict: Verdict) -> Verdict:
        if self.login.holds is False:
            return self.login
        if self.blind_spot:
            return verdict._replace(holds=None, reason=self.blind_spot)
        if verdict.holds and self.login.holds is None:
            return verdict._replace(holds=None, reason=self.login.reason)
        return verdict


class Rights(NamedTuple):
    """All that decides verdicts on indices. Principals with equal rights share the work."""

    gate: Gate
    grants: tuple[Grant, ...]
    prerequisites: tuple[Verdict, ...]

    def near(self, resource: Resource) -> Rights:
        return Rights(self.gate, tuple(near(self.grants, resource)), self.prerequisites)


class Holding(NamedTuple):
    """What one principal has."""

    principal: Principal
    gate: Gate
    links: list[Link]
    on_indices: list[Grant]
    on_tenants: tuple[Grant, ...]
    on_cluster: tuple[Grant, ...]

    @property
    def roles(self) -> set[str]:
        return {link.role for link in self.links}


class IndexAccess:
    """What some rights come to on one index."""

    def __init__(self, evaluator: Evaluator, rights: Rights, resource: Resource) -> None:
        self._evaluator = evaluator
        self._rights = rights
        self._verdicts: dict[str, Verdict] = {}
        self.resource = resource
        self.reaching = evaluator.decider.reaching(rights.grants, resource)

    def may(self, action: str) -> Verdict:
        if action not in self._verdicts:
            verdict = self._evaluator.decider.on_index(self._situation(), action)
            self._verdicts[action] = self._rights.gate.applied_to(verdict)
        return self._verdicts[action]

    @property
    def outline(self) -> Hashable:
        """Two that agree in this allow the same actions, whatever their roles and indices are called."""
        gate, _grants, prerequisites = self._rights
        decider = self._evaluator.decider
        applied_grants = decider.outline(self.reaching)
        return gate, prerequisites, decider.protects(self.resource), self._is_restricted(), applied_grants

    def _situation(self) -> Situation:
        cluster = dict(zip(PREREQUISITES, self._rights.prerequisites))
        return Situation(self.reaching, self._evaluator.decider.protects(self.resource), cluster, self._is_restricted)

    def _is_restricted(self) -> Truth:
        return any_of(restriction.holds for restriction in self.restrictions.values())

    @cached_property
    def restrictions(self) -> dict[str, Restriction]:
        return self._evaluator.restrictions.on(self._rights.grants, self.reaching, self.resource)


class Evaluator:
    def __init__(self, configuration: Configuration, inventory: Inventory) -> None:
        self.configuration = configuration
        self.inventory = inventory
        self.decider = Decider(configuration)
        self.restrictions = Restrictions(configuration, inventory)
        self.roles = Roles(configuration)
        self._mappings = Mappings(
            configuration.of(MAPPING), configuration.generation.negates, configuration.switches.mapping_mode
        )
        self._prerequisites: dict[frozenset[tuple[object, ...]], tuple[Verdict, ...]] = {}

    @cached_property
    def principals(self) -> dict[str, Principal]:
        return principals_of(self.configuration)

    def links(self, principal: Principal) -> list[Link]:
        return self._mappings.links(principal)

    def gate(self, principal: Principal) -> Gate:
        unread = self.configuration.unread
        concerns_users = principal.subject == EVERYBODY or principal.subject.startswith(USER_PREFIX)
        missing = [kind for kind in (ROLE, MAPPING, USER) if kind in unread and (kind is not USER or concerns_users)]
        return Gate(self._login(principal), f"the {missing[0].label}s could not be read" if missing else "")

    def holding(self, principal: Principal) -> Holding:
        links = self.links(principal)
        by_kind = defaultdict(list)
        for grant in self._grants(principal, links):
            by_kind[grant.kind].append(grant)
        on_indices = [grant for kind in INDEX_KINDS for grant in by_kind[kind]]
        return Holding(
            principal, self.gate(principal), links, on_indices, tuple(by_kind[TENANT]), tuple(by_kind[CLUSTER])
        )

    def rights(self, holding: Holding, within: Pattern) -> Rights:
        """Without the grants that have nothing to do with these names."""
        overlaps = self.inventory.names.may_overlap
        grants = tuple(grant for grant in holding.on_indices if overlaps(grant.pattern, within))
        return Rights(holding.gate, grants, self.prerequisites(holding))

    def prerequisites(self, holding: Holding) -> tuple[Verdict, ...]:
        """Without the grants behind them, which would tell equal rights apart."""
        key = frozenset((one.actions, one.excludes and one.role, one.doubt) for one in holding.on_cluster)
        if key not in self._prerequisites:
            verdicts = (self.decider.on_cluster(holding.on_cluster, action) for action in PREREQUISITES)
            self._prerequisites[key] = tuple(verdict._replace(applied_grants=()) for verdict in verdicts)
        return self._prerequisites[key]

    def resources(self, within: Pattern, grants: Sequence[Grant]) -> tuple[list[Resource], bool]:
        """Those that stand for every name within the pattern, and whether they are all that it takes."""
        samples = self.inventory.names.samples(within, patterns_in(grants).union(self.decider.protected_patterns))
        return self.inventory.resources(samples.names, {grant.kind for grant in grants}), samples.is_complete

    def _grants(self, principal: Principal, links: list[Link]) -> Iterator[Grant]:
        sure = {link.role for link in links if link.is_sure}
        shared = self._roles_of_everybody if principal.is_part_of_everybody else set()
        for role in sorted({link.role for link in links}):
            doubt = "" if role in sure else f"it cannot be told whom the patterns in the mapping {role} match"
            for grant in self.roles.grants_for(role, principal):
                if not (role in shared and grant.has_variable and grant.pattern.doubt and not grant.excludes):
                    yield grant._replace(doubt=doubt) if doubt else grant

    @cached_property
    def _roles_of_everybody(self) -> set[str]:
        return {link.role for link in self.links(outsider(EVERYBODY)) if link.is_sure}

    def _login(self, principal: Principal) -> Verdict:
        if BLOCK in self.configuration.unread:
            return Verdict(None, "the blocks could not be read")
        blocks = self.configuration.of(BLOCK)
        if not blocks:
            return _OPEN
        # Somebody whose name is open may well have one of the allowed names.
        found = [one for one in barriers(blocks, "name", principal.name) if principal.is_named or one.block is not None]
        if any(is_within(principal.address, network) for network in _ALL_ADDRESSES):
            for block_type in ("ip", "net_mask"):
                caught = barriers(blocks, block_type, principal.address)
                found += [one for one in caught if "/" not in str(principal.address) or one.block is not None]
        if not found:
            return _OPEN
        barrier = max(found, key=lambda one: one.is_sure)
        text = barrier.describe("this name" if barrier.block_type == "name" else "this address")
        return Verdict(False, text) if barrier.is_sure else Verdict(None, f"it cannot be told whether {text}")


def chains(holding: Holding, applied_grants: Iterable[AppliedGrant]) -> list[str]:
    """From the principal to the action: backend role, mapping, role, pattern and action groups."""
    found = []
    for applied in applied_grants:
        grant, permit = applied.grant, applied.permit
        place = "cluster_permissions" if grant.kind == CLUSTER else f"{grant.kind} {grant.source}"
        steps = [f"role {grant.role}", f"{place} (through the {applied.through})" if applied.through else place]
        if permit:
            steps += permit.groups or [permit.pattern.text]
        found += [" > ".join([link.text, *steps]) for link in holding.links if link.role == grant.role]
    return list(dict.fromkeys(found))
