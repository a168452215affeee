# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The names that one entity holds of another."""

from __future__ import annotations

from typing import Iterator

from ._fields import Kind, Values
from ._patterns import is_pattern
from ._values import leaves


def references(kind: Kind, name: str, values: Values) -> Iterator[tuple[str, str]]:
    """(type, name) of everything that the entity names outright."""
    if kind.named_after:
        yield kind.named_after, name
    for key, value in values.items():
        if key in kind.by_name and value:
            for field, members in leaves(kind.by_name[key], value):
                if field.refers_to:
                    yield from ((field.refers_to, member) for member in members if _is_name(field.refers_to, member))


def tenant_patterns(role: Values) -> Iterator[str]:
    """Those that could be matched against tenants without knowing the user."""
    for entry in role.get("tenant_permissions", ()):
        yield from (one for one in entry.get("tenant_patterns", ()) if "${" not in one and not one.startswith("-"))


def _is_name(plural: str, member: str) -> bool:
    # An action has a colon.
    return not (plural == "action_groups" and ":" in member) and not member.startswith("-") and not is_pattern(member)
