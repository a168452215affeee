# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A module for one entity: the case of one on the common path."""

from __future__ import annotations

from functools import partial
from typing import Any

from .._ansible.options import LOCKOUT_OPTION, RESERVED_OPTION, REVIEW_OPTIONS, WRITE_RULES_OPTIONS, refuse_null_rules
from .._ansible.task import Operation, Result, Task
from .._base.errors import SearchGuardError, raise_problems
from .._engine.converge import converge
from .._engine.report import Report
from .._entities.arguments import null_deletion_problem, null_warnings, text_problem, value_warnings
from .._entities.declare import Declaration, control_options
from .._entities.fields import Kind, Values
from .._entities.kinds import FLAG_NAMES
from .._entities.model import Desired
from .._entities.values import for_result
from .._plan.goal import Goal


def entity_operation(kind: Kind) -> Operation:
    options = {**control_options(kind), **{field.name: field.option() for field in kind.fields}, **LOCKOUT_OPTION}
    options.update(REVIEW_OPTIONS, **WRITE_RULES_OPTIONS)
    if FLAG_NAMES[0] in kind.by_name:
        options.update(RESERVED_OPTION)
    constraints = {"mutually_exclusive": [("password", "password_hash")]} if kind.has_password else {}
    return Operation(
        partial(_run, kind), options, constraints, inspect_arguments=partial(_inspect, kind), may_share_reads=True
    )


def _inspect(kind: Kind, arguments: dict[str, Any]) -> list[str]:
    refuse_null_rules(arguments)
    desired = Desired(kind, str(arguments.get("name")))
    problem = text_problem(arguments)
    if problem:
        # Not under its name, which may be a whole item with its password.
        raise SearchGuardError(problem)
    problem = null_deletion_problem(kind, arguments)
    if problem:
        raise SearchGuardError(desired.problem(problem))
    return [desired.problem(text) for text in (*null_warnings(kind, arguments), *value_warnings(kind, arguments))]


def _run(kind: Kind, task: Task) -> Result:
    name = task.params["name"]
    problems: list[str] = []
    given = {option: task.params[option] for option in (*control_options(kind), *kind.by_name)}
    desired = Declaration(Desired(kind, name), problems).from_options(given)
    raise_problems(problems)
    report = Report()
    converge(task, Goal([desired], allow_reserved=task.params.get("allow_reserved", False)), report)
    values = _values_afterwards(report, desired)
    result = {
        "changed": report.has_changed,
        kind.singular: None if values is None else for_result(kind, name, values),
        **report.details,
    }
    if not (task.diff and report.written.entities):
        return result
    review, (own_diff,) = report.review_diffs(), report.entity_diffs()
    return {**result, "diff": [*review, own_diff] if review else own_diff}


def _values_afterwards(report: Report, desired: Desired) -> Values | None:
    if report.written.entities:
        return report.written.entities[0].after
    planned = report.plan.kinds.get(desired.kind) if report.plan else None
    stored = planned.current.get(desired.name) if planned else None
    return stored.values if stored else None
