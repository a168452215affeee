# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The planner: pure functions from what is stored and what is desired to a change."""

from __future__ import annotations

from typing import Any, Hashable

from .compare import rivals_are_swapped, same, same_entry
from .fields import Field, Shape, Values
from .kinds import BLOCK
from .model import NO_PASSWORD, Change, Desired, Stored
from .values import has_unknown_keys


def plan_entity(
    desired: Desired,
    stored: Stored | None,
    *,
    password_differs: bool = False,
    resolved: bool = False,
    by_order: bool = False,
    mends: bool = False,
) -> Change | None:
    """`by_order` says that of two entries with different restrictions on one index, the server applies the later.

    `mends` says that it cannot load what is stored, so a whole declaration keeps no field that is unknown here.
    """
    if desired.absent:
        return Change(desired, stored, None) if stored else None
    if stored is None and desired.members == "remove":
        return None
    is_replaced = mends and desired.whole and stored and has_unknown_keys(desired.kind, stored.values)
    after = _merged(desired, None if is_replaced else stored, resolved, by_order)
    credential = (
        desired.credential if password_differs or (stored is None and desired.credential is not NO_PASSWORD) else None
    )
    if stored and after is stored.values and not credential:
        return None
    if _is_emptied_block(desired, stored, after):
        return Change(desired, stored, None) if stored else None
    return Change(desired, stored, after, credential)


def _is_emptied_block(desired: Desired, stored: Stored | None, after: Values) -> bool:
    """The server keeps no block without values. To drop an allow block would let everybody in, so that is not done."""
    if desired.kind is not BLOCK or after.get("value"):
        return False
    if stored is None and desired.members == "add":
        return True
    return "value" in desired.values and after.get("verdict") != "allow"


def _merged(desired: Desired, stored: Stored | None, resolved: bool, by_order: bool) -> Values:
    """The entity afterwards: the stored values themselves when nothing differs."""
    before = stored.values if stored else {}
    edits = {}
    for field in desired.kind.fields:
        current = before.get(field.name)
        if field.name in desired.values:
            wanted = desired.values[field.name]
        elif field.default and (stored is None or (desired.whole and current)):
            wanted = field.default
        elif desired.whole and current:
            wanted = None
        else:
            continue
        if field.has_members and desired.members != "exact":
            wanted = edited_members(
                field, {**desired.values, **before, field.name: current}, wanted or [], desired.members
            )
        is_reordered = by_order and rivals_are_swapped(field, wanted, current)
        if (wanted or current) and (is_reordered or not same(field, wanted, current, resolved)):
            edits[field.name] = _with_unknown_keys(field, wanted, current)
    if not edits:
        return before
    return {name: value for name, value in {**before, **edits}.items() if value or name not in edits}


def edited_members(field: Field, entity: Values, named: list[str], members: str) -> list[str]:
    if members == "remove":
        return without_members(field, entity, named)
    edited = list(entity.get(field.name) or ())
    known = {_identity(field, entity, member) for member in edited}
    for member in named:
        if _identity(field, entity, member) not in known:
            known.add(_identity(field, entity, member))
            edited.append(member)
    return edited


def without_members(field: Field, entity: Values, named: list[str]) -> list[str]:
    unwanted = {_identity(field, entity, member) for member in named}
    return [member for member in entity.get(field.name) or () if _identity(field, entity, member) not in unwanted]


def _identity(field: Field, entity: Values, member: str) -> Hashable:
    return field.identity(member, entity) if field.identity else member


def _with_unknown_keys(field: Field, wanted: Any, current: Any) -> Any:
    """Carry over what a newer server keeps in an entry, when the entry is still about the same patterns."""
    if field.shape is not Shape.ENTRIES or not wanted or not current:
        return wanted
    unknown = [entry for entry in current if not entry.keys() <= field.by_name.keys()]
    return [{**_unknown_keys(field, entry, unknown), **entry} for entry in wanted] if unknown else wanted


def _unknown_keys(field: Field, wanted: Values, candidates: list[Values]) -> Values:
    patterns = field.entries[0]
    alike = [entry for entry in candidates if same(patterns, wanted.get(patterns.name), entry.get(patterns.name))]
    partner = max(alike, key=lambda entry: same_entry(field, wanted, entry), default={})
    return {key: value for key, value in partner.items() if key not in field.by_name}
