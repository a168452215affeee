# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The files and lists of sg_apply to one goal. It needs no server."""

from __future__ import annotations

from typing import Any, Iterator

from .._ansible.task import Task
from .._base.errors import SearchGuardError, listed
from .._base.releases import ALWAYS
from .._base.sources import read_sources
from .._entities.declare import Declaration
from .._entities.fields import Kind
from .._entities.kinds import KINDS
from .._entities.model import NO_PASSWORD, Desired, Origin
from .._plan.goal import Goal
from .layers import one_for_each_name
from .reading import Files

INPUT_OPTIONS = {
    "src": {"type": "list", "elements": "path"},
    "remote_src": {"type": "bool", "default": False},
    "allow_override": {"type": "bool", "default": False},
    **{plural: {"type": "list", "elements": "dict"} for plural in KINDS},
}
INPUT_CONSTRAINTS = {"required_one_of": [("src", *KINDS)]}
_BLANK_GLOBS = "prune_match is empty. Give the globs to prune, or write * for every undeclared name."


def read_files(task: Task) -> Files:
    files = Files(
        keep_password=task.params.get("update_password") == "on_create", allow_override=task.params["allow_override"]
    )
    for source in read_sources(task.params["src"] or ()) if task.files is None else task.files:
        files.read(source)
    has_any = files.declared or files.empty or files.settings or files.variables or files.unmanaged or files.problems
    if task.params["src"] and not has_any:
        files.problems.append(f"Found no file such as sg_roles.yml in {listed(task.params['src'])}. Check src.")
    elif files.empty_folders:
        # With pruning, what such a folder was meant to declare would be deleted.
        complaints = files.problems if task.params.get("prune") else files.warnings
        complaints.append(f"Found no file such as sg_roles.yml in {listed(files.empty_folders)}. Check src.")
    for warning in files.warnings:
        task.warn(warning)
    passwords = {one.credential.value for one in files.declared if one.credential and one.credential.key == "password"}
    task.secrets |= passwords
    return files


def declared_in(task: Task, files: Files) -> list[Desired]:
    """The entities of the files and of the task's lists. Their faults join `files.problems`."""
    return one_for_each_name([*files.declared, *_listed(task, files)], files.allow_override, files.problems)


def goal_of(task: Task, files: Files) -> Goal:
    problems = files.problems
    declared = declared_in(task, files)
    if task.params["restore"]:
        _mark_as_restored(files)
    prune = [kind for plural, kind in KINDS.items() if plural in (task.params["prune"] or ())]
    globs = [glob for glob in task.params["prune_match"] or () if glob.strip()]
    if globs and not prune:
        problems.append("prune_match does nothing without prune. List the types to prune.")
    if prune and task.params["prune_match"] is not None and not globs:
        problems.append(_BLANK_GLOBS)
    sweeping = {} if files.has_unreadable else dict(_sweeping_prunes(task, prune, files, declared))
    problems += [sweeping.pop(kind) for kind in prune if kind in sweeping and kind.span == ALWAYS]
    if problems:
        # What is faulty cannot be planned. The rest is, so that its problems are reported too.
        declared, prune = [one for one in declared if not one.faulty], []
    return Goal(
        declared,
        prune,
        globs,
        is_bulk=True,
        problems=problems,
        problems_by_kind=sweeping,
        spare_hidden=files.without_hidden,
        allow_reserved=task.params["allow_reserved"],
    )


def _mark_as_restored(files: Files) -> None:
    for desired in files.declared:
        desired.restored = True
    # In a backup with hashes, a user without one had no password.
    users = [desired for desired in files.declared if desired.kind.has_password]
    if any(user.credential and user.credential.key == "hash" for user in users):
        for user in users:
            user.credential = user.credential or NO_PASSWORD


def _sweeping_prunes(
    task: Task, prune: list[Kind], files: Files, declared: list[Desired]
) -> Iterator[tuple[Kind, str]]:
    for kind in prune:
        way_out = f"Take {kind.plural} out of prune"
        if kind in files.empty:
            if not task.params["allow_empty"]:
                yield kind, f"{files.empty[kind]} is empty, so prune is refused. {way_out}, or set allow_empty: true."
        elif not any(one.kind is kind and not (one.absent or one.implied) for one in declared):
            yield kind, f"No {kind.label} is declared, so prune would delete them all. {way_out}."


def _listed(task: Task, files: Files) -> Iterator[Desired]:
    for plural, kind in KINDS.items():
        for number, item in enumerate(task.params[plural] or (), 1):
            origin = Origin(f"{plural}, item {number}", layer=files.layers + number)
            name = item.get("name")
            if isinstance(name, bool) or not isinstance(name, (str, int)):
                files.problems.append(f"{origin.at()}: name is missing, or is not text and needs quotes.")
                continue
            desired = Desired(kind, str(name), whole=True, keep_password=files.keep_password, origin=origin)
            yield Declaration(desired, files.problems).from_item(item)


def refuse_null_globs(arguments: dict[str, Any]) -> None:
    if arguments.get("prune") and arguments.get("prune_match", "*") is None:
        raise SearchGuardError(_BLANK_GLOBS)
