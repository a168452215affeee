# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""When two values of a field mean the same."""

from __future__ import annotations

import json
from decimal import Decimal
from itertools import combinations, product
from typing import Any, Callable, Hashable, Iterator

from .._base.patterns import may_overlap
from .._base.placeholders import has_env, may_resolve_to
from .fields import Field, Shape


def is_empty(value: Any) -> bool:
    return value is None or value == "" or value == [] or value == {}


def is_ordered(members: list[str], field: Field | None = None) -> bool:
    """An exclusion subtracts from the members before it."""
    has_exclusion = any(member.startswith("-") for member in members)
    return has_exclusion or bool(field and field.ordered_if and field.ordered_if(members))


def same(field: Field, wanted: Any, stored: Any, resolved: bool = False) -> bool:
    """`resolved` says that the server shows what it made of ${env.X}, so the placeholder matches any text."""
    if wanted == stored and field.shape is not Shape.MAPPING:
        return True
    if not (wanted and stored) and field.shape in (Shape.LIST, Shape.ENTRIES):
        return not (wanted or stored)
    if _canonical(field, wanted) == _canonical(field, stored):
        return True
    return resolved and bool(wanted and stored) and has_env(wanted) and _resolves_to(field, wanted, stored)


def same_entry(field: Field, wanted: dict[str, Any], stored: dict[str, Any], resolved: bool = False) -> bool:
    return all(same(part, wanted.get(part.name), stored.get(part.name), resolved) for part in field.entries)


def rivals_are_swapped(field: Field, wanted: Any, stored: Any) -> bool:
    """Whether two entries that restrict the same thing differently, perhaps on one index, have changed places."""
    if field.shape is not Shape.ENTRIES or min(len(wanted or ()), len(stored or ())) < 2:
        return False
    places = [
        max((at for at, other in enumerate(stored) if same_entry(field, one, other)), default=None) for one in wanted
    ]
    last = {place: entry for place, entry in zip(places, wanted) if place is not None}
    order = list(dict.fromkeys(reversed([place for place in places if place is not None])))
    return any(
        later < earlier and _are_rivals(field, last[later], last[earlier]) for later, earlier in combinations(order, 2)
    )


def _are_rivals(field: Field, one: dict[str, Any], other: dict[str, Any]) -> bool:
    patterns, _actions, *restrictions = field.entries
    both = [part for part in restrictions if part.name in one and part.name in other]
    pairs = product(one.get(patterns.name, ()), other.get(patterns.name, ()))
    return any(not same(part, one[part.name], other[part.name]) for part in both) and any(
        may_overlap(*pair) for pair in pairs
    )


def same_text(wanted: str, stored: str, resolved: bool) -> bool:
    return wanted == stored or (resolved and has_env(wanted) and may_resolve_to(wanted, stored))


def identical(one: Any, other: Any) -> bool:
    """Python holds True equal to 1, and a server that keeps types does not."""
    if one != other or one is other or not isinstance(one, dict):
        return bool(one == other)
    return json.dumps(one, sort_keys=True) == json.dumps(other, sort_keys=True)


def flattened(mapping: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Attributes by their dotted paths, since servers turn dots into nesting. An empty one is not absent."""
    for key, value in mapping.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", value


def all_as_text(value: Any) -> Any:
    """Attributes as the releases that keep no types store them."""
    if isinstance(value, dict):
        return {key: all_as_text(member) for key, member in value.items()}
    if isinstance(value, list):
        return [all_as_text(member) for member in value]
    return value if value is None or isinstance(value, str) else json.dumps(value)


def spelling_free(field: Field, value: Any) -> str:
    """One text for all values that mean the same, in every process."""
    return _in_fixed_order(_canonical(field, value))


def _in_fixed_order(value: Any) -> str:
    if isinstance(value, frozenset):
        return f"{{{','.join(sorted(map(_in_fixed_order, value)))}}}"
    return f"({','.join(map(_in_fixed_order, value))})" if isinstance(value, tuple) else repr(value)


def _canonical(field: Field, value: Any) -> Hashable:
    if not value:
        return None
    if field.shape is Shape.LIST:
        return _canonical_list(value, field)
    if field.shape is Shape.ENTRIES:
        return frozenset(tuple(_canonical(part, entry.get(part.name)) for part in field.entries) for entry in value)
    if field.shape is Shape.MAPPING:
        return frozenset((key, _canonical_attribute(member)) for key, member in flattened(value)) or None
    if field.shape is Shape.QUERY:
        return _canonical_query(value)
    return str(value)


def _canonical_list(members: list[str], field: Field | None = None) -> Hashable:
    return tuple(members) if is_ordered(members, field) else frozenset(members)


def _canonical_attribute(value: Any) -> Hashable:
    if not isinstance(value, list):
        return _frozen(value)
    members = tuple(map(_frozen, value))
    return members if is_ordered([member for member in value if isinstance(member, str)]) else frozenset(members)


def _canonical_query(text: str) -> Hashable:
    try:
        return _frozen(json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats))
    except (ValueError, RecursionError):
        return text


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) != len(pairs):
        raise ValueError("a key is repeated, so JSON equality would overlook a part of the query")
    return mapping


def _frozen(value: Any) -> Hashable:
    if isinstance(value, dict):
        return frozenset((key, _frozen(member)) for key, member in value.items())
    if isinstance(value, list):
        return ("list", *map(_frozen, value))
    # Python holds True equal to 1.
    return (isinstance(value, bool), value)


def _resolves_to(field: Field, wanted: Any, stored: Any) -> bool:
    if field.shape is Shape.ENTRIES:
        return _pair_up(wanted, stored, lambda one, other: same_entry(field, one, other, resolved=True))
    if field.shape is Shape.MAPPING:
        wanted, stored = dict(flattened(wanted)), dict(flattened(stored))
        return wanted.keys() == stored.keys() and all(_value_resolves_to(wanted[key], stored[key]) for key in wanted)
    return _value_resolves_to(wanted, stored)


def _value_resolves_to(wanted: Any, stored: Any) -> bool:
    if isinstance(wanted, str) and isinstance(stored, str):
        return same_text(wanted, stored, resolved=True)
    if not (isinstance(wanted, list) and isinstance(stored, list)):
        return _frozen(wanted) == _frozen(stored)
    if is_ordered([member for member in (*wanted, *stored) if isinstance(member, str)]):
        return len(wanted) == len(stored) and all(map(_value_resolves_to, wanted, stored))
    return _pair_up(wanted, stored, _value_resolves_to)


def _pair_up(wanted: list[Any], stored: list[Any], matches: Callable[[Any, Any], bool]) -> bool:
    """Each distinct member of either side needs a partner of its own: one placeholder cannot excuse two values."""
    return _all_paired(_distinct(wanted), stored, matches) and _all_paired(
        _distinct(stored), _distinct(wanted), lambda one, other: matches(other, one)
    )


def _distinct(members: list[Any]) -> list[Any]:
    return [member for index, member in enumerate(members) if member not in members[:index]]


def _all_paired(left: list[Any], right: list[Any], matches: Callable[[Any, Any], bool]) -> bool:
    """Bipartite matching by augmenting paths (Kuhn's algorithm): a taken partner is freed if its holder can move."""
    partner: dict[int, int] = {}

    def seat(index: int, tried: set[int]) -> bool:
        for place, candidate in enumerate(right):
            if place not in tried and matches(left[index], candidate):
                tried.add(place)
                if place not in partner or seat(partner[place], tried):
                    partner[place] = index
                    return True
        return False

    return all(seat(index, set()) for index in range(len(left)))
