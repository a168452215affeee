# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""FLX's login sessions, such as Kibana's. One keeps the roles of its login, and outlives the account."""

from __future__ import annotations

from typing import Iterator

from .._base.errors import listed
from .._base.releases import FLX
from .._entities.kinds import USER
from .._entities.model import Change
from .._plan.plan import Plan
from .._snapshot import parts
from .findings import Notice

_ROLE_LISTS = ("backend_roles", "search_guard_roles")
_WAY_OUT = "To stop one, block the name with sg_block for longer than the sessions' inactivity_timeout."


def outliving_sessions(plan: Plan) -> Iterator[Notice]:
    if plan.before.generation != FLX:
        return
    changes = [change for change in plan.changes.get(USER, ()) if _should_end_sessions(change)]
    if not changes:
        return
    logged_in = plan.before.get(parts.USERS_WITH_SESSIONS)
    if logged_in is None:
        deleted = [change.name for change in changes if change.after is None]
        if deleted:
            text = f"A login session outlives its user, and only the admin certificate sees whether {listed(deleted)}"
            yield Notice(f"{text} has one. {_WAY_OUT}")
        return
    names = [change.name for change in changes if change.name in logged_in]
    if names:
        yield Notice(f"These users have login sessions, which go on with their old roles: {listed(names)}. {_WAY_OUT}")


def _should_end_sessions(change: Change) -> bool:
    if change.before is None:
        return False
    if change.after is None or change.credential:
        return True
    # A role that is gained may bring an exclusion or a filter.
    return not {*_ROLE_LISTS, "attributes"}.isdisjoint(change.changed_fields)
