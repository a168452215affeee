# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One role by itself, before the access evaluator."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Mapping

from .._access.configuration import Configuration, Switches
from .._access.evaluator import Evaluator, Holding
from .._access.from_snapshot import release_of
from .._access.generations import generation_of
from .._access.principals import internal_user
from .._access.resources import Inventory
from .._access.switches import switches_of
from .._base.errors import SearchGuardError
from .._base.releases import SINCE_FLX_3, Release
from .._entities.fields import Kind, Values
from .._entities.kinds import ACTION_GROUP, MAPPING, ROLE, TENANT, USER
from .._plan.plan import Plan
from .._review.review import Review
from .._snapshot import parts
from .._snapshot.snapshot import Snapshot

HOLDER = "some-user"
_INTERNAL_ATTRIBUTE = re.compile(r"\$\{attr[._]internal[._]([^}]*)\}")


@dataclass(frozen=True)
class Context:
    """All that decides what a role means, besides the role."""

    release: Release
    switches: Switches
    inventory: Inventory
    # None where they could not be read.
    groups: Mapping[str, Values] | None
    has_built_ins: bool

    def evaluator(self, roles: Mapping[str, Values]) -> Evaluator:
        """Its one user has these roles, and each attribute that they name."""
        attributes = dict.fromkeys(_INTERNAL_ATTRIBUTE.findall(str(roles)), "x")
        holder = {"search_guard_roles": list(roles), "attributes": attributes}
        return self._evaluator({ROLE: roles, USER: {HOLDER: holder}})

    def without_users(self, side: Snapshot) -> Evaluator:
        kinds = (kind for kind in (ROLE, MAPPING, TENANT) if not side.surely_lacks(kind.span))
        return self._evaluator({kind: side.entities(kind) for kind in kinds})

    def _evaluator(self, entities: Mapping[Kind, Mapping[str, Values]]) -> Evaluator:
        entities = {**entities, ACTION_GROUP: self.groups or {}}
        unread = [ACTION_GROUP] if self.groups is None else []
        configuration = Configuration(self.release, entities, self.switches, unread, self.has_built_ins)
        return Evaluator(configuration, self.inventory)


def contexts_of(plan: Plan) -> tuple[Context, Context]:
    """Before the plan, and after it."""
    release = likely_release(plan.before)
    switches = _switches(plan, release)
    inventory = Inventory(plan.before.get(parts.INDICES))

    def context(side: Snapshot) -> Context:
        groups = side.entities(ACTION_GROUP) if side.may_read(ACTION_GROUP) else None
        return Context(release, switches, inventory, groups, side.shows_built_ins)

    return context(plan.before), context(plan.after)


def review_of_roles(plan: Plan) -> Review:
    """It knows the roles, mappings, tenants and action groups, and no users."""
    before, after = contexts_of(plan)
    return Review(before.without_users(plan.before), after.without_users(plan.after))


def likely_release(snapshot: Snapshot) -> Release:
    try:
        return release_of(snapshot)
    except SearchGuardError:
        # A login that is not told FLX's release gets the warnings of the latest.
        return SINCE_FLX_3.since


def _switches(plan: Plan, release: Release) -> Switches:
    if not plan.before.has_server:
        return Switches()
    generation = generation_of(release)
    settings_matter = generation.has_new_restrictions is None or generation.aliases_divert_restrictions
    return switches_of(plan.after, plan.after.access_settings() if settings_matter else None, plan.guards.assumed)


def holding_in(evaluator: Evaluator) -> Holding:
    return evaluator.holding(internal_user(HOLDER, evaluator.configuration.of(USER)[HOLDER]))
