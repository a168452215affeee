# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Patterns in the wrong list of a role. On FLX, each list meets only the names of its own kind."""

from __future__ import annotations

from typing import Collection, Iterator

from .._base.errors import listed
from .._entities.fields import Values
from .._entities.kinds import RESTRICTIONS
from .._entities.no_effect import Remark
from .._patterns.patterns import pattern_of
from .._snapshot.indices import Indices

_LISTS = {
    "index": ("index_permissions", "index_patterns"),
    "alias": ("alias_permissions", "alias_patterns"),
    "data stream": ("data_stream_permissions", "data_stream_patterns"),
}


def misplaced_patterns(role: Values, indices: Indices, has_typed_lists: bool) -> Iterator[Remark]:
    """Those that match no name of their own kind, and one of another that the role does not cover in its own list."""
    yield from _negations_without_slashes(role, indices)
    names = {"index": indices.names, "alias": indices.aliases, "data stream": indices.data_streams}
    for kind, (field, part) in _LISTS.items():
        has_others = any(names[other] for other in _LISTS if other != kind)
        for entry in role.get(field, ()) if has_others else ():
            restricts = has_typed_lists and _restricts(entry)
            for text in entry.get(part, ()):
                pattern, is_negation = text.lstrip("-"), text.startswith("-")
                if pattern == "*" or _matching(pattern, names[kind]):
                    continue
                others = ((other, name) for other in _LISTS for name in _matching(pattern, names[other]))
                for other, name in others:
                    if is_negation or not _is_covered(role, other, name, indices, restricts):
                        can_move = has_typed_lists and (other == "index" or not is_negation)
                        way_out = f"Move it to {_LISTS[other][0]}" if can_move else "Name its indices"
                        yield Remark(field, part, text, f"does nothing for the {other} '{name}'. {way_out}")
                        break


def _negations_without_slashes(role: Values, indices: Indices) -> Iterator[Remark]:
    """-hr.* is a valid wildcard, so only the names that exist show that a regular expression is meant."""
    field, part = _LISTS["index"]
    for text in (text for entry in role.get(field, ()) for text in entry.get(part, ())):
        if text.startswith("-") and ".*" in text and text != "-.*" and not _matching(text[1:], indices.names):
            missed = _matching(text[1:].replace(".*", "*"), indices.names)
            if missed:
                yield Remark(field, part, text, f"misses {listed(missed)}, since its dot is a dot. Leave that out")


def _is_covered(role: Values, kind: str, name: str, indices: Indices, must_restrict: bool) -> bool:
    field, part = _LISTS[kind]
    entries = [entry for entry in role.get(field, ()) if _restricts(entry) or not must_restrict]
    if any(_matching(pattern, [name]) for entry in entries for pattern in entry.get(part, ())):
        return True
    members = indices.aliases.get(name, ()) if kind == "alias" and not must_restrict else ()
    return bool(members) and all(_is_covered(role, "index", member, indices, False) for member in members)


def _restricts(entry: Values) -> bool:
    return any(one.name in entry for one in RESTRICTIONS)


def _matching(text: str, names: Collection[str]) -> list[str]:
    pattern = pattern_of(text)
    if pattern.is_literal:
        return [text] if text in names else []
    return sorted(name for name in names if pattern.matches(name))
