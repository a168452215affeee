# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_export: the server's configuration as the files that sgadmin, sgctl and sg_apply load."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Iterator

from .._base.destination import Access, Destination, explaining, require_writable_folder
from .._base.errors import SearchGuardError
from .._base.releases import V6
from .._base.secrets import masked_pair
from .._base.yaml_reader import plain, read_yaml
from .._base.yaml_writer import portable, readable
from .._engine.task import Operation, Result, Task
from .._entities.diff import diff_of
from .._entities.fields import Kind, Shape, Values
from .._entities.kinds import KINDS, USER
from .._entities.model import Stored
from .._entities.version6 import USERNAME
from .._operations.info import read_types, warn_of_appearances
from .._settings.document import CLASSIC_DOCUMENT, FLX_DOCUMENTS, open_document
from .._stores.selection import open_store
from .._stores.store import Store
from .reading import META

NO_HASHES = (
    "# WARNING: this file has no password hashes. Uploading it with sgadmin or sgctl would erase every password.\n"
    "# sg_apply keeps them.\n"
)


@dataclass
class ExportFile:
    name: str
    content: Values
    heading: str = ""
    private: bool = False
    has_entities: bool = True


def export(task: Task) -> Result:
    dest = task.params["dest"]
    if not dest.strip():
        raise SearchGuardError("dest is empty. Name the folder to write to.")
    files = [*_entity_files(task), *_settings_files(task)]
    access = Access(*(task.params[name] for name in Access._fields))
    places = [Destination(os.path.join(dest, file.name), file.private, access, task.set_access) for file in files]
    contents = [(file.heading + portable(file.content)).encode() for file in files]
    for place, content in zip(places, contents):
        if place.content != content:
            place.require_replaceable()
            require_writable_folder(_nearest_existing(dest))
    changed, diffs = [], []
    for file, place, content in zip(files, places, contents):
        if _bring_up_to_date(task, place, content):
            task.has_written = not task.check_mode
            changed.append(place.path)
            if task.diff:
                diffs.append(_diff(place.path, place.content, content, file))
        if file.heading == NO_HASHES and _has_hashes(place):
            task.warn(f"{place.path} loses its password hashes. To keep them, set include_hashes: true.")
    return {
        "changed": bool(changed),
        "files": [place.path for place in places],
        "changed_files": changed,
        "diff": diffs,
    }


def _nearest_existing(folder: str) -> str:
    folder = os.path.abspath(folder)
    return folder if os.path.lexists(folder) else _nearest_existing(os.path.dirname(folder))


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


def _entity_files(task: Task) -> Iterator[ExportFile]:
    store = open_store(task.cluster)
    types = task.params["types"]

    def read(kind: Kind) -> dict[str, Stored]:
        shown = store.read(kind)
        verbatim = store.read_verbatim(kind)
        if verbatim is None and kind is USER and task.params["include_hashes"]:
            raise SearchGuardError(
                "include_hashes needs the admin certificate (client_cert and client_key), "
                "and config_index where Search Guard's index has another name."
            )
        return shown if verbatim is None else verbatim

    for kind, entities in read_types(None if types is None else [name for name in types if name in KINDS], read):
        warn_of_appearances(task, kind, entities)
        with_hashes = kind.has_password and task.params["include_hashes"]
        content = {} if task.cluster.generation == V6 else {META: {"type": kind.api_name, "config_version": 2}}
        for name, stored in sorted(entities.items()):
            if not stored.static:
                content[stored.key] = _entry(store, kind, name, stored, with_hashes)
        heading = NO_HASHES if kind.has_password and not with_hashes else ""
        yield ExportFile(f"{kind.file_name}.yml", content, heading, private=with_hashes)


def _entry(store: Store, kind: Kind, name: str, stored: Stored, with_hashes: bool) -> Values:
    entry = {"hash": stored.raw["hash"]} if with_hashes and stored.raw.get("hash") else {}
    if stored.key != name:
        entry[USERNAME] = name
    values = _in_table_order(kind.by_name, stored.values)
    # Version 6 forgets an entity that has no key.
    if not values and not entry and store.cluster.generation == V6:
        values = {kind.one_of[0]: []}
    return {**entry, **store.encode(kind, values)}


def _in_table_order(fields: dict[str, Any], values: Values) -> Values:
    ordered = {}
    for name in (*(name for name in fields if name in values), *sorted(values.keys() - fields.keys())):
        shape = fields[name].shape if name in fields else None
        if shape is Shape.ENTRIES:
            ordered[name] = [_in_table_order(fields[name].by_name, entry) for entry in values[name]]
        else:
            ordered[name] = _with_sorted_keys(values[name])
    return ordered


def _with_sorted_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_sorted_keys(value[key]) for key in sorted(value) if value[key] is not None}
    return [_with_sorted_keys(member) for member in value] if isinstance(value, list) else value


def _settings_files(task: Task) -> Iterator[ExportFile]:
    types = task.params["types"]
    by_default = FLX_DOCUMENTS if task.cluster.has_config_api else ()
    for name in by_default if types is None else [name for name in types if name not in KINDS]:
        content = _with_sorted_keys(open_document(task.cluster, name, must_be_known=types is not None).as_file())
        if content:
            file_name = name if name == CLASSIC_DOCUMENT else f"sg_{name}"
            yield ExportFile(f"{file_name}.yml", content, private=True, has_entities=False)


def _diff(path: str, old: bytes | None, new: bytes, file: ExportFile) -> dict[str, str]:
    """Made from the files' data, since the old text may hold secrets anywhere, in comments too."""
    before, after = _data(path, old), _data(path, new)
    shown: tuple[Values, Values] = ({}, {})
    for key in {**before, **after}:
        if before.get(key) != after.get(key):
            # An entity's name is no sign of a secret.
            label = "entity" if file.has_entities else key
            for side, data, value in zip(shown, (before, after), masked_pair(before.get(key), after.get(key), label)):
                if key in data:
                    side[key] = value
    return diff_of(
        path, readable(shown[0]), readable(shown[1]) if any(shown) else "# only its layout or mode changes\n"
    )


def _data(path: str, content: bytes | None) -> Values:
    try:
        data = plain(read_yaml(path, content or b"").content)
    except SearchGuardError:
        return {}
    return data if isinstance(data, dict) else {}


EXPORT = Operation(
    export,
    {
        "dest": {"type": "path", "required": True},
        "types": {"type": "list", "elements": "str", "choices": [*KINDS, CLASSIC_DOCUMENT, *FLX_DOCUMENTS]},
        "include_hashes": {"type": "bool", "default": False},
        "owner": {"type": "str"},
        "group": {"type": "str"},
        "mode": {"type": "raw"},
    },
    access_options=Access._fields,
)
