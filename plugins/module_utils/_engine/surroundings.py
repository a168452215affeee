# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the checks of a plan's effect need besides the entities. Each part is read when it is first asked for."""

from __future__ import annotations

from functools import cached_property
from typing import Mapping

from .._access.configuration import Indices, Switches
from .._access.generations import generation_of
from .._access.resources import Inventory
from .._base.errors import SearchGuardError
from .._base.releases import SINCE_FLX_3, V6, Release
from .._checks.roles import Context
from .._entities.fields import Values
from .._entities.kinds import ACTION_GROUP, MAPPING, ROLE
from .._review.review import Review
from .access_reading import read_indices, release_of
from .access_switches import read_settings, switches_of
from .outlook import Outlook


class Surroundings:
    def __init__(self, outlook: Outlook, new_settings: Mapping[str, Values], assumed: Values) -> None:
        self._outlook = outlook
        self._cluster = outlook.store.cluster
        self.has_server = outlook.store.knows_what_exists
        self._new_settings = new_settings
        self._assumed = assumed

    def review_of_roles(self) -> Review:
        """It knows the roles, mappings and action groups, and no users."""
        before, after = self.contexts
        outlook = self._outlook
        return Review(
            before.with_mappings(outlook.before(ROLE), outlook.before(MAPPING)),
            after.with_mappings(outlook.after(ROLE), outlook.after(MAPPING)),
        )

    @cached_property
    def contexts(self) -> tuple[Context, Context]:
        """Before the plan, and after it."""
        sides = [self._outlook.before(ACTION_GROUP), self._outlook.after(ACTION_GROUP)]
        is_unread = ACTION_GROUP in self._outlook.forbidden
        has_built_ins = self.has_server and (self._cluster.lists_static or self._cluster.generation == V6)
        inventory = Inventory(self.indices)
        before, after = (
            Context(self.release, self._switches, inventory, None if is_unread else groups, has_built_ins)
            for groups in sides
        )
        return before, after

    @cached_property
    def release(self) -> Release:
        try:
            return release_of(self._cluster)
        except SearchGuardError:
            # A login that is not told FLX's release gets the warnings of the latest.
            return SINCE_FLX_3.since

    @cached_property
    def _switches(self) -> Switches:
        if not self.has_server:
            return Switches()
        generation = generation_of(self.release)
        has_a_say = generation.has_new_restrictions is None or generation.aliases_divert_restrictions
        return switches_of(self._cluster, self.settings_afterwards if has_a_say else None, self._assumed)

    @cached_property
    def settings_afterwards(self) -> Mapping[str, Values] | None:
        settings = read_settings(self._cluster)
        return {**(settings or {}), **self._new_settings} if self._new_settings else settings

    @cached_property
    def indices(self) -> Indices:
        return read_indices(self._cluster) if self.has_server else Indices()
