# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The vocabulary that the entity tables are written in."""

from __future__ import annotations

import enum
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Callable, Dict, Hashable

from .._base.releases import ALWAYS, Span

# An entity's fields in the common vocabulary. Empty ones are left out.
Values = Dict[str, Any]


class Shape(enum.Enum):
    TEXT = "str"
    FLAG = "bool"
    MAPPING = "dict"
    QUERY = "query"
    LIST = "list"
    ENTRIES = "entries"


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    shape: Shape = Shape.LIST
    entries: tuple[Field, ...] = ()
    span: Span = ALWAYS
    version6_name: str | None = None
    choices: tuple[str, ...] = ()
    default: str | None = None
    # Inside an entry: must be given. At the top: the entity must have it, on these releases.
    required: Span | None = None
    # Grants nothing, so a server without it can do without.
    cosmetic: bool = False
    # Each member takes access away, so leaving one out grants more.
    narrows: bool = False
    # `members: add` and `remove` edit it.
    has_members: bool = False
    # It says what all the entity's members mean, so `members: add` and `remove` may not change it.
    qualifies_members: bool = False
    # Its option has the type raw, so Ansible passes text on as it is.
    is_raw: bool = False
    # Says when the order of its members matters, besides when one of them is an exclusion.
    ordered_if: Callable[[list[str]], bool] | None = None
    # The type of the entities that it names.
    refers_to: str | None = None
    # Says what is wrong with one member, given the whole entity.
    check: Callable[[str, Values], str | None] | None = None
    # What two spellings of one member have in common, given the whole entity.
    identity: Callable[[str, Values], Hashable] | None = None

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {entry.name: entry for entry in self.entries}

    @cached_property
    def later_parts(self) -> tuple[Field, ...]:
        """Itself and the parts of its entries, as far as they came with some release and have stayed."""
        return tuple(part for part in (self, *self.entries) if part.span != ALWAYS and not part.span.until)

    def option(self, nested: bool = False) -> dict[str, Any]:
        """The field's part of an argument spec."""
        spec: dict[str, Any] = {"required": True} if nested and self.required else {}
        if self.choices:
            spec["choices"] = list(self.choices)
        if self.shape is Shape.ENTRIES:
            options = {entry.name: entry.option(nested=True) for entry in self.entries}
            return {**spec, "type": "list", "elements": "dict", "options": options}
        if self.shape is Shape.QUERY or self.is_raw:
            return {**spec, "type": "raw"}
        if self.shape is Shape.LIST:
            return {**spec, "type": "list", "elements": "str"}
        return {**spec, "type": self.shape.value}


@dataclass(frozen=True, eq=False)
class Kind:
    """One type of entity."""

    # As in sg_apply's lists. The singular names the module and its return value.
    plural: str
    api_name: str
    file_name: str
    fields: tuple[Field, ...]
    span: Span = ALWAYS
    # The server wants one of these lists in every body, if need be the first as an empty one.
    one_of: tuple[str, ...] = ()
    has_password: bool = False
    # Whether the server brings entities of this type, named SGS_*.
    has_static: bool = False
    # Its entities bear the name of an entity of this other type.
    named_after: str | None = None

    @property
    def singular(self) -> str:
        return self.plural[:-1]

    @cached_property
    def label(self) -> str:
        return self.singular.replace("_", " ")

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {field.name: field for field in self.fields}

    @cached_property
    def retired_fields(self) -> tuple[Field, ...]:
        """Those that some release has given up, or a part of which it has."""
        return tuple(field for field in self.fields if any(part.span.until for part in (field, *field.entries)))

    @cached_property
    def refers_to(self) -> set[str]:
        """The types whose entities one of this type can name."""
        named = (part.refers_to for field in self.fields for part in (field, *field.entries))
        return {plural for plural in (self.named_after, *named) if plural}

    @property
    def has_members(self) -> bool:
        return any(field.has_members for field in self.fields)

    def title(self, name: str) -> str:
        return f"{self.label} '{name}'"
