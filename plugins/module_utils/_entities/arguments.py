# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Slips in a playbook's arguments that only show before Ansible has validated them: nulls, and numbers for text."""

from __future__ import annotations

from typing import Any, Iterable, Iterator, Mapping

from .compare import is_empty
from .fields import Field, Kind, Shape
from .kinds import RESTRICTIONS

_CLEARED_BY = {Shape.LIST: "[]", Shape.ENTRIES: "[]", Shape.MAPPING: "{}"}
_USE_OMIT = "To leave it out, use default(omit)"


def null_warnings(kind: Kind, given: Mapping[str, Any]) -> Iterator[str]:
    """For a single module, where null counts as left out. A variable whose last member is deleted becomes null."""
    for name in (name for name, value in given.items() if value is None):
        field = kind.by_name.get(name)
        if given.get("state") == "absent":
            if field and field.shape in _CLEARED_BY and not _edits_members(given):
                yield f"{name} is null, and state: absent deletes the whole {kind.label}, whatever its lists are."
        elif name in ("password", "password_hash"):
            if given.get("password") is None and given.get("password_hash") is None:
                yield f"{name} is null, so the stored password stays. {_USE_OMIT}."
        elif field and field.shape in _CLEARED_BY and not (field.has_members and _edits_members(given)):
            yield f"{name} is null, which leaves it as it is. {_CLEARED_BY[field.shape]} clears it. {_USE_OMIT}."


def null_deletion_problem(kind: Kind, given: Mapping[str, Any]) -> str | None:
    """Taken for left out, the null would make a deletion of some members one of all."""
    nulls = [field.name for field in kind.fields if field.has_members and given.get(field.name, ()) is None]
    is_named = any(field.has_members and given.get(field.name) is not None for field in kind.fields)
    if nulls and not is_named and given.get("state") == "absent" and _edits_members(given):
        return (
            f"{nulls[0]} is null, and state: absent would delete the whole {kind.label}. For that, leave members out."
        )
    return None


def text_problem(given: Mapping[str, Any]) -> str | None:
    """Ansible would print a list or a mapping, and take that for the text."""
    for name in ("name", "password", "password_hash"):
        if isinstance(given.get(name), (list, dict)):
            return f"{name} is a list or a mapping, and must be text. Use lookup for query, or name the key."
    return None


def _edits_members(given: Mapping[str, Any]) -> bool:
    return given.get("members") in ("add", "remove")


def value_warnings(kind: Kind, given: Mapping[str, Any], names: Iterable[str] = ("name",)) -> Iterator[str]:
    """`names` are the options, besides the fields, that hold a name."""
    if _is_typed(given.get("password")):
        yield "password is a number or a truth value, so YAML may have changed it: 0123456 becomes 42798. Quote it."
    for name in names:
        yield from _numbers(name, given.get(name))
    for field in kind.fields:
        yield from _of_field(field, given.get(field.name))


def _of_field(field: Field, value: Any) -> Iterator[str]:
    if field.shape is Shape.LIST:
        yield from _numbers(field.name, value)
    elif field.shape is Shape.MAPPING and isinstance(value, dict):
        for key in (key for key, member in value.items() if member is None):
            yield f"{key} is null in {field.name}, so the user has no such attribute. {_USE_OMIT}."
    elif field.shape is Shape.ENTRIES:
        for entry in (entry for entry in _as_list(value) if isinstance(entry, dict)):
            for part in (part for part in field.entries if part.name in entry):
                if part in RESTRICTIONS and all(map(is_empty, _as_list(entry[part.name]))):
                    yield f"{part.name} is empty or null in {field.name}, so it restricts nothing. {_USE_OMIT}."
                yield from _of_field(part, entry[part.name])


def _numbers(option: str, value: Any) -> Iterator[str]:
    typed = [str(member) for member in _as_list(value) if _is_typed(member)]
    if typed:
        yield (
            f"{option} has {', '.join(typed[:3])} where text is meant, so YAML may have changed it: 00123 becomes 83, "
            "and no becomes False. Quote it, or use the filter string."
        )


def _is_typed(value: Any) -> bool:
    return isinstance(value, (int, float))


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
