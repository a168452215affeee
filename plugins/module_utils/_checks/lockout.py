# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The guard against locking the caller out."""

from __future__ import annotations

from typing import Iterator

from .._base.errors import SearchGuardError, listed
from .._plan.plan import Plan
from .findings import Finding, Notice, Refusal


def lockout_error(reason: str) -> SearchGuardError:
    return SearchGuardError(
        f"This would lock the caller out: {reason}. Use the admin certificate, or set allow_lockout: true."
    )


def caller_stays_in(plan: Plan) -> Iterator[Finding]:
    order = plan.order
    if order.spare_roles and "api_roles" not in plan.guards.assumed:
        yield Notice(
            f"'{plan.before.caller.name}', whom this task logs in as, loses the roles {listed(order.spare_roles)}. "
            "They are taken not to be in searchguard.restapi.roles_enabled. To be sure, give that list in "
            "access_assume.api_roles."
        )
    if plan.guards.allow_lockout:
        return
    if order.final_loss:
        yield Refusal(lockout_error(order.final_loss))
    elif order.loss_on_the_way:
        advice = "Grant the new access in one run, remove the old in the next"
        yield Refusal(lockout_error(f"between two writes, {order.loss_on_the_way}. {advice}"))
