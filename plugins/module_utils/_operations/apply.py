# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_apply: one goal for the entities, and the settings files beside it."""

from __future__ import annotations

import re
from typing import Any

from .._ansible.options import LOCKOUT_OPTION, RESERVED_OPTION, REVIEW_OPTIONS, WRITE_RULES_OPTIONS, refuse_null_rules
from .._ansible.task import Operation, Result, Task
from .._base.collector import collector_paused
from .._base.errors import SearchGuardError, listed, raise_problems
from .._base.type_names import CLASSIC_DOCUMENT, VARIABLES
from .._engine.converge import converge
from .._engine.report import Report
from .._entities.declare import UPDATE_PASSWORD
from .._entities.kinds import KINDS
from .._entities.summary import LARGE, summary_lines
from .._files.backup import Backup
from .._files.goal import INPUT_CONSTRAINTS, INPUT_OPTIONS, goal_of, read_files, refuse_null_globs
from .._files.reading import Files
from .._files.settings_files import documents_to_apply
from .._files.variables import variables_to_set
from .._server.readiness import MayBeEmpty

_PLAN_ID = re.compile(r"[a-z2-7]+-[a-z2-7]+")


def apply(task: Task) -> Result:
    with collector_paused():
        files = read_files(task)
        if task.params["restore"]:
            task.params = {**task.params, **_restoring(task, files)}
        goal = goal_of(task, files)
        backup = None if task.params["backup_dest"] is None else Backup(task, task.params["backup_dest"])
        brings_config = task.params["include_config"] or task.params["restore"]
        task.may_be_empty = MayBeEmpty.ANYWHERE if brings_config else MayBeEmpty.ON_FLX
        try:
            goal.documents = documents_to_apply(task, files)
            goal.variables = variables_to_set(task, files)
        except SearchGuardError:
            # Faults in the input are worth hearing of, even while the server is out of reach.
            raise_problems(goal.problems)
            raise
        report = Report()
        try:
            converge(task, goal, report, before_writing=backup.save if backup else None)
        except SearchGuardError as error:
            raise SearchGuardError(str(error), **error.result, **_outcome(report, files, backup)) from None
        result: Result = {"changed": report.has_changed, **_outcome(report, files, backup), **report.details}
        return {**result, "diff": _diffs(report, result["summary"], files.allow_override)} if task.diff else result


def _restoring(task: Task, files: Files) -> dict[str, Any]:
    """The options that make each type with a file exactly what the file says."""
    if not task.params["src"] or task.params["prune"]:
        raise SearchGuardError(
            "restore needs src, the folder of one backup, and takes no prune: its files decide that."
        )
    if files.blank and not task.params["allow_empty"]:
        raise SearchGuardError(
            f"This backup is damaged: {listed(files.blank)} is blank, which no export is. Restore another, or remove "
            "the file to leave its type as it is. To delete all of that type, set allow_empty: true."
        )
    return {
        "prune": [kind.plural for kind in files.kinds],
        "allow_empty": True,
        "allow_reserved": True,
        "include_config": any(file.document == CLASSIC_DOCUMENT for file in files.settings),
    }


def _outcome(report: Report, files: Files, backup: Backup | None) -> Result:
    written = report.written
    replaced = [*([VARIABLES] if written.variables else []), *(document.name for document in written.documents)]
    return {
        "summary": summary_lines(written.entities, replaced, report.reloaded),
        **report.names_by_verb(),
        "settings": {"changed": replaced},
        "spared": report.spared(),
        "skipped_files": sorted(files.skipped),
        **({"backup_path": backup.path} if backup else {}),
    }


def _diffs(report: Report, summary: list[str], with_origins: bool) -> list[dict[str, str]]:
    heading = [{"prepared": "\n".join([*summary, ""])}] if len(report.written.entities) >= LARGE else []
    return [*report.review_diffs(), *heading, *report.entity_diffs(with_origins), *report.settings_diffs(with_origins)]


def _refuse_blank_guards(arguments: dict[str, Any]) -> list[str]:
    refuse_null_globs(arguments)
    refuse_null_rules(arguments)
    if "expect_plan" in arguments and not _PLAN_ID.fullmatch(str(arguments["expect_plan"]).strip()):
        raise SearchGuardError("expect_plan is blank, or is no plan's id. Give the plan_id of a run in check mode.")
    return []


APPLY = Operation(
    apply,
    {
        **INPUT_OPTIONS,
        "prune": {"type": "list", "elements": "str", "choices": list(KINDS)},
        "prune_match": {"type": "list", "elements": "str"},
        "update_password": {"type": "str", "choices": list(UPDATE_PASSWORD), "default": "always", "no_log": False},
        "include_config": {"type": "bool", "default": False},
        "allow_empty": {"type": "bool", "default": False},
        "restore": {"type": "bool", "default": False},
        "backup_dest": {"type": "path"},
        "expect_plan": {"type": "str"},
        **RESERVED_OPTION,
        **REVIEW_OPTIONS,
        **WRITE_RULES_OPTIONS,
        **LOCKOUT_OPTION,
    },
    INPUT_CONSTRAINTS,
    lasting_option="backup_dest",
    inspect_arguments=_refuse_blank_guards,
)
