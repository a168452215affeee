# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The checks of what each role in a plan does."""

from __future__ import annotations

from functools import cached_property
from typing import Iterator

from .._access.configuration import Switches
from .._access.generations import generation_of
from .._access.resources import Inventory
from .._base.releases import FLX, SINCE_FLX_3
from .._entities.fields import Values
from .._entities.kinds import ACTION_GROUP, ROLE
from .._entities.model import Desired
from .._entities.no_effect import Remark, has_exclusions, has_negations, has_restrictions
from .._plan.plan import Plan
from .._snapshot import parts
from .._snapshot.snapshot import Snapshot
from .attributes import needed_attributes, unfilled_attributes
from .exclusions import idle_exclusions, lifted_exclusions, spoilt_by_groups
from .findings import ValueNotice
from .restrictions import bypassed_negations, dropped_negations, idle_restrictions, widened_restrictions
from .role_context import Context, contexts_of, likely_release
from .targets import misplaced_patterns


class RoleEffects:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._before = plan.before
        self._changes = {change.name: change for change in plan.changes.get(ROLE, ())}

    @cached_property
    def _contexts(self) -> tuple[Context, Context]:
        return contexts_of(self._plan)

    def findings(self) -> Iterator[ValueNotice]:
        plan = self._plan
        current = plan.kinds[ROLE].current if ROLE in plan.kinds else {}
        roles = {desired.name: desired for desired in plan.goal.by_kind[ROLE] if desired.name in current}
        roles.update((name, change.desired) for name, change in self._changes.items())
        for name, desired in roles.items():
            stored = current.get(name)
            if not (stored and stored.static):
                for remark in self._of_role(name, stored.values if stored else {}):
                    yield ValueNotice(desired, remark)
        for name, role in self._before.entities(ROLE).items() if ACTION_GROUP in plan.changes else ():
            if name not in self._changes and has_exclusions(role):
                for remark in spoilt_by_groups(self._contexts, role):
                    yield ValueNotice(Desired(ROLE, name), remark)

    def _of_role(self, name: str, before: Values) -> Iterator[Remark]:
        change = self._changes.get(name)
        after = change.after or {} if change else before
        if has_restrictions(ROLE, after):
            yield from idle_restrictions(self._contexts[1], name, after)
        if change and has_restrictions(ROLE, before):
            yield from widened_restrictions(self._contexts, name, before, after)
        if change and has_exclusions(before):
            yield from lifted_exclusions(self._contexts, before, after)
        if after.get("exclude_cluster_permissions"):
            yield from idle_exclusions(self._contexts[1], after)
        if after and self._before.generation == FLX:
            if change and has_negations(before):
                yield from dropped_negations(self._contexts, name, before, after)
            # On every run, since a new alias can undo what a role holds back.
            if change or has_negations(after) or has_restrictions(ROLE, after):
                yield from self._against_the_indices(name, after)
        if self._before.has_server and any(needed_attributes(after)):
            yield from self._unfilled_attributes(after, is_changed=bool(change))

    def _against_the_indices(self, name: str, role: Values) -> Iterator[Remark]:
        indices = self._before.get(parts.INDICES)
        if has_negations(role):
            yield from bypassed_negations(self._contexts[1], name, role)
        yield from misplaced_patterns(role, indices, self._before.surely_has(SINCE_FLX_3))
        has_aliases = role.get("alias_permissions") or role.get("data_stream_permissions")
        if not indices.is_known and (has_negations(role) or (has_aliases and has_restrictions(ROLE, role))):
            text = "cannot be judged in full, since an alias may undo it. Give this login cluster:monitor/state"
            yield Remark("index_permissions", "what it holds back", None, text)

    def _unfilled_attributes(self, role: Values, is_changed: bool) -> Iterator[Remark]:
        if generation_of(likely_release(self._before)).has_new_attributes:
            settings = self._plan.after.access_settings()
            if settings is not None or is_changed:
                yield from unfilled_attributes(role, settings, self._before.generation == FLX)


def idle_token_negations(snapshot: Snapshot, requested: Values) -> list[Remark]:
    """A token's permissions are those of one role. Its owner can seldom read the action groups."""
    if not has_negations(requested):
        return []
    indices = snapshot.get(parts.INDICES)
    context = Context(likely_release(snapshot), Switches(), Inventory(indices), groups=None, has_built_ins=False)
    misplaced = misplaced_patterns(requested, indices, snapshot.surely_has(SINCE_FLX_3))
    return [*bypassed_negations(context, "token", requested), *misplaced]
