# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a task asks for, and its plan leaves out."""

from __future__ import annotations

from typing import Iterator

from .._entities.kinds import FLAG_NAMES, TENANT
from .._plan.entities import cosmetic_fields_lacking
from .._plan.plan import Plan
from .findings import Finding, Notice, notice_about

_FLAGS_LEFT_OUT = (
    "Setting reserved and hidden needs the admin certificate, and before FLX allow_reserved. They stay as they are for"
)
_SPARED = (
    "Pruning spares what is reserved or hidden, unless it has the admin certificate, allow_reserved, and files that "
    "were not exported without hidden entities. These {label}s are not declared, and stay"
)
_NO_TENANTS = "Search Guard 6 has no tenant entities. A tenant exists while a role names it. Nothing is done for"


def parts_left_out(plan: Plan) -> Iterator[Finding]:
    before = plan.before
    if before.surely_lacks(TENANT.span):
        yield Notice(_NO_TENANTS, [desired.name for desired in plan.goal.by_kind[TENANT] if not desired.implied])
    for kind, planned in plan.kinds.items():
        yield Notice(_SPARED.format(label=kind.label), planned.spared)
    for declared, desired, _stored, _change in plan.entities():
        if declared is desired or declared.absent:
            continue
        for name in cosmetic_fields_lacking(before, declared):
            yield notice_about(declared, f"{before.describe()} has no {name}, so it is left out")
        if any(flag in declared.values and declared.values[flag] != desired.values[flag] for flag in FLAG_NAMES):
            yield Notice(_FLAGS_LEFT_OUT, [declared.name])
