# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The server's configuration in the form that sgadmin, sgctl and sg_apply load."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, Callable, Iterator

from .._ansible.task import Task
from .._base.errors import SearchGuardError, listed
from .._base.releases import V6
from .._base.secrets import masked
from .._base.type_names import CLASSIC_DOCUMENT, META, VARIABLES
from .._entities.fields import Kind, Shape, Values
from .._entities.kinds import KINDS, USER
from .._entities.model import Stored
from .._entities.version6 import USERNAME
from .._reading.listing import read_types, warn_of_appearances
from .._settings import masking
from .._settings.document import Document
from .._settings.tables import FLX_DOCUMENTS
from .._stores.apis import Apis
from .._stores.document_selection import open_document, runs_on_sg_config
from .._stores.flx_config import FlxConfig
from .._stores.selection import open_store
from .._stores.store import Store
from .._stores.variables import stored_variables
from .reading import NO_DOCUMENT, NO_HASHES, NO_HIDDEN


def _masked_entities(content: Values) -> Values:
    # An entity's name is no sign of a secret.
    return {name: masked(entity) for name, entity in content.items()}


@dataclass
class ExportFile:
    name: str
    content: Values
    heading: str = ""
    private: bool = False
    # Makes its content fit to be shown.
    mask: Callable[[Values], Values] = _masked_entities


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


def settings_files(task: Task, types: list[str] | None, marks_absent: Callable[[str], bool]) -> Iterator[ExportFile]:
    """A document that does not exist gets a file that says so, if `marks_absent` holds for that file's name."""
    apis = Apis(task.cluster)
    names = _default_documents(apis) if types is None else [name for name in types if name not in (*KINDS, VARIABLES)]
    for name in names:
        document = open_document(apis, name, must_be_known=types is not None).document
        content = _with_sorted_keys(document.as_file())
        file_name = f"{name}.yml" if name == CLASSIC_DOCUMENT else f"sg_{name}.yml"
        if content or marks_absent(file_name):
            heading = "" if content else NO_DOCUMENT
            yield ExportFile(file_name, content, heading, True, partial(_masked_settings, document))


def variable_files(task: Task) -> Iterator[ExportFile]:
    task.cluster.require_config_api("Exporting the variables")
    content = _with_sorted_keys(stored_variables(task.cluster))
    _warn_of_broken_references(task, content)
    yield ExportFile(f"sg_{VARIABLES}.yml", content, private=True, mask=partial(masking.masked, None))


def _warn_of_broken_references(task: Task, variables: Values) -> None:
    """The server lets a variable go, or change, while it is in use."""
    config = FlxConfig(task.cluster)
    for name, used in config.variables_by_type().items():
        missing = used - variables.keys()
        if missing:
            task.warn(f"This backup cannot be restored: {name} uses the missing variables {listed(missing)}.")
        elif name in FLX_DOCUMENTS and config.objection_to(name, config.content(name)):
            task.warn(f"This backup cannot be restored: the server refuses its own {name}. Check {listed(used)}.")


def _default_documents(apis: Apis) -> list[str]:
    if not apis.cluster.has_config_api:
        return []
    return [*FLX_DOCUMENTS, *([CLASSIC_DOCUMENT] if runs_on_sg_config(apis) else [])]


def _masked_settings(document: Document, content: Values) -> Values:
    if document.name != CLASSIC_DOCUMENT:
        return dict(masking.masked(document.table, content))
    return {key: value if key == META else masking.masked(document.table, value) for key, value in content.items()}
