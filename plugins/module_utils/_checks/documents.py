# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What is wrong with a planned settings document, or worth a warning."""

from __future__ import annotations

import json
from typing import Iterator

from .._base.placeholders import has_env, with_defaults
from .._base.releases import FLX
from .._base.type_names import CLASSIC_DOCUMENT
from .._entities.messages import NOT_JUDGED
from .._plan.documents import PlannedDocument
from .._plan.plan import Plan
from .._settings.nested_data import without_defaults
from .._settings.validation import Fault
from .._snapshot import parts
from .._snapshot.from_files import snapshot_of_files
from .._snapshot.parts import Rehearsal
from .findings import Finding, Notice, Problem
from .lockout import lockout_error
from .lost_login import lost_login
from .merges import doubtful_merge


def document_findings(plan: Plan, planned: PlannedDocument) -> Iterator[Finding]:
    if planned.desired.edit is None:
        return
    if planned.has_older_licence:
        yield Notice(f"{planned.desired.path} has an older licence than the cluster, whose own stays.")
    if planned.holds and _is_taken_on_trust(planned):
        yield Notice("The server shows only what it made of ${env…}, so the stored text is taken to be that.")
    refusal = _refusal(plan, planned) if planned.changes else None
    if refusal:
        yield Problem(planned.desired.problem(refusal))
    elif planned.wanted:
        yield from _of_table(plan, planned)
    if planned.desired.merged:
        yield from doubtful_merge(planned, planned.desired.merged)


def _is_taken_on_trust(planned: PlannedDocument) -> bool:
    spellings = (planned.wanted, with_defaults(planned.wanted))
    return has_env(planned.wanted) and not any(planned.stored.is_same(one, resolved=False) for one in spellings)


def _refusal(plan: Plan, planned: PlannedDocument) -> str | None:
    if not without_defaults(planned.wanted):
        return (
            f"This would leave {planned.name} empty, which the server stores unchecked and may not start with. "
            "Keep one setting in it, if need be at its default value."
        )
    if plan.guards.allow_lockout or not plan.before.has_server or planned.name != CLASSIC_DOCUMENT:
        return None
    reason = lost_login(plan.before, planned.stored.content.get("dynamic", {}), planned.wanted.get("dynamic", {}))
    return reason and str(lockout_error(reason))


def _of_table(plan: Plan, planned: PlannedDocument) -> Iterator[Finding]:
    faults = _faults(plan, planned)
    fatal = [fault for fault in faults if fault.is_fatal]
    is_refused = bool(fatal) and planned.changes and not _flx_accepts(plan, planned)
    title = planned.name if plan.before.has_server else planned.desired.path
    for fault in faults:
        if not (is_refused and fault.is_fatal):
            yield Notice(f"{title}: {fault.text}")
    if is_refused:
        yield Problem(planned.desired.problem(" ".join([f"{title}:", *(fault.text for fault in fatal)])))
    elif not planned.holds:
        yield from _of_server(plan, planned)


def _of_server(plan: Plan, planned: PlannedDocument) -> Iterator[Finding]:
    # A single write needs no rehearsal, since nothing lands before it.
    if plan.before.has_server and (plan.guards.check_mode or plan.goal.is_bulk):
        rehearsal = _rehearsal(plan, planned)
        if rehearsal.objection:
            yield Problem(planned.desired.problem(rehearsal.objection))
        elif plan.guards.check_mode and not rehearsal.is_judged:
            yield Notice(NOT_JUDGED)


def _faults(plan: Plan, planned: PlannedDocument) -> list[Fault]:
    # Where files are checked for no release in particular, each tells its generation.
    server = plan.before if plan.before.generation else snapshot_of_files((planned.stored.generation,))
    return planned.stored.faults(planned.wanted, server, needs_logins=not plan.guards.allow_lockout)


def _flx_accepts(plan: Plan, planned: PlannedDocument) -> bool:
    """A later release may have keys that the table lacks, so where FLX can judge a document, it has the last word."""
    can_be_asked = plan.before.has_server and plan.before.generation == FLX
    return can_be_asked and _rehearsal(plan, planned) == Rehearsal(is_judged=True)


def _rehearsal(plan: Plan, planned: PlannedDocument) -> Rehearsal:
    return plan.before.get(parts.REHEARSAL, planned.desired.name, json.dumps(planned.wanted))
