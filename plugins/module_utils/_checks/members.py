# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Where `state` and `members` would do more or less than a task seems to say."""

from __future__ import annotations

from typing import Any, Iterator, Mapping

from .._base.errors import listed
from .._entities.compare import flattened, same_entry
from .._entities.fields import Field, Shape, Values
from .._entities.kinds import BLOCK, MAPPING
from .._entities.model import Change, Desired, Stored
from .._entities.plan import without_members

_TAKEN_FOR_CONDITIONS = ("and_backend_roles", "hosts", "ips")
_COLLECTIONS = (Shape.LIST, Shape.ENTRIES, Shape.MAPPING)


def member_problems(change: Change) -> Iterator[tuple[str | None, str]]:
    """Each with the option that it is about."""
    desired, before = change.desired, change.before
    if before is None or desired.members == "exact":
        return
    if not desired.absent:
        for field in (field for field in desired.kind.fields if field.qualifies_members):
            old, new = before.get(field.name), desired.values.get(field.name)
            if old and new and old != new:
                text = f"its {field.name} is {old}, and {new} would change what its other members mean."
                yield field.name, f"{text} Use another {desired.kind.label}, or members: exact."
    elif desired.members == "remove" or any(desired.kind.by_name[name].has_members for name in desired.values):
        lost = _unnamed(desired, before, only_members=True)
        if desired.kind.has_password and desired.members == "remove":
            lost.insert(0, "its login")
        if lost:
            text = f"state: absent deletes the whole {desired.kind.label}, with {' and '.join(lost)}."
            advice = "To take members out, use members: remove with state: present. To delete it, leave members out."
            yield "state", f"{text} {advice}"


def member_warnings(desired: Desired, stored: Stored | None, change: Change | None) -> Iterator[str]:
    if desired.kind is MAPPING and change and change.after:
        yield from _about_mapping(desired, change.before or {}, change.after)
    if desired.absent:
        yield from _about_deletion(desired, stored)
    elif desired.members != "exact":
        yield from _about_edit(desired, stored, change)
    elif desired.kind is BLOCK and desired.values.get("value") == [] and (change is None or change.after is None):
        fate = "is deleted, and whomever it blocked can log in" if change else "is not created"
        yield f"A block without values {fate}. Unless that is meant, check the variable that they come from"
    elif change and change.before and change.after and not desired.whole:
        yield from _about_replacement(desired, change.before, change.after)


def _about_deletion(desired: Desired, stored: Stored | None) -> Iterator[str]:
    if stored and stored.values.get("verdict") == "allow":
        yield "An allow block is deleted. Unless another of its type stays, everybody whom it kept out can log in"
    has_lists = any(desired.kind.by_name[name].shape in _COLLECTIONS for name in desired.values)
    lost = _unnamed(desired, stored.values, only_members=False) if stored and has_lists else []
    if lost:
        way = "members: remove with state: present" if desired.kind.has_members else "state: present and what stays"
        yield (
            f"state: absent deletes the whole {desired.kind.label}, and not only what the task lists. With it go "
            f"{' and '.join(lost)}. To take out just a part, use {way}"
        )


def _about_replacement(desired: Desired, before: Values, after: Values) -> Iterator[str]:
    if desired.kind is BLOCK and before.get("type") != after.get("type"):
        lost = [member for member in before.get("value", ()) if member not in after.get("value", ())]
        if lost:
            yield f"The block changes its type, and no longer holds {listed(lost)}. To keep them, use a second block"
    if set(after.get("value", ())) - set(before.get("value", ())):
        yield from _about_unstated_allow(desired, before)
    lost = _lost_attributes(before, after)
    if lost and desired.values.get("attributes"):
        yield f"attributes replace the stored ones, so {listed(lost)} go. Unless that is meant, give them all"


def _lost_attributes(before: Values, after: Values) -> list[str]:
    staying = dict(flattened(after.get("attributes", {})))
    return [key for key, _value in flattened(before.get("attributes", {})) if key not in staying]


def _about_edit(desired: Desired, stored: Stored | None, change: Change | None) -> Iterator[str]:
    kind, verb = desired.kind, desired.members
    if not any(value for name, value in desired.values.items() if kind.by_name[name].has_members):
        yield f"members: {verb} is given no member. Check the variable that they come from"
    # A block goes with its last member, so a second run does not find it.
    if stored is None and verb == "remove" and kind is not BLOCK:
        yield f"members: remove finds no such {kind.label}, so nothing is done. Check the name"
    if stored is None:
        return
    before, after = stored.values, change.after or {} if change else stored.values
    if "attributes" in desired.values:
        lost = _lost_attributes(before, after)
        if lost or verb == "remove":
            gone = f", so {listed(lost)} go" if lost else ""
            yield f"members: {verb} does not apply to attributes, which replace the stored ones{gone}. Give them all"
    if verb == "add":
        yield from _about_unstated_allow(desired, before)


def _about_unstated_allow(desired: Desired, before: Values) -> Iterator[str]:
    if before.get("verdict") == "allow" and "verdict" not in desired.values:
        yield "This is an allow block, so what is added to it is let in. To say that this is meant, give verdict: allow"


def _about_mapping(desired: Desired, before: Values, after: Values) -> Iterator[str]:
    old, new = (set(side.get("and_backend_roles", ())) for side in (before, after))
    if new and new < old:
        yield "A user needs all of and_backend_roles, so with fewer of them more users get the role"
    elif old and new > old and desired.members == "add":
        yield "A user needs all of and_backend_roles, so users who lack the added ones lose the role"
    for name in () if desired.whole else _TAKEN_FOR_CONDITIONS:
        if after.get(name) and not before.get(name) and (after.get("users") or after.get("backend_roles")):
            yield f"Whoever matches any one list gets the role, so {name} adds people and narrows nothing"


def clashing_allow_blocks(blocks: Mapping[str, Values]) -> list[str]:
    """Those of type ip and of type net_mask, if there are both. A client must then be in one of each."""
    allowing = {name: block.get("type") for name, block in blocks.items() if block.get("verdict") == "allow"}
    has_both = {"ip", "net_mask"} <= set(allowing.values())
    return [name for name, block_type in allowing.items() if has_both and block_type != "name"]


def _unnamed(desired: Desired, stored: Values, only_members: bool) -> list[str]:
    """In words, what the entity holds and the task does not name."""
    found = []
    for field in desired.kind.fields:
        if field.has_members if only_members else field.shape in _COLLECTIONS:
            rest = _rest(field, stored, desired.values.get(field.name))
            found += [f"the {field.name} {listed(rest)}"] if rest else []
    return found


def _rest(field: Field, stored: Values, named: Any) -> list[str]:
    value = stored.get(field.name)
    if not value:
        return []
    if field.shape is Shape.MAPPING:
        return [key for key in value if key not in (named or {})]
    if field.shape is Shape.LIST:
        return without_members(field, stored, named or [])
    others = (entry for entry in value if not any(same_entry(field, one, entry) for one in named or ()))
    return [pattern for entry in others for pattern in entry.get(field.entries[0].name, ())]
