# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Removals that leave somebody's access in place: by a slip in the name, or because something else still gives it."""

from __future__ import annotations

from typing import Collection, Iterator, Mapping

from .._access.blocks import BLOCK_TYPES, barriers
from .._access.mappings import Mappings
from .._access.patterns import list_matches
from .._access.people import internal_user
from .._base.addresses import is_within
from .._base.errors import listed
from .._base.likeness import look_alikes
from .._base.patterns import is_pattern, matches
from .._entities.fields import Values
from .._entities.futile import Finding
from .._entities.model import Desired
from .negations import PATTERN_LISTS

_TYPES_THAT_CATCH = {"name": ("name",), "ip": ("ip", "net_mask"), "net_mask": ("ip", "net_mask")}


def missed_entity(desired: Desired, names: Collection[str]) -> Iterator[Finding]:
    """For a deletion that finds nothing. `names` are those that stay."""
    alike = look_alikes(desired.name, names)
    if alike:
        yield Finding(
            "name", "it", None, f"does not exist, so nothing is deleted, and {listed(alike)} stays. Check name"
        )


def missed_members(desired: Desired, before: Values, after: Values) -> Iterator[Finding]:
    lists = [field.name for field in desired.kind.fields if field.has_members]
    for name in lists:
        for member in (member for member in desired.values.get(name, ()) if member not in before.get(name, ())):
            for other in lists:
                staying = after.get(other, ())
                alike = look_alikes(member, staying) or [
                    one for one in staying if other == name and matches(member, one)
                ]
                if alike:
                    text = f"is not there, so it is not removed, and {listed(alike)} stays in {other}. Check it"
                    yield Finding(name, name, member, text)


def still_holding(role: str, mapping: Values, name: str, user: Values, negates: bool) -> str | None:
    """How an internal user has a role that a task takes away in one place."""
    links = Mappings({role: mapping}, negates, match=matches).links(internal_user(name, user))
    return next((link.text for link in links if link.role == role), None)


def missed_by_negation(negated: Collection[str], users: Collection[str]) -> Iterator[Finding]:
    for name in (name for name in negated if name not in users):
        alike = [one for one in look_alikes(name, users) if one not in negated]
        if alike:
            yield Finding("users", "users", f"-{name}", f"names no internal user, and not {listed(alike)}. Check it")


def missed_by_block(block: Values, named: Collection[str], users: Mapping[str, Values]) -> Iterator[Finding]:
    """The names that are no internal user's, while somebody who may be meant goes unblocked."""
    backend_roles = {role for user in users.values() for role in user.get("backend_roles", ())}
    for member in (member for member in named if member not in users and not is_pattern(member)):
        alike = [name for name in look_alikes(member, users) if not list_matches(block["value"], name, False, matches)]
        if alike:
            yield Finding(
                "value", "value", member, f"is no internal user's name, and does not match {listed(alike)}. Check it"
            )
        elif member in backend_roles:
            yield Finding("value", "value", member, "is a backend role, and a block goes by users' names. List those")


def left_in_mappings(name: str, mappings: Mapping[str, Values]) -> Iterator[Finding]:
    """For a user who is deleted."""
    roles = [role for role, mapping in mappings.items() if name in mapping.get("users", ())]
    if roles:
        text = (
            f"still stands in the mappings {listed(roles)}, so the next user of this name gets those roles. Take it out"
        )
        yield Finding("name", "it", None, text)


def still_mapped(desired: Desired, after: Values, negates: bool) -> Iterator[Finding]:
    """The members that `members: remove` names, and that the mapping matches all the same."""
    for name in PATTERN_LISTS:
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
