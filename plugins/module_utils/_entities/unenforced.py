# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Permissions that a server still shows after an upgrade, and no longer enforces."""

from __future__ import annotations

from typing import Iterator, Mapping

from .._base.errors import listed
from .._base.releases import Abilities
from .fields import Field, Kind, Values
from .values import leaves


def unenforced_fields(kind: Kind, values: Values, server: Abilities) -> Iterator[tuple[Field, Field]]:
    """Each filled field of the entity that this release has given up, with the top-level field that it is in."""
    for field in kind.retired_fields:
        if values.get(field.name):
            parts = dict.fromkeys([field, *(part for part, _unused in leaves(field, values[field.name]))])
            yield from ((field, part) for part in parts if part.span.until and server.surely_lacks(part.span))


def unenforced_warnings(kind: Kind, entities: Mapping[str, Values], server: Abilities) -> Iterator[str]:
    names: dict[Field, list[str]] = {}
    for name, values in entities.items():
        for _unused, part in unenforced_fields(kind, values, server):
            names.setdefault(part, []).append(name)
    for part, found in names.items():
        yield f"{unenforced_text(part)}. This concerns the {kind.label}s: {listed(found)}."


def unenforced_text(field: Field) -> str:
    return (
        f"The server still shows {field.name}, and does not enforce it: {field.span.describe()}. "
        "Narrow what is granted instead, and clear it"
    )
