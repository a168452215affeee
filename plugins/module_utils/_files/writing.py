# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Brings a folder of exported files up to date, and shows how without showing a secret."""

from __future__ import annotations

import os

from .._ansible.task import Result, Task
from .._base.destination import Destination, FileAccess, explaining, nearest_existing, require_writable_folder
from .._base.errors import SearchGuardError
from .._base.secrets import with_changes_marked
from .._base.yaml_reader import plain, read_yaml
from .._base.yaml_writer import portable, readable
from .._entities.diff import diff_of
from .._entities.fields import Values
from .exporting import ExportFile
from .reading import NO_HASHES


def write_files(task: Task, dest: str, files: list[ExportFile], access: FileAccess) -> Result:
    places = [Destination(os.path.join(dest, file.name), file.private, access, task.set_access) for file in files]
    contents = [(file.heading + portable(file.content)).encode() for file in files]
    for place, content in zip(places, contents):
        if place.content != content:
            place.require_replaceable()
            require_writable_folder(nearest_existing(dest))
    changed, diffs = [], []
    for file, place, content in zip(files, places, contents):
        if _bring_up_to_date(task, place, content):
            task.has_written = not task.check_mode
            changed.append(place.path)
            if task.diff:
                diffs.append(_diff(place.path, place.content, content, file))
        if NO_HASHES in file.heading and _has_hashes(place):
            task.warn(f"{place.path} loses its password hashes. To keep them, set include_hashes: true.")
    return {
        "changed": bool(changed),
        "files": [place.path for place in places],
        "changed_files": changed,
        "diff": diffs,
    }


def _bring_up_to_date(task: Task, place: Destination, content: bytes) -> bool:
    """Whether the file differed."""
    if place.content == content:
        return place.mend_access(task.check_mode)
    if not task.check_mode:
        with explaining(place.folder):
            os.makedirs(place.folder, exist_ok=True)
        place.write(content)
    return True


def _has_hashes(place: Destination) -> bool:
    return any(isinstance(user, dict) and user.get("hash") for user in _data(place.path, place.content).values())


def _diff(path: str, old: bytes | None, new: bytes, file: ExportFile) -> dict[str, str]:
    """Made from the files' data, since the old text may hold secrets anywhere, in comments too."""
    before, after = _data(path, old), _data(path, new)
    old_side, new_side = (
        {key: side[key] for key in side if before.get(key) != after.get(key)} for side in (before, after)
    )
    shown = file.mask(old_side), with_changes_marked(old_side, new_side, file.mask(old_side), file.mask(new_side))
    return diff_of(
        path, readable(shown[0]), readable(shown[1]) if any(shown) else "# only its layout or mode changes\n"
    )


def _data(path: str, content: bytes | None) -> Values:
    try:
        data = plain(read_yaml(path, content or b"").content)
    except SearchGuardError:
        return {}
    return data if isinstance(data, dict) else {}
