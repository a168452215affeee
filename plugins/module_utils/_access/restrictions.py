# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which DLS, FLS and masking rules are in force on an index, once all of a principal's roles are combined."""

from __future__ import annotations

from typing import Hashable, NamedTuple, Sequence

from .._base.patterns import is_regex
from .._patterns.logic import Truth, all_of, any_of, opposite
from .._patterns.patterns import Pattern
from .configuration import Configuration
from .decisions import AppliedGrant
from .generations import Lifting
from .grants import ASPECTS, Grant
from .resources import ALIAS, DATA_STREAM, INDEX, Inventory, Resource


class Restriction(NamedTuple):
    """One of the three aspects. They are combined apart from each other, and whatever an entry's actions are."""

    holds: Truth = False
    in_force: tuple[Grant, ...] = ()
    # Each rule that does not apply, with the grant that lifts it or the alias that diverts it.
    lifted: tuple[tuple[Grant, Grant], ...] = ()
    diverted: tuple[tuple[Grant, str], ...] = ()


UNRESTRICTED = {aspect: Restriction() for aspect in ASPECTS}


class Restrictions:
    def __init__(self, configuration: Configuration, inventory: Inventory) -> None:
        generation, switches = configuration.generation, configuration.switches
        self._generation = generation
        self._inventory = inventory
        self._is_enforced = switches.enforces_restrictions
        self._follows_aliases = switches.follows_aliases
        self.entries_lift = generation.lifting is Lifting.ALWAYS or (
            generation.lifting is Lifting.BY_NODE_SETTING and switches.empty_overrides_all
        )
        is_new = generation.has_new_restrictions
        self.is_new_code = switches.uses_new_restrictions if is_new is None else is_new

    def on(
        self, grants: Sequence[Grant], reaching: Sequence[AppliedGrant], resource: Resource
    ) -> dict[str, Restriction]:
        # The older code can apply the rule of a grant that does not reach the index.
        candidates = [applied.grant for applied in reaching] if self.is_new_code else grants
        if not (self._is_enforced and any(grant.restricts for grant in candidates)):
            return UNRESTRICTED
        if self.is_new_code:
            entries = [applied for applied in reaching if not applied.grant.excludes]
            return {aspect: self._by_new_code(entries, aspect, resource) for aspect in ASPECTS}
        granting = [grant for grant in grants if not grant.excludes]
        return {aspect: self._by_old_code(granting, aspect, resource) for aspect in ASPECTS}

    def _by_new_code(self, entries: list[AppliedGrant], aspect: str, resource: Resource) -> Restriction:
        ruling = [applied for applied in entries if applied.grant.rules(aspect)]
        if not ruling:
            return Restriction()
        free = [applied for applied in entries if not applied.grant.rules(aspect)]
        lifters = [applied for applied in free if self._generation.variables_lift or not applied.grant.has_variable]
        for lifter in lifters:
            if not lifter.doubt:
                return Restriction(lifted=tuple((applied.grant, lifter.grant) for applied in ruling))
        is_sure = not lifters and any(not applied.doubt for applied in ruling)
        in_order = sorted((applied.grant for applied in ruling), key=lambda grant: grant.kind == ALIAS)
        last = {_slot(grant, resource): grant for grant in in_order}
        return Restriction(True if is_sure else None, tuple(last.values()))

    def _by_old_code(self, grants: list[Grant], aspect: str, resource: Resource) -> Restriction:
        """It files each rule under the indices that Elasticsearch finds for the pattern, or else under the pattern.

        Negations play no part, and of an index's own name and the patterns that match it, only one is looked up.
        """
        free = [grant for grant in grants if self.entries_lift and not grant.rules(aspect)]
        filed: list[tuple[Grant, Truth]] = []
        lifted, diverted = [], []
        for grant in grants:
            if not grant.rules(aspect):
                continue
            binds = self._binds(grant.pattern, resource)
            if binds is False:
                alias = self._diverting_alias(grant.pattern)
                diverted += [(grant, alias)] if alias and grant.pattern.matches(resource.name) else []
                continue
            lifts = [(lifter, self._cancels(lifter.pattern, grant.pattern, resource)) for lifter in free]
            lifted += [(grant, lifter) for lifter, cancels in lifts if cancels][:1]
            filed.append((grant, all_of((binds, opposite(any_of(cancels for _lifter, cancels in lifts))))))
        in_force = [grant for grant, holds in filed if holds is not False]
        by_name = [grant for grant in in_force if self._is_filed_by_name(grant.pattern, resource)]
        holds = any_of(holds for _grant, holds in filed)
        return Restriction(holds, tuple(by_name if holds and by_name else in_force), tuple(lifted), tuple(diverted))

    def _binds(self, pattern: Pattern, resource: Resource) -> Truth:
        directly = pattern.matches(resource.name)
        if not self._follows_aliases:
            return directly
        by_alias = any_of(pattern.matches(alias) for alias in resource.aliases)
        diverts = self._generation.aliases_divert_restrictions
        if diverts is not False and not pattern.is_literal:
            if not self._inventory.is_known:
                return all_of((directly, None))
            alias = self._inventory.first_alias(pattern)
            if alias:
                return any_of((by_alias, False if diverts and pattern.matches(alias) else all_of((directly, None))))
        if not _is_resolvable(pattern):
            return any_of((directly, by_alias if self._generation.resolves_patterns else False))
        # Elasticsearch's wildcards pass over hidden indices, such as those of a data stream.
        if resource.is_hidden and not pattern.is_literal:
            by_stream = any_of(pattern.matches(stream) for stream in resource.data_streams)
            return all_of((any_of((directly, by_alias, by_stream)), None))
        return any_of((directly, by_alias))

    def _cancels(self, lifter: Pattern, ruling: Pattern, resource: Resource) -> Truth:
        if self._is_filed_by_name(ruling, resource):
            return self._binds(lifter, resource)
        # One pattern is matched against the other's text, if it is filed under its own.
        if ruling.doubt:
            return None
        matches_text = lifter.matches(ruling.shape)
        if self._diverting_alias(lifter) or (_is_resolvable(lifter) and self._binds(lifter, resource)):
            return False
        return all_of((matches_text, None)) if _is_resolvable(lifter) else matches_text

    def _is_filed_by_name(self, pattern: Pattern, resource: Resource) -> bool:
        if self._generation.resolves_patterns and not pattern.is_literal and self._inventory.first_alias(pattern):
            return any(pattern.matches(alias) for alias in resource.aliases)
        return _is_resolvable(pattern)

    def _diverting_alias(self, pattern: Pattern) -> str | None:
        diverts = self._generation.aliases_divert_restrictions and self._follows_aliases and not pattern.is_literal
        return self._inventory.first_alias(pattern) if diverts else None


def _slot(grant: Grant, resource: Resource) -> Hashable:
    """Of two entries with the same slot, the later replaces the earlier. Those on * or on a variable have their own."""
    if grant.has_variable or (grant.source == "*" and not grant.exceptions):
        return grant.role, grant.kind, grant.source
    # An alias's rule is filed under its members.
    member_kind = DATA_STREAM if resource.data_streams else INDEX
    return grant.role, member_kind if grant.kind == ALIAS else grant.kind


def _is_resolvable(pattern: Pattern) -> bool:
    """Elasticsearch knows only the wildcard *."""
    return "?" not in pattern.shape and not is_regex(pattern.shape)
