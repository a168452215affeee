# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The one path from a goal to a changed server."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

from .._ansible.task import Task
from .._checks.all_checks import run_checks
from .._plan.goal import Goal, Guards
from .._plan.plan import Plan, make_plan
from .._reading.credentials import Credentials
from .._reading.reader import Reader
from .._stores.selection import Routing
from .report import Report
from .writer import Writer


def converge(task: Task, goal: Goal, report: Report, before_writing: Callable[[Plan], None] | None = None) -> None:
    """Fills the `report`, which is true after a failure too. `before_writing` is called in check mode as well."""
    guards = Guards.from_options(task.params, task.check_mode)
    routing = Routing(goal.allow_reserved, goal.kinds, goal.shared_kinds)
    credentials = Credentials(task.check_mode)
    writer = Writer(task, credentials, report, before_writing)

    def one_round() -> None:
        # A conflict over a document must not prune what somebody has made since.
        rest = replace(goal, declared=(), prune=()) if writer.is_past_entities and goal.kinds else goal
        begun = report.plan if writer.has_sent or rest is not goal else None
        reader = Reader(task.cluster, routing)
        with routing.around_unreadable(task.cluster, task.warn):
            before = reader.read(rest, credentials, writer.landed)
            plan = reader.with_reads(lambda: make_plan(before, rest, guards, writer.landed, begun))
            task.keep_secret(plan.secrets)
            if plan.changes:
                routing.keep_placeholders(reader.store, plan.changes)
            findings = run_checks(plan, reader.with_reads)
        task.warn(*findings.warnings)
        if not begun:
            report.plan, report.details = plan, findings.details
        findings.raise_if_refused()
        writer.write(plan, reader)

    writer.repeat(one_round)
    task.warn(*credentials.warnings())
