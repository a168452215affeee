# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Roles that grant on an alias with a filter. The server grants the indices behind it, without the filter."""

from __future__ import annotations

from typing import Collection, Iterator, Mapping

from .._base.errors import listed
from .._base.patterns import matches
from .._base.releases import FLX
from .._entities.fields import Values
from .._entities.kinds import ROLE
from .._entities.no_effect import Remark
from .._plan.plan import Plan
from .._snapshot import parts
from .findings import ValueNotice

_BEFORE_FLX = ("index_permissions", "index_patterns")
# There, an alias under index_patterns grants nothing.
_ON_FLX = ("alias_permissions", "alias_patterns")


def bypassed_alias_filters(plan: Plan) -> Iterator[ValueNotice]:
    changes = [change for change in plan.changes.get(ROLE, ()) if change.after]
    aliases = plan.before.get(parts.FILTERED_ALIASES) if changes else {}
    lists = _ON_FLX if plan.before.generation == FLX else _BEFORE_FLX
    for change in changes if aliases else ():
        for remark in _of_role(change.after or {}, *lists, aliases):
            yield ValueNotice(change.desired, remark)


def _of_role(role: Values, field: str, part: str, aliases: Mapping[str, Collection[str]]) -> Iterator[Remark]:
    on_indices = [pattern for entry in role.get("index_permissions", ()) for pattern in entry.get("index_patterns", ())]
    patterns = (pattern for entry in role.get(field, ()) if "dls" not in entry for pattern in entry.get(part, ()))
    for pattern in (pattern for pattern in patterns if pattern != "*"):
        behind = {index for alias, indices in aliases.items() if matches(pattern, alias) for index in indices}
        opened = [index for index in behind if not any(matches(one, index) for one in on_indices)]
        if opened:
            text = f"grants all of {listed(opened)}, since an alias's filter binds only a search of the alias. Set dls"
            yield Remark(field, part, pattern, text)
