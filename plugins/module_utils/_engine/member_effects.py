# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Runs the checks of removals and blocks that need other entities than the declared ones."""

from __future__ import annotations

from typing import Iterator, Mapping, Sequence

from .._base.errors import listed
from .._base.likeness import Names
from .._base.releases import FLX
from .._checks.members import clashing_allow_blocks
from .._checks.negations import negated_users
from .._checks.removals import (
    left_in_mappings,
    missed_by_block,
    missed_by_negation,
    missed_entity,
    still_blocked,
    still_holding,
)
from .._entities.fields import Kind
from .._entities.kinds import BLOCK, MAPPING, USER
from .._entities.model import Desired, Stored
from .._entities.no_effect import Remark
from .outlook import Outlook

_DIRECT = "search_guard_roles"


def member_findings(
    outlook: Outlook, declared: Sequence[Desired], current: Mapping[Kind, Mapping[str, Stored]]
) -> Iterator[tuple[Desired, Remark]]:
    yield from _of_missed_deletions(
        outlook, [one for one in declared if one.absent and one.name not in current[one.kind]]
    )
    yield from _of_twins(outlook)
    yield from _of_negations(outlook, declared)
    yield from _of_lost_roles(outlook, declared)
    yield from _of_blocks(outlook, declared)
    deleted_users = outlook.deleted(USER)
    mappings = outlook.after(MAPPING) if deleted_users else {}
    for name, change in deleted_users.items():
        yield from ((change.desired, remark) for remark in left_in_mappings(name, mappings))


def _of_missed_deletions(outlook: Outlook, missed: Sequence[Desired]) -> Iterator[tuple[Desired, Remark]]:
    staying = {kind: Names(outlook.after(kind)) for kind in {desired.kind for desired in missed}}
    for desired in missed:
        yield from ((desired, remark) for remark in missed_entity(desired, staying[desired.kind]))


def _of_twins(outlook: Outlook) -> Iterator[tuple[Desired, Remark]]:
    for kind, changes in outlook.changes.items():
        created = [change.desired for change in changes if change.stored is None]
        staying = Names(outlook.stored(kind).keys() - outlook.deleted(kind).keys() if created else ())
        for desired in created:
            for twin in staying.twins_of(desired.name):
                yield desired, Remark("name", "it", None, f"is new, and '{twin}' stays as it is. Check name")


def _of_negations(outlook: Outlook, declared: Sequence[Desired]) -> Iterator[tuple[Desired, Remark]]:
    for desired in (one for one in declared if one.kind is MAPPING and not one.absent):
        negated = negated_users(desired)
        if negated and desired.members != "remove":
            yield from ((desired, remark) for remark in missed_by_negation(negated, outlook.after(USER)))


def _of_blocks(outlook: Outlook, declared: Sequence[Desired]) -> Iterator[tuple[Desired, Remark]]:
    for desired in declared:
        if desired.kind is BLOCK and desired.members == "remove" and not desired.absent:
            yield from ((desired, one) for one in still_blocked(desired, outlook.before(BLOCK), outlook.after(BLOCK)))
        elif desired.kind is BLOCK and not desired.absent:
            block, named = outlook.after(BLOCK).get(desired.name, {}), desired.values.get("value")
            if named and block.get("type") == "name" and block.get("value"):
                yield from ((desired, one) for one in missed_by_block(block, named, outlook.after(USER)))
    for change in outlook.changes.get(BLOCK, ()):
        block = change.after or {}
        names = clashing_allow_blocks(outlook.after(BLOCK)) if block.get("verdict") == "allow" else []
        if change.name in names:
            text = f"is among allow blocks of both address types, {listed(names)}, and a client must be in one of each"
            yield change.desired, Remark("type", "it", None, f"{text}. Use net_mask for all")


def _of_lost_roles(outlook: Outlook, declared: Sequence[Desired]) -> Iterator[tuple[Desired, Remark]]:
    """A mapping that names a user, and the user's search_guard_roles, are two ways to the same role."""
    taken = list(_taken_roles(outlook, declared))
    negates = outlook.store.cluster.generation == FLX
    if negates:
        adding = (one for one in declared if one.kind is MAPPING and not one.absent and one.members != "remove")
        taken += [(one, user, one.name) for one in adding for user in negated_users(one)]
    if not taken:
        return
    users = outlook.named_afterwards(USER, {user for _desired, user, _role in taken})
    mappings = outlook.named_afterwards(MAPPING, {role for _desired, _user, role in taken})
    for desired, user, role in taken:
        mapping = mappings.get(role, {})
        # A pattern that stays has a warning of its own, and may be meant to replace the name.
        mapping = {**mapping, "users": []} if desired.kind is MAPPING else mapping
        way = still_holding(role, mapping, user, users[user], negates) if user in users else None
        if way and desired.kind is MAPPING:
            yield (
                desired,
                Remark("users", "users", user, f"still has the role, by {way.partition(' > ')[0]}. Check that"),
            )
        elif way:
            yield desired, Remark(_DIRECT, _DIRECT, role, f"is still theirs, by {way}. Check that")


def _taken_roles(outlook: Outlook, declared: Sequence[Desired]) -> Iterator[tuple[Desired, str, str]]:
    """Each with the user and the role. A removal counts on every run, and an exact list when it shrinks."""
    for kind, field in ((MAPPING, "users"), (USER, _DIRECT)):
        taken = [(one, one.values.get(field, ())) for one in declared if one.kind is kind and one.members == "remove"]
        for change in (one for one in outlook.changes.get(kind, ()) if one.desired.members == "exact" and one.before):
            staying = set((change.after or {}).get(field, ()))
            taken.append((change.desired, [one for one in (change.before or {}).get(field, ()) if one not in staying]))
        for desired, members in taken:
            yield from (
                (desired, one, desired.name) if kind is MAPPING else (desired, desired.name, one) for one in members
            )
