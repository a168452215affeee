# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The records that pass along the path from declared to written."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, Mapping

from .compare import identical
from .fields import Kind, Values


@dataclass(frozen=True)
class Credential:
    """A user's password, in plain text or as a hash."""

    # The key that the server takes it under: "password" or "hash".
    key: str
    value: str = field(repr=False)


NO_PASSWORD = Credential("hash", "")


@dataclass
class Origin:
    """Where an entity was declared: a file, or the name of one of sg_apply's lists."""

    source: str
    line: int | None = None
    key_lines: Mapping[str, int] = field(default_factory=dict)
    # Its place in src, counted on through the items of a list.
    layer: int = 0
    # Where later layers add or remove members.
    edits: tuple[str, ...] = ()

    def at(self, line: int | None = None) -> str:
        line = line or self.line
        return " and ".join([f"{self.source}, line {line}" if line else self.source, *self.edits])

    def edited_by(self, later: Origin) -> Origin:
        return replace(self, edits=(*self.edits, later.at()))


@dataclass
class Desired:
    kind: Kind
    name: str
    # The fields that were named, empty ones included.
    values: Values = field(default_factory=dict)
    absent: bool = False
    # Fields that were not named are emptied.
    whole: bool = False
    members: str = "exact"
    credential: Credential | None = None
    keep_password: bool = False
    origin: Origin | None = None
    # Nobody declared it: a version 6 role names this tenant, and later generations want it to exist.
    implied: bool = False
    # It comes from a backup, so a server has held it, whether it works or not.
    restored: bool = False
    in_version6_form: bool = False
    faulty: bool = False
    # What was forgiven in its declaration.
    warnings: list[str] = field(default_factory=list)

    @property
    def from_file(self) -> bool:
        return bool(self.origin and self.origin.line)

    @property
    def is_from_version6_backup(self) -> bool:
        """Version 6 runs on much that its API refuses, such as and_backendroles. Its index takes that back."""
        return self.restored and self.in_version6_form

    def problem(self, text: str, key: str | None = None, line: int | None = None) -> str:
        """A message about this entity that says where it was declared."""
        title = self.kind.title(self.name)
        if self.origin is None:
            return f"{title[0].upper()}{title[1:]}: {text}"
        return f"{self.origin.at(line or self.origin.key_lines.get(key or ''))}: {title}: {text}"


@dataclass
class Stored:
    values: Values
    # As the server gave it, under its own key.
    raw: Any = field(default=None, repr=False)
    key: str = ""
    static: bool = False
    # Somebody has stored an entity under a built-in name. Only its deletion is allowed.
    is_shadow: bool = False

    @property
    def protection(self) -> str | None:
        if self.static:
            return "static"
        return next((flag for flag in ("hidden", "reserved") if self.values.get(flag)), None)


@dataclass
class Change:
    desired: Desired
    stored: Stored | None
    # None for a deletion.
    after: Values | None
    credential: Credential | None = None
    # For a rehearsal under another name.
    alias: str | None = None

    @property
    def kind(self) -> Kind:
        return self.desired.kind

    @property
    def name(self) -> str:
        return self.desired.name

    @property
    def before(self) -> Values | None:
        return self.stored.values if self.stored else None

    @property
    def verb(self) -> str:
        return "deleted" if self.after is None else "created" if self.stored is None else "changed"

    @property
    def changed_fields(self) -> list[str]:
        before, after = self.before or {}, self.after or {}
        return [name for name in self.kind.by_name if not identical(before.get(name), after.get(name))]
