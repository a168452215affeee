# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Where `state` and `members` would do more or less than a task seems to say."""

from __future__ import annotations

from typing import Any, Iterator, Mapping

from .._access.blocks import BLOCK_TYPES, barriers
from .._access.patterns import list_matches
from .._base.addresses import is_within
from .._base.errors import listed
from .._base.patterns import matches
from .._entities.compare import flattened, same_entry
from .._entities.fields import Field, Shape, Values
from .._entities.futile import Finding
from .._entities.kinds import BLOCK, MAPPING
from .._entities.model import Change, Desired, Stored
from .._entities.plan import without_members

_PATTERN_LISTS = ("users", "backend_roles", "hosts")
_COLLECTIONS = (Shape.LIST, Shape.ENTRIES, Shape.MAPPING)
_TYPES_THAT_CATCH = {"name": ("name",), "ip": ("ip", "net_mask"), "net_mask": ("ip", "net_mask")}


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
    if desired.absent:
        yield from _about_deletion(desired, stored)
    elif desired.members != "exact":
        yield from _about_edit(desired, stored, change)
    elif desired.kind is BLOCK and desired.values.get("value") == [] and (change is None or change.after is None):
        fate = "is deleted, and whomever it blocked can log in" if change else "is not created"
        yield f"A block without values {fate}. Unless that is meant, check the variable that they come from"


def still_mapped(desired: Desired, after: Values, negates: bool) -> Iterator[Finding]:
    """The members that `members: remove` names, and that the mapping matches all the same."""
    for name in _PATTERN_LISTS:
        for member in desired.values.get(name, ()):
            if list_matches(after.get(name, ()), member, negates, matches):
                yield Finding(name, name, member, "is still matched by a pattern that stays. Narrow that pattern")
    for member in desired.values.get("ips", ()):
        if any(is_within(member, network) for network in after.get("ips", ())):
            yield Finding("ips", "ips", member, "is still part of a network that stays. Narrow that network")


def still_blocked(desired: Desired, before: Mapping[str, Values], after: Mapping[str, Values]) -> Iterator[Finding]:
    """The same for a block. The server pools all blocks, so another one may hold the member too."""
    block = {**desired.values, **before.get(desired.name, {})}
    is_allow_block = block.get("verdict") == "allow"
    own_type = block.get("type", "")
    types = (own_type,) if is_allow_block else _TYPES_THAT_CATCH.get(own_type, BLOCK_TYPES)
    for member in desired.values.get("value", ()):
        for block_type in types:
            found = [one for one in barriers(after, block_type, member, matches) if one.is_sure]
            names = [one.block for one in found if one.block]
            if is_allow_block and not found:
                yield Finding("value", "value", member, "can still log in, since another value allows it. Narrow that")
            elif names and not is_allow_block:
                yield Finding("value", "value", member, f"is still blocked by {listed(names)}. Narrow that block")


def _about_deletion(desired: Desired, stored: Stored | None) -> Iterator[str]:
    has_lists = any(desired.kind.by_name[name].shape in _COLLECTIONS for name in desired.values)
    lost = _unnamed(desired, stored.values, only_members=False) if stored and has_lists else []
    if lost:
        way = "members: remove with state: present" if desired.kind.has_members else "state: present and what stays"
        yield (
            f"state: absent deletes the whole {desired.kind.label}, and not only what the task lists. With it go "
            f"{' and '.join(lost)}. To take out just a part, use {way}"
        )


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
        lost = (
            dict(flattened(before.get("attributes", {}))).keys() - dict(flattened(after.get("attributes", {}))).keys()
        )
        if lost or verb == "remove":
            gone = f", so {listed(lost)} go" if lost else ""
            yield f"members: {verb} does not apply to attributes, which replace the stored ones{gone}. Give them all"
    old, new = (set(side.get("and_backend_roles", ())) for side in (before, after))
    if kind is MAPPING and old and new and old != new:
        effect = "more users get the role" if verb == "remove" else "users who lack the new ones lose the role"
        yield f"A user needs all of and_backend_roles, so with members: {verb} {effect}"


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
