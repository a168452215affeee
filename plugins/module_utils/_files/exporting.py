# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The server's configuration in the form that sgadmin, sgctl and sg_apply load."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Iterator

from .._base.errors import SearchGuardError
from .._base.releases import V6
from .._engine.listing import read_types, warn_of_appearances
from .._engine.task import Task
from .._entities.fields import Kind, Shape, Values
from .._entities.kinds import KINDS, USER
from .._entities.model import Stored
from .._entities.version6 import USERNAME
from .._server.config_index import META
from .._settings.document import CLASSIC_DOCUMENT, FLX_DOCUMENTS
from .._settings.selection import open_document, verbatim
from .._stores.selection import open_store
from .._stores.store import Store
from .reading import NO_HIDDEN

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


def entity_files(task: Task, types: list[str] | None, include_hashes: bool) -> Iterator[ExportFile]:
    """Without `types`, every type that the server has."""
    store = open_store(task.cluster)
    without_hidden: set[Kind] = set()

    def read(kind: Kind) -> dict[str, Stored]:
        shown = store.read(kind)
        kept = store.read_verbatim(kind)
        if kept is None and kind is USER and include_hashes:
            raise SearchGuardError(
                "include_hashes needs the admin certificate (client_cert and client_key), "
                "and config_index where Search Guard's index has another name."
            )
        if kept is None and "hidden" in kind.by_name:
            without_hidden.add(kind)
        return shown if kept is None else kept

    for kind, entities in read_types(None if types is None else [name for name in types if name in KINDS], read):
        warn_of_appearances(task, kind, entities)
        with_hashes = kind.has_password and include_hashes
        content = {} if task.cluster.generation == V6 else {META: {"type": kind.api_name, "config_version": 2}}
        for name, stored in sorted(entities.items()):
            if not stored.static:
                content[stored.key] = _entry(store, kind, name, stored, with_hashes)
        heading = NO_HASHES if kind.has_password and not with_hashes else ""
        heading += NO_HIDDEN if kind in without_hidden else ""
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


def settings_files(task: Task, types: list[str] | None) -> Iterator[ExportFile]:
    by_default = FLX_DOCUMENTS if task.cluster.has_config_api else ()
    for name in by_default if types is None else [name for name in types if name not in KINDS]:
        document = verbatim(open_document(task.cluster, name, must_be_known=types is not None))
        content = _with_sorted_keys(document.as_file())
        if content:
            file_name = name if name == CLASSIC_DOCUMENT else f"sg_{name}"
            yield ExportFile(f"{file_name}.yml", content, private=True, has_entities=False)
