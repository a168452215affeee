# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_*.yml files to declared entities and settings documents."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from typing import Any, Callable, Iterator

from .._base.errors import SearchGuardError
from .._base.sources import Source
from .._base.type_names import CLASSIC_DOCUMENT, CONFIG, META, VARIABLES
from .._base.yaml_reader import Lined, plain, read_yaml
from .._entities import version6
from .._entities.declare import Declaration
from .._entities.fields import Kind, Values
from .._entities.kinds import ACTION_GROUP, KINDS, TENANT
from .._entities.model import Desired, Origin
from .._entities.references import references
from .._settings.tables import FLX_DOCUMENTS

_KINDS_BY_API_NAME = {kind.api_name: kind for kind in KINDS.values()}
_SETTINGS = (*FLX_DOCUMENTS, CONFIG)
_UNMANAGED = "authc_transport"
_TYPE_NAMES = (*_KINDS_BY_API_NAME, *_SETTINGS, VARIABLES, _UNMANAGED)
NO_DOCUMENT = "# This document did not exist. Restoring this file empties it.\n"
NO_HASHES = (
    "# WARNING: this file has no password hashes. Uploading it with sgadmin or sgctl would erase every password.\n"
    "# sg_apply keeps them.\n"
)
NO_HIDDEN = "# Exported without the admin certificate, so hidden entities are missing.\n"
_NAME_IT = f"Name it like sg_roles.yml, or add {META}."
_MISNAMED = re.compile(r"(roles?|mappings?|users|groups|tenants|blocks|authc|authz|sg.config)(?![a-z]).*\.ya?ml$", re.I)
_HEADER = re.compile(r"\s*(?:---\s*)?# *sg_(\w+)(?:\s+v:|\s+cluster:|\s+etag:|[ \t]*\r?\n)")


@dataclass
class SettingsFile:
    """Parsed only when the server turns out to have such a document."""

    document: str
    source: Source

    def read(self, warn: Callable[[str], None]) -> Values:
        file = read_yaml(self.source.path, self.source.content or b"")
        content = file.content or {}
        if file.problems or not isinstance(content, dict):
            raise SearchGuardError(" ".join(file.problems) or f"{self.source.path}: the file must hold a mapping.")
        for warning in file.warnings:
            warn(warning)
        return {key: plain(value, words=True) for key, value in content.items() if key != META}

    @property
    def has_settings(self) -> bool:
        try:
            return bool(self.read(lambda _warning: None))
        except SearchGuardError:
            # That is reported when it is applied.
            return True

    @property
    def says_absent(self) -> bool:
        return NO_DOCUMENT.strip().encode() in (self.source.content or b"")

    def problem(self, error: SearchGuardError) -> str:
        path = self.source.path
        return str(error) if str(error).startswith(path) else f"{path}: {error}"


@dataclass
class Files:
    keep_password: bool = False
    allow_override: bool = False
    declared: list[Desired] = field(default_factory=list)
    settings: list[SettingsFile] = field(default_factory=list)
    variables: SettingsFile | None = None
    skipped: list[str] = field(default_factory=list)
    # The types that have a file without entities, each with that file.
    empty: dict[Kind, str] = field(default_factory=dict)
    # Search Guard's files that hold nothing at all, not even a comment.
    blank: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    has_unreadable: bool = False
    # How many folders and files src has.
    layers: int = 0
    # The types whose file cannot have their hidden entities.
    without_hidden: set[Kind] = field(default_factory=set)
    # The folders in which nothing is named like a file of Search Guard's.
    empty_folders: list[str] = field(default_factory=list)
    # Search Guard's own files that this module never applies, by their types.
    unmanaged: dict[str, str] = field(default_factory=dict)

    @property
    def kinds(self) -> set[Kind]:
        """The types that have a file."""
        return {one.kind for one in self.declared if not one.implied} | self.empty.keys()

    def read(self, source: Source) -> None:
        self.layers = source.layer + 1
        try:
            self._read(source)
        except SearchGuardError as error:
            self.problems.append(str(error))
            self.has_unreadable = True

    def _read(self, source: Source) -> None:
        path = source.path
        type_name = type_in_name(path)
        content, lacks_hidden = None, False
        if source.content is not None and type_name not in (*_SETTINGS, VARIABLES, _UNMANAGED):
            file = read_yaml(path, source.content)
            content, lacks_hidden = file.content, NO_HIDDEN.strip() in file.text
            self.problems += file.problems
            self.warnings += file.warnings
            header = _HEADER.match(file.text)
            in_header = header[1] if header and header[1] in _TYPE_NAMES else ""
            stated = str(_meta(content).get("type") or in_header).lower()
            if stated and stated not in _TYPE_NAMES:
                raise SearchGuardError(f"{path}: {META}.type must be one of {', '.join(_KINDS_BY_API_NAME)}.")
            type_name = stated or type_name
        if type_name and source.content is not None and not source.content.strip():
            self.blank.append(path)
        if source.content is None or type_name == _UNMANAGED or not (type_name or source.explicit):
            self._skip(source, type_name)
        elif type_name == VARIABLES:
            self.variables = SettingsFile(VARIABLES, source)
        elif type_name in _SETTINGS:
            self._add_settings(SettingsFile(CLASSIC_DOCUMENT if type_name == CONFIG else type_name, source))
        elif type_name:
            self._read_entities(source, _KINDS_BY_API_NAME[type_name], content)
            if lacks_hidden:
                self.without_hidden.add(_KINDS_BY_API_NAME[type_name])
        else:
            raise SearchGuardError(f"{path}: the type of this file is unknown. {_NAME_IT}")

    def _add_settings(self, file: SettingsFile) -> None:
        # A file without settings is skipped, so it replaces none.
        for earlier in list(self.settings) if self.allow_override and file.has_settings else ():
            if earlier.document == file.document and earlier.source.layer < file.source.layer:
                self.settings.remove(earlier)
                self.skipped.append(earlier.source.path)
        self.settings.append(file)

    def _skip(self, source: Source, type_name: str | None) -> None:
        path = source.path
        if source.content is None and source.explicit:
            self.empty_folders.append(path)
            return
        self.skipped.append(path)
        if source.content is None:
            if type_name and path.endswith(".j2"):
                self.warnings.append(f"{path} is not applied: files are not templates. Render it, or use the lists.")
            elif _MISNAMED.search(os.path.basename(path)):
                self.warnings.append(f"{path} is not applied, since its name does not start with sg_.")
        elif type_name:
            self.unmanaged[type_name] = path
        else:
            self.warnings.append(f"{path} is not applied: its type is unknown. {_NAME_IT}")

    def _read_entities(self, source: Source, kind: Kind, content: Any) -> None:
        path = source.path
        if content not in (None, []) and not isinstance(content, Lined):
            raise SearchGuardError(
                f"{path}: the file must be a mapping from the names of {kind.label}s to their fields."
            )
        entities = {name: body for name, body in (content or {}).items() if name != META}
        if not entities:
            self.empty[kind] = path
        is_version6 = _meta(content).get("config_version") != "2" and _is_version6(kind, entities)
        for name, body in entities.items():
            origin = Origin(path, content.lines[name], getattr(body, "lines", {}), source.layer)
            desired = Desired(kind, name, whole=True, keep_password=self.keep_password, origin=origin)
            desired.in_version6_form = is_version6
            if is_version6 and isinstance(body, (list, Lined)):
                body = _converted(desired, origin, body)
            if body is not None and body != [] and not isinstance(body, dict):
                self.problems.append(desired.problem("its fields must be a mapping, indented below its name."))
                continue
            declaration = Declaration(desired, self.problems, is_version6)
            self.declared.append(declaration.from_file(body or {}, is_layer=self.allow_override))
            if is_version6:
                self.declared.extend(_implied_tenants(desired))


def type_in_name(path: str) -> str | None:
    """As sgctl tells it: by the start of the name, with or without underscores, the longest type first."""
    words = re.split(r"[^a-z0-9]+", os.path.basename(path).lower())
    types = {name.replace("_", ""): name for name in _TYPE_NAMES}
    types.update(rolemappings="rolesmapping", rolemapping="rolesmapping", rolesmappings="rolesmapping")
    starts = ("".join(words[1:end]) for end in range(len(words), 1, -1))
    return next((types[start] for start in starts if start in types), None) if words[0] == "sg" else None


def _meta(content: Any) -> Values:
    meta = content.get(META) if isinstance(content, dict) else None
    return meta if isinstance(meta, dict) else {}


def _is_version6(kind: Kind, entities: Values) -> bool:
    """In a file that also has later keys, one of version 6 is a mistake and is reported as unknown."""
    keys = {key for body in entities.values() if isinstance(body, dict) for key in body}
    names = version6.own_keys(kind)
    has_bare_list = kind is ACTION_GROUP and any(isinstance(body, list) for body in entities.values())
    has_username = kind.has_password and version6.USERNAME in keys
    return bool(keys & names.keys() or has_bare_list or has_username) and not keys & set(names.values())


def _converted(desired: Desired, origin: Origin, body: list[Any] | Lined) -> Any:
    if isinstance(body, list):
        return version6.to_common(desired.kind, body) if desired.kind is ACTION_GROUP else body
    names = version6.own_keys(desired.kind)
    converted = Lined(version6.to_common(desired.kind, body))
    converted.lines = origin.key_lines = {names.get(key, key): line for key, line in body.lines.items()}
    if desired.kind.has_password and body.get(version6.USERNAME):
        desired.name = str(body[version6.USERNAME])
    return converted


def _implied_tenants(role: Desired) -> Iterator[Desired]:
    for reference in references(role.kind, role.name, role.values):
        if reference.plural == TENANT.plural:
            yield Desired(TENANT, reference.name, origin=role.origin, implied=True)
