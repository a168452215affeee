# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_validate: what sg_apply would say of its input, as far as that needs no server."""

from __future__ import annotations

import re
from typing import Iterator

from .._ansible.task import Operation, Result, Task
from .._base.errors import SearchGuardError, raise_problems
from .._base.releases import FLX, V6, V7, Release, release_name
from .._base.type_names import CLASSIC_DOCUMENT
from .._checks.all_checks import run_every_check
from .._entities.fields import Values
from .._entities.kinds import KINDS, MAPPING, USER
from .._entities.model import Desired
from .._files.goal import INPUT_CONSTRAINTS, INPUT_OPTIONS, declared_in, read_files
from .._files.reading import Files, SettingsFile
from .._files.settings_files import content_of, replacing
from .._plan.goal import DesiredDocument, Goal, Guards
from .._plan.plan import Writes, make_plan
from .._settings.classic_document import ClassicDocument, root_key_of
from .._settings.document import Document
from .._settings.flx_document import FlxDocument
from .._snapshot.from_files import snapshot_of_files

_RELEASE = re.compile(r"(6|7|flx)(?:[ ._-]([0-9]{1,2})(?:\.([0-9]{1,2}))?(?:\.[0-9]+)?)?", re.IGNORECASE)
_GENERATIONS = {"6": V6, "7": V7, "flx": FLX}
_LATEST = 99


def _validate(task: Task) -> Result:
    release, title = _release(task.params["release"])
    files = read_files(task)
    declared = declared_in(task, files)
    documents, blanks = _documents(task, files, release, title)
    sound = [one for one in declared if not one.faulty]
    goal = Goal(sound, is_bulk=True, problems=files.problems, documents=documents)
    kinds = {one.kind for one in declared} | files.empty.keys()
    names = {kind: [one.name for one in goal.by_kind[kind]] for kind in kinds}
    before = snapshot_of_files(release, title, names, blanks)
    findings = run_every_check(make_plan(before, goal, Guards(), Writes()))
    task.warn(*findings.warnings)
    findings.raise_if_refused()
    if task.params["fail_on_warnings"]:
        raise_problems(task.warnings)
    counts = {plural: sum(one.kind is kind and not one.implied for one in declared) for plural, kind in KINDS.items()}
    result = {"counts": counts, "skipped_files": sorted(files.skipped), "problems": []}
    user = task.params["find_user"]
    return result if user is None else {**result, "user_found_in": list(_places_of(user, declared))}


def _places_of(user: str, declared: list[Desired]) -> Iterator[str]:
    for desired in declared:
        is_account = desired.kind is USER and desired.name == user
        is_member = desired.kind is MAPPING and user in desired.values.get("users", ())
        if (is_account or is_member) and desired.origin and not desired.absent and desired.members != "remove":
            yield f"{desired.kind.title(desired.name)} in {desired.origin.at()}"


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


def _documents(task: Task, files: Files, release: Release, title: str) -> tuple[list[DesiredDocument], list[Document]]:
    """The desired documents, and an empty one for each to be planned against."""
    documents: list[DesiredDocument] = []
    blanks: list[Document] = []
    for file in files.settings:
        is_classic = file.document == CLASSIC_DOCUMENT
        try:
            content = content_of(task, file, documents)
            if content and release and is_classic == (release[0] == FLX):
                task.warn(f"{file.source.path} would not be applied: {title} has no such document.")
            elif content:
                generation = release[0] if release else _generation_of(file, content)
                documents.append(replacing(file, content, generation))
                blanks.append(ClassicDocument(generation, {}) if is_classic else FlxDocument(file.document, {}))
        except SearchGuardError as error:
            files.problems.append(file.problem(error))
    return documents, blanks


def _generation_of(file: SettingsFile, content: Values) -> int:
    if file.document != CLASSIC_DOCUMENT:
        return FLX
    return V6 if root_key_of(V6) in content else V7


VALIDATE = Operation(
    _validate,
    {
        **INPUT_OPTIONS,
        "release": {"type": "str"},
        "find_user": {"type": "str"},
        "fail_on_warnings": {"type": "bool", "default": False},
    },
    INPUT_CONSTRAINTS,
    needs_server=False,
)
