# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Removals that leave somebody's access in place: by a slip in the name, or because something else still gives it."""

from __future__ import annotations

from typing import Collection, Iterator, Mapping, Sequence

from .._access.blocks import BLOCK_TYPES, barriers
from .._access.mappings import Mappings
from .._access.principals import internal_user
from .._base.addresses import is_within
from .._base.errors import listed
from .._base.likeness import Names
from .._base.patterns import matches
from .._base.placeholders import has_variable
from .._entities.fields import Values
from .._entities.model import Desired
from .._entities.no_effect import Remark
from .._entities.slips import PRINTED_NULL, text_slip
from .._patterns.patterns import list_matches
from .negations import PATTERN_LISTS

_TYPES_THAT_CATCH = {"name": ("name",), "ip": ("ip", "net_mask"), "net_mask": ("ip", "net_mask")}


def missed_entity(desired: Desired, names: Names) -> Iterator[Remark]:
    """For a deletion that finds nothing. `names` are those that stay."""
    alike = names.like(desired.name)
    if alike:
        yield Remark(
            "name", "it", None, f"does not exist, so nothing is deleted, and {listed(alike)} stays. Check name"
        )
    elif desired.name == PRINTED_NULL:
        yield Remark("name", "it", None, "has the name that a filter makes of null, so nothing is deleted. Check name")


def missed_block(desired: Desired, blocks: Mapping[str, Values]) -> Iterator[Remark]:
    """A deletion that finds nothing may name whom to unblock, and not the block."""
    holding = [name for name, block in blocks.items() if desired.name in block.get("value", ())]
    if holding:
        yield Remark(
            "name", "it", None, f"does not exist, and is a value of {listed(holding)}. Use members: remove there"
        )


def missed_members(desired: Desired, before: Values, after: Values) -> Iterator[Remark]:
    staying = {field.name: Names(after.get(field.name, ())) for field in desired.kind.fields if field.has_members}
    for name in staying:
        stored = set(before.get(name, ()))
        keeps_a_variable = any(map(has_variable, after.get(name, ())))
        yield from _split_names(name, desired.values.get(name, ()), after.get(name, ()))
        for member in (member for member in desired.values.get(name, ()) if member not in stored):
            texts = list(_near_misses(member, staying)) or [text_slip(member) or ""]
            if keeps_a_variable:
                texts.append("is not there, and a #{…} that stays may stand for it. Check that variable")
            yield from (Remark(name, name, member, text) for text in texts if text)


def _split_names(field: str, given: Sequence[str], names: Collection[str]) -> Iterator[Remark]:
    """Text is split at commas, and a name such as 'Doe, John' with it."""
    for pair in zip(given, given[1:]):
        for name in (comma.join(pair) for comma in (", ", ",")):
            if name in names:
                yield Remark(field, field, name, "was split at its comma, so it is missed. Give it in a list")


def _near_misses(member: str, staying: Mapping[str, Names]) -> Iterator[str]:
    for name, members in staying.items():
        alike = members.like(member)
        if alike:
            yield f"is not there, so it is not removed, and {listed(alike)} stays in {name}. Check it"


def still_holding(role: str, mapping: Values, name: str, user: Values, negates: bool) -> str | None:
    """How an internal user has a role that a task takes away in one place."""
    links = Mappings({role: mapping}, negates, match=matches).links(internal_user(name, user))
    return next((link.text for link in links if link.role == role), None)


def missed_by_negation(negated: Collection[str], users: Mapping[str, Values]) -> Iterator[Remark]:
    names, backend_roles = Names(users), _backend_roles_of(users)
    for member in negated:
        alike = _meant_and_missed(member, negated, names)
        if alike:
            yield Remark("users", "users", f"-{member}", f"names no internal user, and not {listed(alike)}. Check it")
        elif member in backend_roles and member not in users:
            yield Remark("users", "users", f"-{member}", "is a backend role, and this list goes by names. List those")


def missed_by_block(block: Values, named: Sequence[str], users: Mapping[str, Values]) -> Iterator[Remark]:
    """The values that match no internal user, while somebody who may be meant goes unblocked."""
    names, backend_roles = Names(users), _backend_roles_of(users)
    yield from _split_names("value", named, users.keys() - block["value"])
    for member in (member for member in named if member not in users):
        alike = _meant_and_missed(member, block["value"], names)
        if alike:
            text = f"is no internal user's name, and does not match {listed(alike)}. Case and the whole name count"
            yield Remark("value", "value", member, text)
        elif member in backend_roles:
            yield Remark("value", "value", member, "is a backend role, and a block goes by users' names. List those")


def _backend_roles_of(users: Mapping[str, Values]) -> set[str]:
    return {role for user in users.values() for role in user.get("backend_roles", ())}


def _meant_and_missed(member: str, members: Collection[str], users: Names) -> list[str]:
    alike = users.like(member)
    if any(matches(member, name) is not False for name in alike):
        return []
    return [name for name in alike if not any(matches(one, name) for one in members)]


def left_in_mappings(name: str, mappings: Mapping[str, Values]) -> Iterator[Remark]:
    """For a user who is deleted."""
    roles = [role for role, mapping in mappings.items() if name in mapping.get("users", ())]
    if roles:
        text = (
            f"still stands in the mappings {listed(roles)}, so the next user of this name gets those roles. Take it out"
        )
        yield Remark("name", "it", None, text)


def still_mapped(desired: Desired, after: Values, negates: bool) -> Iterator[Remark]:
    """The members that `members: remove` names, and that the mapping matches all the same."""
    for name in (*PATTERN_LISTS, "ips"):
        for member in (one for one in desired.values.get(name, ()) if not one.startswith("-")):
            # An address gives the role through either of its two lists.
            if list_matches(after.get("hosts" if name == "ips" else name, ()), member, negates, matches):
                yield Remark(name, name, member, "is still matched by a pattern that stays. Narrow that pattern")
            if name in ("hosts", "ips") and any(is_within(member, network) for network in after.get("ips", ())):
                yield Remark(name, name, member, "is still part of a network that stays. Narrow that network")


def still_blocked(desired: Desired, before: Mapping[str, Values], after: Mapping[str, Values]) -> Iterator[Remark]:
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
                yield Remark("value", "value", member, "can still log in, since another value allows it. Narrow that")
            elif names and not is_allow_block:
                yield Remark("value", "value", member, f"is still blocked by {listed(names)}. Narrow that block")
