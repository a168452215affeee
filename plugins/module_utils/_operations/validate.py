# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_validate: what sg_apply would say of its input, as far as that needs no server."""

from __future__ import annotations

import re

from .._ansible.task import Operation, Result, Task
from .._base.errors import SearchGuardError, raise_problems
from .._base.releases import FLX, V6, V7, Release, release_name
from .._engine.credentials import Credentials
from .._engine.planning import Goal, Planning
from .._entities.fields import Values
from .._entities.kinds import KINDS
from .._files.goal import INPUT_CONSTRAINTS, INPUT_OPTIONS, declared_in, read_files
from .._files.imagined import ImaginedCluster, ImaginedStore
from .._files.reading import SettingsFile
from .._files.settings_files import VERSION6_ROOT, content_of, root_of
from .._schema.documents import CLASSIC_DOCUMENT, faults_of, table_of
from .._schema.values import typed
from .._settings.nested_data import nested

_RELEASE = re.compile(r"(6|7|flx)(?:[ ._-]([0-9]{1,2})(?:\.([0-9]{1,2}))?(?:\.[0-9]+)?)?", re.IGNORECASE)
_GENERATIONS = {"6": V6, "7": V7, "flx": FLX}
_LATEST = 99


def _validate(task: Task) -> Result:
    cluster = _cluster(task.params["release"])
    files = read_files(task)
    declared = declared_in(task, files)
    seen: set[str] = set()
    for settings in files.settings:
        try:
            content = content_of(task, settings, seen)
            if content:
                seen.add(settings.document)
                _check_settings(task, settings, content, cluster)
        except SearchGuardError as error:
            files.problems.append(settings.problem(error))
    store = ImaginedStore(cluster, {one.kind for one in declared} | set(files.empty))
    goal = Goal([one for one in declared if not one.faulty], is_bulk=True, problems=files.problems)
    planning = Planning(store, goal, Credentials())
    try:
        planning.run(settled=set())
    finally:
        for warning in planning.warnings.texts():
            task.warn(warning)
    if task.params["fail_on_warnings"]:
        raise_problems(task.warnings)
    counts = {plural: sum(one.kind is kind and not one.implied for one in declared) for plural, kind in KINDS.items()}
    return {"counts": counts, "skipped_files": sorted(files.skipped), "problems": []}


def _cluster(text: str | None) -> ImaginedCluster:
    if text is None:
        return ImaginedCluster(None, "The server")
    found = _RELEASE.fullmatch(text.strip())
    if not found:
        raise SearchGuardError(f"release '{text}' is not known. Write it like 6, 7.53, flx.1.6 or flx.4.")
    named: Release = (_GENERATIONS[found[1].lower()], *(int(part) for part in found.groups()[1:] if part))
    # flx.1 is the last FLX 1.
    return ImaginedCluster((*named, _LATEST) if len(named) == 2 else named, release_name(named))


def _check_settings(task: Task, settings: SettingsFile, content: Values, cluster: ImaginedCluster) -> None:
    path, is_classic = settings.source.path, settings.document == CLASSIC_DOCUMENT
    if cluster.generation and is_classic == (cluster.generation == FLX):
        task.warn(f"{path} would not be applied: {cluster.describe()} has no such document.")
        return
    # Without a release, the file tells its generation.
    generation = cluster.generation or (FLX if not is_classic else V6 if VERSION6_ROOT in content else V7)
    server = cluster if cluster.generation else ImaginedCluster((generation,), "")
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
