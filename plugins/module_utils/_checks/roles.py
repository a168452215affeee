# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One role by itself, before the access evaluator."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Mapping

from .._access.configuration import Configuration, Switches
from .._access.evaluator import Evaluator, Holding
from .._access.principals import internal_user
from .._access.resources import Inventory
from .._base.releases import Release
from .._entities.fields import Kind, Values
from .._entities.kinds import ACTION_GROUP, MAPPING, ROLE, USER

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

    def with_mappings(self, roles: Mapping[str, Values], mappings: Mapping[str, Values]) -> Evaluator:
        return self._evaluator({ROLE: roles, MAPPING: mappings})

    def _evaluator(self, entities: Mapping[Kind, Mapping[str, Values]]) -> Evaluator:
        entities = {**entities, ACTION_GROUP: self.groups or {}}
        unread = [ACTION_GROUP] if self.groups is None else []
        configuration = Configuration(self.release, entities, self.switches, unread, self.has_built_ins)
        return Evaluator(configuration, self.inventory)


def holding_in(evaluator: Evaluator) -> Holding:
    return evaluator.holding(internal_user(HOLDER, evaluator.configuration.of(USER)[HOLDER]))
