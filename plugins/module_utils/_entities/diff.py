# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A change as a diff that marks only what differs."""

from __future__ import annotations

from typing import Any

from .._base.yaml_writer import readable
from .compare import flattened, is_ordered, rivals_are_swapped, same, same_entry
from .fields import Field, Shape, Values
from .model import Change


def diff_of(title: str, before: str, after: str) -> dict[str, str]:
    return {"before_header": title, "after_header": title, "before": before, "after": after}


def entity_diff(change: Change) -> dict[str, str]:
    before: Values = {}
    after: Values = {}
    for name in change.changed_fields:
        field = change.kind.by_name[name]
        old, new = (change.before or {}).get(name), (change.after or {}).get(name)
        if old:
            before[name] = _shown(field, old)
        if new:
            after[name] = _shown(field, _aligned(field, new, old))
    if change.credential:
        if change.stored:
            before["password"] = "(old)"
        after["password"] = "(changed)" if change.stored else "(set)"
    unchanged = sorted((change.before or {}).keys() & (change.after or {}).keys() - before.keys())
    return diff_of(
        change.kind.title(change.name),
        _side(change.name, before, unchanged) if change.stored else "",
        "" if change.after is None else _side(change.name, after, unchanged),
    )


def _side(name: str, changed: Values, unchanged: list[str]) -> str:
    """Names the fields that stay, so that they are not taken for absent."""
    text = readable({name: changed})
    if not unchanged:
        return text
    return (text if changed else text.replace(" {}\n", "\n")) + f"  # unchanged: {', '.join(unchanged)}\n"


def _shown(field: Field, value: Any) -> Any:
    if field.shape is Shape.MAPPING:
        return {key: _sorted_if_unordered(member) for key, member in sorted(flattened(value), key=lambda pair: pair[0])}
    if field.shape is Shape.ENTRIES:
        return [{part.name: entry[part.name] for part in field.entries if part.name in entry} for entry in value]
    return value


def _sorted_if_unordered(value: Any) -> Any:
    if not isinstance(value, list) or is_ordered([member for member in value if isinstance(member, str)]):
        return value
    return sorted(value, key=str)


def _aligned(field: Field, new: Any, old: Any) -> Any:
    """`new`, in the order and spelling of `old` wherever those mean nothing."""
    if not old or rivals_are_swapped(field, new, old):
        return new
    if same(field, new, old):
        return old
    if field.shape is Shape.LIST and not (is_ordered(new, field) or is_ordered(old, field)):
        kept, known = set(new), set(old)
        return [member for member in old if member in kept] + [member for member in new if member not in known]
    if field.shape is Shape.ENTRIES:
        return _aligned_entries(field, new, old)
    return new


def _aligned_entries(field: Field, new: list[Values], old: list[Values]) -> list[Values]:
    patterns = field.entries[0]
    likenesses = (
        lambda one, other: same_entry(field, one, other),
        lambda one, other: same(patterns, one.get(patterns.name), other.get(patterns.name)),
        lambda one, other: True,
    )
    unplaced = list(new)
    placed: dict[int, Values] = {}
    for alike in likenesses:
        for place, entry in enumerate(old):
            partner = None if place in placed else next((one for one in unplaced if alike(one, entry)), None)
            if partner is not None:
                unplaced.remove(partner)
                placed[place] = {
                    part.name: _aligned(part, partner[part.name], entry.get(part.name))
                    for part in field.entries
                    if part.name in partner
                }
    return [placed[place] for place in sorted(placed)] + unplaced
