# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Whether a set of grants allows an action on an index, on a tenant or on the cluster."""

from __future__ import annotations

from functools import lru_cache
from typing import Callable, Hashable, Iterable, Mapping, NamedTuple, Sequence

from .._entities.kinds import TENANT as TENANT_KIND
from .._patterns.logic import RANK, Truth, all_of, any_of, opposite
from .._patterns.patterns import ANYTHING, Pattern, exactly, pattern_of
from .actions import READ, TENANT_VERBS, WRITE, Way, ways_by_verb
from .configuration import Configuration
from .generations import Tenants
from .grants import ALL_EXISTING, Grant
from .groups import TENANT_WRITE, Permit
from .resources import ALIAS, DATA_STREAM, INDEX, Resource

_FLX_TENANT_ACTIONS = {READ: "kibana:saved_objects/_/read", WRITE: "kibana:saved_objects/_/write"}


class AppliedGrant(NamedTuple):
    """A grant that applies, unless there is a doubt."""

    grant: Grant
    doubt: str = ""
    # The alias or data stream through which it reaches an index.
    through: str = ""
    permit: Permit | None = None


class Verdict(NamedTuple):
    holds: Truth
    # Why it is unknown. A denial has one where something stands in the way, and none where nothing grants it.
    reason: str = ""
    applied_grants: tuple[AppliedGrant, ...] = ()
    exclusion: Grant | None = None
    # The cluster action that the request needs besides.
    prerequisite: str | None = None


class Situation(NamedTuple):
    """One principal before one index."""

    reaching: Sequence[AppliedGrant]
    # Whether it is one of Search Guard's own indices.
    protection: Truth
    # The verdict on each cluster action that a way may need.
    cluster: Mapping[str, Verdict]
    is_restricted: Callable[[], Truth]


DENIED = Verdict(False)


class Decider:
    def __init__(self, configuration: Configuration) -> None:
        self._configuration = configuration
        generation = self._generation = configuration.generation
        switches = configuration.switches
        self._ways = ways_by_verb(configuration)
        self._spans_roles = generation.spans_roles if switches.spans_roles is None else switches.spans_roles
        self._follows_aliases = generation.resolves_patterns and switches.follows_aliases
        protected = generation.protected_indices if switches.protected_indices is None else switches.protected_indices
        own = [exactly(switches.config_index)] if generation.resolves_patterns else []
        self._protected = [*own, *map(pattern_of, protected)]
        self._perhaps_protected = [pattern_of(text) for text in generation.perhaps_protected_indices]
        self.protected_patterns = [*self._protected, *self._perhaps_protected]
        self.admin_only_actions = [pattern_of(text) for text in generation.admin_only_actions]
        self.protects = lru_cache(maxsize=None)(self._protects)

    def ways(self, action: str) -> list[Way]:
        return self._ways.get(action) or [Way((action,))]

    def outline(self, reaching: Sequence[AppliedGrant]) -> Hashable:
        """All about these grants that bears on whether a verdict holds. The names of roles and patterns do not."""
        roles = [applied.grant.role for applied in reaching]
        return tuple(
            (roles.index(grant.role), grant.actions, grant.excludes, grant.source == "*", bool(doubt))
            for grant, doubt, _through, _permit in reaching
        )

    def _protects(self, resource: Resource) -> Truth:
        if any(pattern.matches(resource.name) for pattern in self._protected):
            return True
        return None if any(pattern.matches(resource.name) for pattern in self._perhaps_protected) else False

    def reaching(self, grants: Iterable[Grant], resource: Resource) -> list[AppliedGrant]:
        """The grants whose pattern covers the resource, whatever their actions."""
        return [applied for grant in near(grants, resource) for applied in self._reach(grant, resource)]

    def on_index(self, situation: Situation, action: str) -> Verdict:
        if not situation.reaching:
            return DENIED
        verdicts = [self._by_way(situation, way) for way in self.ways(action)]
        best = max(verdicts, key=lambda verdict: (RANK[verdict.holds], bool(verdict.reason)))
        applied_grants = [
            applied for verdict in verdicts if verdict.holds is best.holds for applied in verdict.applied_grants
        ]
        return best._replace(applied_grants=tuple(dict.fromkeys(applied_grants)))

    def on_cluster(self, grants: Sequence[Grant], action: str) -> Verdict:
        if any(pattern.matches(action) for pattern in self.admin_only_actions):
            return Verdict(False, f"only the admin certificate may use {action}")
        return _decide([AppliedGrant(grant, grant.doubt) for grant in grants], action)

    def on_tenant(self, grants: Sequence[Grant], action: str, tenant: str) -> Verdict:
        """As if the tenant were declared."""
        reaching = [applied for grant in grants for applied in _by_name(grant, [tenant])]
        own = [applied for applied in reaching if not applied.grant.is_fallback]
        if any(not applied.doubt for applied in own):
            reaching = own
        elif own:
            reaching = [applied._replace(doubt=own[0].doubt) for applied in reaching]
        if action not in TENANT_VERBS:
            return _decide(reaching, action)
        if self._generation.tenants is Tenants.BY_ACTION:
            verbs = TENANT_VERBS if action == READ else (WRITE,)
            return _found([one for verb in verbs for one in _permitted(reaching, _FLX_TENANT_ACTIONS[verb])])
        if action == READ:
            return _found(reaching)
        return _found([applied for applied in map(self._as_writer, _permitted(reaching, TENANT_WRITE)) if applied])

    def has_tenant(self, tenant: str) -> Truth:
        if self._generation.tenants is Tenants.NAMED_IN_ROLES or tenant in self._configuration.of(TENANT_KIND):
            return True
        return None if TENANT_KIND in self._configuration.unread else False

    def _as_writer(self, applied: AppliedGrant) -> AppliedGrant | None:
        """Before FLX the action must be spelt out, and later releases take some wildcards."""
        pattern = applied.permit.pattern if applied.permit else ANYTHING
        is_taken = self._generation.star_writes_tenants
        is_spelt_out = any(permit.pattern.text == TENANT_WRITE for permit in applied.grant.actions.permits)
        if is_spelt_out or pattern.doubt or (is_taken and pattern is ANYTHING):
            return applied
        if is_taken is False:
            return None
        return applied._replace(doubt=f"this release may not take {pattern.text} for the right to write in a tenant")

    def _reach(self, grant: Grant, resource: Resource) -> list[AppliedGrant]:
        if resource.kind != INDEX:
            return _by_name(grant, [resource.name]) if grant.kind == resource.kind else []
        if grant.kind == ALIAS:
            return _by_name(grant, resource.aliases, ALIAS)
        if grant.kind == DATA_STREAM:
            return _by_name(grant, resource.data_streams, DATA_STREAM)
        found = _by_name(grant, [resource.name])
        if grant.source == ALL_EXISTING and not resource.exists:
            return [one._replace(doubt=f"{ALL_EXISTING} covers an index only once it exists") for one in found]
        if resource.aliases and self._follows_aliases:
            found += _by_name(grant, resource.aliases, ALIAS)
        if resource.data_streams and not found and not self._generation.has_typed_entries:
            doubt = "it is not known how this release treats data streams"
            found += [one._replace(doubt=doubt) for one in _by_name(grant, resource.data_streams, DATA_STREAM)]
        return sorted(found, key=lambda applied: bool(applied.doubt))[:1]

    def _by_way(self, situation: Situation, way: Way) -> Verdict:
        reaching, protection = situation.reaching, situation.protection
        verdict = self._all_of(reaching, way, protection)
        if verdict.holds is not False and len(way.on_index) > 1 and not self._spans_roles:
            verdict = self._by_one_role(reaching, way, protection)
        if verdict.holds is False or way.on_cluster is None:
            return verdict
        needed = situation.cluster[way.on_cluster]
        if needed.holds is False:
            lack = needed.reason or f"it also needs {way.on_cluster} in cluster_permissions"
            return Verdict(False, lack, exclusion=needed.exclusion)
        is_restricted = way.needs_full_view and situation.is_restricted()
        if is_restricted is not False:
            needed = Verdict(opposite(is_restricted), "the server refuses an update under DLS, FLS or masking")
        return _together([verdict, needed])._replace(applied_grants=verdict.applied_grants, prerequisite=way.on_cluster)

    def _all_of(self, reaching: Sequence[AppliedGrant], way: Way, protection: Truth) -> Verdict:
        return _together([self._one_action(reaching, action, protection) for action in way.on_index])

    def _by_one_role(self, reaching: Sequence[AppliedGrant], way: Way, protection: Truth) -> Verdict:
        lack = f"one role must grant {' and '.join(way.on_index)}, since multi_rolespan_enabled is off"
        verdicts = [Verdict(False, lack)]
        for role in dict.fromkeys(applied.grant.role for applied in reaching):
            own = [applied for applied in reaching if applied.grant.role == role or applied.grant.excludes]
            verdicts.append(self._all_of(own, way, protection))
        return max(verdicts, key=lambda verdict: RANK[verdict.holds])

    def _one_action(self, reaching: Sequence[AppliedGrant], action: str, protection: Truth) -> Verdict:
        verdict = _decide(reaching, action)
        if verdict.exclusion and self._generation.skips_broad_exclusions:
            verdict = _despite_broad_exclusions(reaching, action, verdict)
        if verdict.holds is False or protection is False:
            return verdict
        if not any(pattern_of(text).matches(action) for text in self._generation.protected_actions):
            return verdict
        if protection:
            return Verdict(False, "the index is Search Guard's own, and closed to every role")
        return verdict._replace(holds=None, reason="one of Search Guard's modules may keep this index for itself")


def near(grants: Iterable[Grant], resource: Resource) -> list[Grant]:
    """A quick test, which leaves out only grants that have no bearing on the resource."""
    name = resource.name
    if not (resource.aliases or resource.data_streams):
        return [grant for grant in grants if name.startswith(grant.pattern.prefix)]
    names = (name, *resource.aliases, *resource.data_streams)
    return [grant for grant in grants if any(one.startswith(grant.pattern.prefix) for one in names)]


def patterns_in(grants: Iterable[Grant]) -> set[Pattern]:
    return {pattern for grant in grants for pattern in (grant.pattern, *grant.exceptions)}


def _by_name(grant: Grant, names: Iterable[str], label: str = "") -> list[AppliedGrant]:
    found = []
    for name in names:
        holds = grant.pattern.matches(name)
        unsure = grant.pattern
        if holds is not False and grant.exceptions:
            holds = all_of((holds, opposite(any_of(pattern.matches(name) for pattern in grant.exceptions))))
            unsure = next((one for one in grant.exceptions if one.matches(name) is None), unsure)
        if holds is not False:
            doubt = grant.doubt or ("" if holds else unsure.why_unsure)
            found.append(AppliedGrant(grant, doubt, f"{label} {name}" if label else ""))
    return found


def _permitted(reaching: Iterable[AppliedGrant], action: str) -> list[AppliedGrant]:
    found = []
    for applied in reaching:
        permit = applied.grant.actions.permit(action)
        if permit:
            found.append(AppliedGrant(applied.grant, applied.doubt or permit.doubt, applied.through, permit))
    return found


def _found(applied_grants: Sequence[AppliedGrant]) -> Verdict:
    sure = tuple(applied for applied in applied_grants if not applied.doubt)
    if sure:
        return Verdict(True, applied_grants=sure)
    return Verdict(None, applied_grants[0].doubt, tuple(applied_grants)) if applied_grants else DENIED


def _decide(reaching: Iterable[AppliedGrant], action: str) -> Verdict:
    """An exclusion in any role beats the grants of all."""
    permitted = _permitted(reaching, action)
    granted = _found([applied for applied in permitted if not applied.grant.excludes])
    if granted.holds is False:
        return granted
    excluded = _found([applied for applied in permitted if applied.grant.excludes])
    if excluded.holds is False:
        return granted
    exclusion = excluded.applied_grants[0].grant
    if excluded.holds is None:
        return Verdict(None, excluded.reason, granted.applied_grants, exclusion)
    where = f" on {exclusion.source}" if exclusion.source else ""
    return Verdict(False, f"the role {exclusion.role} excludes it{where}", exclusion=exclusion)


def _despite_broad_exclusions(reaching: Sequence[AppliedGrant], action: str, verdict: Verdict) -> Verdict:
    narrower = _decide([applied for applied in reaching if applied.grant.source != "*"], action)
    if narrower.holds is False:
        return verdict
    reason = "this release may skip an exclusion on * where a narrower pattern grants the action"
    return Verdict(None, reason, narrower.applied_grants, verdict.exclusion)


def _together(parts: Sequence[Verdict]) -> Verdict:
    weakest = min(parts, key=lambda part: (RANK[part.holds], bool(part.reason)))
    if weakest.holds is False or len(parts) == 1:
        return weakest
    return weakest._replace(applied_grants=tuple(applied for part in parts for applied in part.applied_grants))
