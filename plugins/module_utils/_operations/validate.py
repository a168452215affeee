# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_validate: what sg_apply would say of its input, as far as that needs no server."""

from __future__ import annotations

import re

from .._ansible.task import Operation, Result, Task
from .._base.errors import SearchGuardError, raise_problems
from .._base.releases import FLX, V6, V7, Release, release_name
from .._base.type_names import CLASSIC_DOCUMENT
from .._checks.all_checks import run_every_check
from .._entities.fields import Values
from .._entities.kinds import KINDS
from .._files.goal import INPUT_CONSTRAINTS, INPUT_OPTIONS, declared_in, read_files
from .._files.reading import SettingsFile
from .._files.settings_files import VERSION6_ROOT, content_of, root_of
from .._plan.goal import Goal, Guards
from .._plan.plan import make_plan
from .._schema.documents import faults_of, table_of
from .._schema.values import typed
from .._settings.nested_data import nested
from .._snapshot.from_files import snapshot_of_files
from .._snapshot.snapshot import Snapshot

_RELEASE = re.compile(r"(6|7|flx)(?:[ ._-]([0-9]{1,2})(?:\.([0-9]{1,2}))?(?:\.[0-9]+)?)?", re.IGNORECASE)
_GENERATIONS = {"6": V6, "7": V7, "flx": FLX}
_LATEST = 99


def _validate(task: Task) -> Result:
    release, title = _release(task.params["release"])
    files = read_files(task)
    declared = declared_in(task, files)
    seen: set[str] = set()
    for settings in files.settings:
        try:
            content = content_of(task, settings, seen)
            if content:
                seen.add(settings.document)
                _check_settings(task, settings, content, snapshot_of_files(release, title))
        except SearchGuardError as error:
            files.problems.append(settings.problem(error))
    goal = Goal([one for one in declared if not one.faulty], is_bulk=True, problems=files.problems)
    kinds = {one.kind for one in declared} | files.empty.keys()
    before = snapshot_of_files(release, title, {kind: [one.name for one in goal.by_kind[kind]] for kind in kinds})
    findings = run_every_check(make_plan(before, goal, Guards()))
    task.warn(*findings.warnings)
    findings.raise_if_refused()
    if task.params["fail_on_warnings"]:
        raise_problems(task.warnings)
    counts = {plural: sum(one.kind is kind and not one.implied for one in declared) for plural, kind in KINDS.items()}
    return {"counts": counts, "skipped_files": sorted(files.skipped), "problems": []}


def _release(text: str | None) -> tuple[Release, str]:
    """With its name for messages."""
    if text is None:
        return (), "The server"
    found = _RELEASE.fullmatch(text.strip())
    if not found:
        raise SearchGuardError(f"release '{text}' is not known. Write it like 6, 7.53, flx.1.6 or flx.4.")
    named: Release = (_GENERATIONS[found[1].lower()], *(int(part) for part in found.groups()[1:] if part))
    # flx.1 is the last FLX 1.
    return (*named, _LATEST) if len(named) == 2 else named, release_name(named)


def _check_settings(task: Task, settings: SettingsFile, content: Values, cluster: Snapshot) -> None:
    path, is_classic = settings.source.path, settings.document == CLASSIC_DOCUMENT
    if cluster.generation and is_classic == (cluster.generation == FLX):
        task.warn(f"{path} would not be applied: {cluster.describe()} has no such document.")
        return
    # Without a release, the file tells its generation.
    generation = cluster.generation or (FLX if not is_classic else V6 if VERSION6_ROOT in content else V7)
    server = cluster if cluster.generation else snapshot_of_files((generation,))
    if is_classic:
        content = root_of(content, generation)
        content = nested(content) if generation == V6 else content
    content = typed(table_of(settings.document, generation), content)
    faults = list(faults_of(settings.document, content, generation, server))
    for fault in (fault for fault in faults if not fault.is_fatal):
        task.warn(f"{path}: {fault.text}")
    if any(fault.is_fatal for fault in faults):
        raise SearchGuardError(" ".join(fault.text for fault in faults if fault.is_fatal))


VALIDATE = Operation(
    _validate,
    {**INPUT_OPTIONS, "release": {"type": "str"}, "fail_on_warnings": {"type": "bool", "default": False}},
    INPUT_CONSTRAINTS,
    needs_server=False,
)
