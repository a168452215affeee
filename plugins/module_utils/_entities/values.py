# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Entities between the server's documents, the common form and a task's result."""

from __future__ import annotations

import json
from typing import Any, Iterator, Mapping

from .._base.releases import V7, Abilities, Span
from .._base.truth import is_on
from .compare import all_as_text, is_empty
from .fields import Field, Kind, Shape, Values

_TYPED_ATTRIBUTES = Span((V7, 52))

_NOT_FIELDS = frozenset({"hash", "password", "static"})
_EMPTY: dict[Shape, Any] = {Shape.TEXT: str, Shape.FLAG: bool, Shape.MAPPING: dict}


def with_known_types(values: Values, server: Abilities) -> Values:
    """Older releases keep every attribute as text."""
    if values.get("attributes") and server.surely_lacks(_TYPED_ATTRIBUTES):
        return {**values, "attributes": all_as_text(values["attributes"])}
    return values


def from_server(fields: Mapping[str, Field], raw: Mapping[str, Any]) -> Values:
    """Drop the padding and the hash, wrap lone scalars, and keep fields that are not in the tables."""
    values = {}
    for name, value in raw.items():
        field = fields.get(name)
        if field and value:
            value = _tidy(field, value)
            if value:
                values[name] = value
        elif not field and name not in _NOT_FIELDS and not is_empty(value):
            values[name] = value
    return values


def _tidy(field: Field, value: Any) -> Any:
    if field.shape is Shape.FLAG:
        return is_on(value)
    if field.shape is Shape.MAPPING:
        return value
    if field.shape in (Shape.TEXT, Shape.QUERY):
        return _text(value)
    members = value if isinstance(value, list) else [value]
    if field.shape is Shape.LIST:
        return [_text(member) for member in members if member is not None]
    entries = (from_server(field.by_name, member) for member in members if isinstance(member, dict))
    return [entry for entry in entries if entry]


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def leaves(field: Field, value: Any) -> Iterator[tuple[Field, Any]]:
    """The field itself, or each filled part of each of its entries."""
    if field.shape is not Shape.ENTRIES:
        yield field, value
        return
    for entry in value:
        for name, part_value in entry.items():
            if name in field.by_name:
                yield field.by_name[name], part_value


def has_unknown_keys(kind: Kind, values: Values) -> bool:
    entries = ((field, entry) for field in kind.fields if field.entries for entry in values.get(field.name, ()))
    return not values.keys() <= kind.by_name.keys() or any(
        not one.keys() <= field.by_name.keys() for field, one in entries
    )


def for_result(kind: Kind, name: str, values: Values) -> Values:
    """Every field of the table and no other, so that the result is valid input."""
    result: Values = {"name": name}
    for field in kind.fields:
        if field.shape is Shape.ENTRIES:
            result[field.name] = [entry_for_result(field, entry) for entry in values.get(field.name, ())]
        elif field.name in values or not field.choices:
            result[field.name] = values.get(field.name) or _EMPTY.get(field.shape, list)()
    return result


def entry_for_result(field: Field, entry: Values) -> Values:
    return {part.name: entry.get(part.name, []) for part in field.entries if part.required or part.name in entry}
