# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The plan's id, and the guard that lets only an approved plan through."""

from __future__ import annotations

from typing import Iterator

from .._base.errors import SearchGuardError, listed
from .._plan.identity import plan_id, sure_changes, surely_sets_password
from .._plan.plan import Plan
from .findings import Details, Finding, Refusal

_OTHER_INPUT = (
    "The input is not the one that expect_plan names, or this is another cluster. Review the change again. "
    "If the input has secrets, the review needs this login too."
)
_OTHER_STATE = "The cluster has changed since the plan that expect_plan names. Review the change again."


def approval_findings(plan: Plan) -> Iterator[Finding]:
    expected = plan.guards.expect_plan
    if plan.begun:
        surplus = list(_beyond(plan.begun, plan)) if expected else []
        if surplus:
            text = f"Somebody has changed {listed(surplus)} during this task, so the rest is not the approved plan."
            yield Refusal(SearchGuardError(f"{text} Review the change again."))
    else:
        found = plan_id(plan)
        has_writes = bool(sure_changes(plan) or plan.changed_documents or plan.variables)
        if expected and expected.partition("-")[0] != found.of_input:
            yield Refusal(SearchGuardError(_OTHER_INPUT))
        elif expected and expected != str(found) and has_writes:
            yield Refusal(SearchGuardError(_OTHER_STATE))
        else:
            yield Details({"plan_id": str(found)})


def _beyond(approved: Plan, rest: Plan) -> Iterator[str]:
    """The names of what the rest would write, and the approved plan would not, or not over this."""
    changes = {(one.kind, one.name): one for of_kind in approved.changes.values() for one in of_kind}
    for change in sure_changes(rest):
        known = changes.get((change.kind, change.name))
        # After a lost answer, all but the password may be in place already.
        is_known = known and change.after == known.after and change.before in (known.before, known.after)
        if not (known and is_known) or (surely_sets_password(rest, change) and not known.credential):
            yield change.name
    contents = {one.name: one.stored.content for one in approved.changed_documents}
    for document in rest.changed_documents:
        if not document.holds and contents.get(document.name) != document.stored.content:
            yield document.name
    yield from (name for name in rest.variables if name not in approved.variables)
