# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The names that one entity holds of another."""

from __future__ import annotations

from typing import Iterable, Iterator, Mapping, NamedTuple

from .._base.patterns import is_pattern
from .fields import Kind, Values
from .values import leaves


class Reference(NamedTuple):
    field: str
    plural: str
    name: str


def references(kind: Kind, name: str, values: Values) -> Iterator[Reference]:
    """Everything that the entity names outright."""
    if kind.named_after:
        yield Reference("name", kind.named_after, name)
    for key, value in values.items():
        if key in kind.by_name and value:
            for part, members in leaves(kind.by_name[key], value):
                if part.refers_to:
                    names = (member for member in members if _is_name(part.refers_to, member))
                    yield from (Reference(key, part.refers_to, name) for name in names)


def with_group_members(members: Iterable[str], groups: Mapping[str, Values]) -> set[str]:
    """The members of a list of actions, and those of each group among them, to any depth."""
    found = set(members)
    waiting = list(found)
    while waiting:
        new = set(groups.get(waiting.pop(), {}).get("allowed_actions", ())) - found
        found |= new
        waiting += new
    return found


def tenant_patterns(role: Values) -> Iterator[str]:
    """Those that could be matched against tenants without knowing the user."""
    for entry in role.get("tenant_permissions", ()):
        yield from (one for one in entry.get("tenant_patterns", ()) if "${" not in one and not one.startswith("-"))


def _is_name(plural: str, member: str) -> bool:
    # An action has a colon.
    return not (plural == "action_groups" and ":" in member) and not member.startswith("-") and not is_pattern(member)
