# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A new user whose name opens indices that exist, through a pattern such as ${user_name}."""

from __future__ import annotations

from typing import Iterator, Sequence

from .._access.grants import ALL_EXISTING
from .._access.principals import internal_user
from .._access.resources import INDEX
from .._access.variables import NAME_VARIABLES, VARIABLE
from .._base.errors import listed
from .._base.releases import FLX
from .._entities.model import Change
from .._entities.no_effect import Remark
from .._plan.plan import Plan
from .._snapshot import parts
from .findings import ValueNotice
from .role_context import contexts_of


def opened_by_name(plan: Plan, new_users: Sequence[Change]) -> Iterator[ValueNotice]:
    indices = plan.before.get(parts.INDICES)
    # On FLX, a pattern for indices meets no other name.
    others = [*indices.aliases, *indices.data_streams]
    is_flx = plan.before.generation == FLX
    evaluator = contexts_of(plan)[1].without_users(plan.after)
    for change in new_users:
        for grant in evaluator.holding(internal_user(change.name, change.after or {})).on_indices:
            if grant.excludes or set(VARIABLE.findall(grant.source)).isdisjoint(NAME_VARIABLES):
                continue
            existing = (indices.names if grant.kind == INDEX else others) if is_flx else [*indices.names, *others]
            opened = [name for name in existing if grant.pattern.text == ALL_EXISTING or grant.pattern.matches(name)]
            if opened:
                text = (
                    f"opens {listed(opened)} to this user, since the role {grant.role} has the pattern {grant.source}. "
                    "If that is not the user's own, choose another"
                )
                yield ValueNotice(change.desired, Remark("name", "name", None, text))
