# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_apply: one goal for the entities, and the settings files beside it."""

from __future__ import annotations

from typing import Any

from .._ansible.options import LOCKOUT_OPTION, RESERVED_OPTION, REVIEW_OPTIONS, RULES_OPTIONS
from .._ansible.task import Operation, Result, Task
from .._base.collector import collector_paused
from .._base.errors import RehearsalAccepted, SearchGuardError, raise_problems
from .._base.type_names import CLASSIC_DOCUMENT, CONFIG, VARIABLES
from .._engine.converge import converge
from .._engine.report import Report
from .._entities.declare import UPDATE_PASSWORD
from .._entities.diff import diff_of
from .._entities.fields import Kind
from .._entities.kinds import KINDS
from .._entities.summary import LARGE, summary_lines
from .._files.backup import Backup
from .._files.goal import INPUT_CONSTRAINTS, INPUT_OPTIONS, goal_of, read_files, refuse_null_globs
from .._files.reading import Files
from .._files.settings_files import SettingsFiles
from .._files.variables import VariablesFile
from .._plan.goal import Goal
from .._server.readiness import MayBeEmpty


def apply(task: Task) -> Result:
    with collector_paused():
        files = read_files(task)
        if task.params["restore"]:
            task.params = {**task.params, **_restoring(task, files)}
        goal = goal_of(task, files)
        backup = None if task.params["backup_dest"] is None else Backup(task, task.params["backup_dest"])
        settings, variables = SettingsFiles(task, files), VariablesFile(task, files)
        task.may_be_empty = MayBeEmpty.ANYWHERE if task.params["include_config"] else MayBeEmpty.ON_FLX
        try:
            variables.check(goal.declared, settings.read())
            settings.check()
        except RehearsalAccepted:
            raise
        except SearchGuardError:
            # Faults in the input are worth hearing of, even while the server is out of reach.
            raise_problems(goal.problems)
            raise
        for name, content in settings.about_to_change.items():
            goal.new_settings[CONFIG if name == CLASSIC_DOCUMENT else name] = content
        return _converge(task, goal, settings, variables, backup, files.skipped)


def _restoring(task: Task, files: Files) -> dict[str, Any]:
    """The options that make each type with a file exactly what the file says."""
    if not task.params["src"] or task.params["prune"]:
        raise SearchGuardError(
            "restore needs src, the folder of one backup, and takes no prune: its files decide that."
        )
    return {
        "prune": [kind.plural for kind in files.kinds],
        "allow_empty": True,
        "allow_reserved": True,
        "include_config": any(file.document == CLASSIC_DOCUMENT for file in files.settings),
    }


def _converge(
    task: Task, goal: Goal, settings: SettingsFiles, variables: VariablesFile, backup: Backup | None, skipped: list[str]
) -> Result:
    def prepare(kinds: set[Kind]) -> None:
        if backup:
            others = [*settings.about_to_change, *([VARIABLES] if variables.about_to_change else [])]
            backup.save([*(kind.plural for kind in kinds), *others])
        # First, since entities and settings may refer to them.
        variables.apply()

    def outcome() -> Result:
        replaced = [*([VARIABLES] if variables.changed else []), *(edit.document for edit in settings.edits)]
        return {
            "summary": summary_lines(report.entities, replaced, report.reloaded),
            **report.names_by_verb(),
            "settings": {"changed": replaced},
            "spared": report.spared(),
            "skipped_files": sorted(skipped),
            **({"backup_path": backup.path} if backup else {}),
        }

    report = Report()
    try:
        converge(task, goal, report, lambda plan: prepare(set(plan.changes)))
        prepare(set())
        settings.apply()
    except SearchGuardError as error:
        raise SearchGuardError(str(error), **error.result, **outcome()) from None
    result: Result = {
        "changed": report.has_changed or bool(settings.edits or variables.changed),
        **outcome(),
        **report.details,
    }
    heading = [{"prepared": "\n".join([*result["summary"], ""])}] if len(report.entities) >= LARGE else []
    details = (report.entity_diffs() if task.diff else []) + [edit.diff() for edit in settings.edits]
    details += [diff_of(f"variable '{name}'", "", "value: (changed)\n") for name in variables.changed]
    return {**result, "diff": [*report.review_diffs(), *heading, *details]}


def _refuse_nulls(arguments: dict[str, Any]) -> list[str]:
    refuse_null_globs(arguments)
    if arguments.get("access_rules", []) is None:
        raise SearchGuardError("access_rules is null, so nothing would be checked. Give the rules, or [] for none.")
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
        **RESERVED_OPTION,
        **REVIEW_OPTIONS,
        **RULES_OPTIONS,
        **LOCKOUT_OPTION,
    },
    INPUT_CONSTRAINTS,
    inspect_arguments=_refuse_nulls,
)
