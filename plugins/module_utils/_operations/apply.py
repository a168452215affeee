# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_apply: one goal for the entities, and the settings files beside it."""

from __future__ import annotations

import contextlib
import gc
from typing import Any, Iterator

from .._base.errors import NoAnswer, RehearsalAccepted, SearchGuardError, listed, raise_problems
from .._base.releases import FLX
from .._base.secrets import register, secrets_in
from .._engine.converge import Convergence
from .._engine.lockout import LOCKOUT_OPTION
from .._engine.planning import Goal
from .._engine.task import Operation, Result, Task
from .._entities.declare import UPDATE_PASSWORD
from .._entities.fields import Values
from .._entities.kinds import KINDS
from .._entities.summary import LARGE, summary_lines
from .._files.goal import goal_of, read_files, refuse_null_globs
from .._files.reading import Files, SettingsFile
from .._settings.editing import Edit, edit_document

_HOW_TO_APPLY = {
    "config": "Give what is under 'dynamic' to sg_settings, with replace: true. For FLX, split it with sgctl first",
    "config_vars": "Set each variable with sg_config_var",
    "authc_transport": "Upload it with sgctl",
}


def apply(task: Task) -> Result:
    with _without_garbage_collection():
        files = read_files(task)
        goal = goal_of(task, files)
        task.may_be_empty = True
        try:
            documents = _documents(task, files, goal)
        except RehearsalAccepted:
            raise
        except SearchGuardError:
            # Faults in the input are worth hearing of, even while the server is out of reach.
            raise_problems(goal.problems)
            raise
        return _converge(task, goal, documents, files.skipped)


@contextlib.contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Thousands of entities make many containers and no cycles, so collecting would only cost time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _documents(task: Task, files: Files, goal: Goal) -> dict[str, Values]:
    """The settings to replace, which the server has checked. Other servers skip these files."""
    cluster = task.cluster
    for type_name, path in files.unmanaged.items():
        task.warn(f"{path} is not applied. {_HOW_TO_APPLY[type_name]}.")
    if not cluster.has_config_api:
        paths = [settings.source.path for settings in files.settings]
        files.skipped += paths
        if paths:
            need = "the admin certificate" if cluster.generation == FLX else "FLX"
            task.warn(f"These files need {need}, so they were not applied: {listed(paths)}.")
        return {}
    documents: dict[str, Values] = {}
    for settings in files.settings:
        try:
            _add_document(task, files, settings, documents)
        except (NoAnswer, RehearsalAccepted):
            raise
        except SearchGuardError as error:
            path = settings.source.path
            goal.problems.append(str(error) if str(error).startswith(path) else f"{path}: {error}")
    return documents


def _add_document(task: Task, files: Files, settings: SettingsFile, documents: dict[str, Values]) -> None:
    content = settings.read(task.warn)
    secrets = set(secrets_in(content))
    task.secrets |= secrets
    register(secrets)
    if settings.document in documents:
        raise SearchGuardError(f"another file also holds {settings.document}. Keep one of the two.")
    if not content:
        # Uploaded, a file of comments would wipe the document.
        files.skipped.append(settings.source.path)
        return
    documents[settings.document] = content
    _replace(task, settings.document, content, check_mode=True)


def _replace(task: Task, name: str, content: Values, check_mode: bool = False) -> Edit:
    return edit_document(task, name, lambda _unused: content, check_mode)


def _converge(task: Task, goal: Goal, documents: dict[str, Values], skipped: list[str]) -> Result:
    convergence = Convergence(task, goal)
    edits: list[Edit] = []

    def outcome() -> dict[str, Any]:
        replaced = [edit.document for edit in edits]
        return {
            "summary": summary_lines(convergence.done, replaced),
            **convergence.names_by_verb(),
            "settings": {"changed": replaced},
            "skipped_files": sorted(skipped),
        }

    try:
        convergence.run()
        # The login methods go last: what they rely on is then in place.
        for name in sorted(documents, key=lambda name: name == "authc"):
            edit = _replace(task, name, documents[name])
            if edit.changed:
                edits.append(edit)
    except SearchGuardError as error:
        raise SearchGuardError(str(error), **error.result, **outcome()) from None
    result: Result = {"changed": bool(convergence.done or edits), **outcome()}
    heading = [{"prepared": "\n".join([*result["summary"], ""])}] if len(convergence.done) >= LARGE else []
    return {**result, "diff": heading + convergence.diffs() + [edit.diff() for edit in edits]}


APPLY = Operation(
    apply,
    {
        "src": {"type": "list", "elements": "path"},
        "remote_src": {"type": "bool", "default": False},
        **{plural: {"type": "list", "elements": "dict"} for plural in KINDS},
        "prune": {"type": "list", "elements": "str", "choices": list(KINDS)},
        "prune_match": {"type": "list", "elements": "str"},
        "update_password": {"type": "str", "choices": list(UPDATE_PASSWORD), "default": "always", "no_log": False},
        **LOCKOUT_OPTION,
    },
    {"required_one_of": [("src", *KINDS)]},
    refuse_nulls=refuse_null_globs,
)
