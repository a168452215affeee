# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The checks of removals and blocks that need other entities than the declared ones."""

from __future__ import annotations

from typing import Iterator, Mapping, Sequence

from .._base.errors import listed
from .._base.likeness import Names
from .._base.releases import FLX
from .._entities.fields import Values
from .._entities.kinds import BLOCK, MAPPING, USER
from .._entities.model import Change, Desired
from .._entities.no_effect import Remark
from .._plan.plan import Plan
from .findings import ValueNotice
from .members import clashing_allow_blocks
from .negations import negated_users
from .removals import (
    left_in_mappings,
    missed_block,
    missed_by_block,
    missed_by_negation,
    missed_entity,
    still_blocked,
    still_holding,
)

_DIRECT, _BACKEND = "search_guard_roles", "backend_roles"


def member_effects(plan: Plan) -> Iterator[ValueNotice]:
    for desired, remark in _remarks(plan):
        yield ValueNotice(desired, remark)


def _remarks(plan: Plan) -> Iterator[tuple[Desired, Remark]]:
    declared = [desired for kind in plan.kinds for desired in plan.goal.by_kind[kind]]
    missed = [
        desired for desired in declared if desired.absent and desired.name not in plan.kinds[desired.kind].current
    ]
    yield from _of_missed_deletions(plan, missed)
    yield from _of_twins(plan)
    yield from _of_negations(plan, declared)
    yield from _of_lost_roles(plan, declared)
    yield from _of_mistaken_backend_roles(plan, declared)
    yield from _of_blocks(plan, declared)
    deleted_users = plan.deleted(USER)
    mappings = plan.after.entities(MAPPING) if deleted_users else {}
    for name, change in deleted_users.items():
        yield from ((change.desired, remark) for remark in left_in_mappings(name, mappings))


def _of_missed_deletions(plan: Plan, missed: Sequence[Desired]) -> Iterator[tuple[Desired, Remark]]:
    staying = {kind: Names(plan.after.entities(kind)) for kind in {desired.kind for desired in missed}}
    for desired in missed:
        yield from ((desired, remark) for remark in missed_entity(desired, staying[desired.kind]))
        if desired.kind is BLOCK:
            yield from ((desired, remark) for remark in missed_block(desired, plan.after.entities(BLOCK)))


def _of_twins(plan: Plan) -> Iterator[tuple[Desired, Remark]]:
    for kind, changes in plan.changes.items():
        created = [change.desired for change in changes if change.stored is None]
        staying = Names(plan.before.entities(kind).keys() - plan.deleted(kind).keys() if created else ())
        for desired in created:
            for twin in staying.twins_of(desired.name):
                yield desired, Remark("name", "it", None, f"is new, and '{twin}' stays as it is. Check name")


def _of_negations(plan: Plan, declared: Sequence[Desired]) -> Iterator[tuple[Desired, Remark]]:
    for desired in (one for one in declared if one.kind is MAPPING and not one.absent):
        negated = negated_users(desired)
        if negated and desired.members != "remove":
            yield from ((desired, remark) for remark in missed_by_negation(negated, plan.after.entities(USER)))


def _of_blocks(plan: Plan, declared: Sequence[Desired]) -> Iterator[tuple[Desired, Remark]]:
    for desired in declared:
        if desired.kind is BLOCK and desired.members == "remove" and not desired.absent:
            yield from (
                (desired, one)
                for one in still_blocked(desired, plan.before.entities(BLOCK), plan.after.entities(BLOCK))
            )
        elif desired.kind is BLOCK and not desired.absent:
            block, named = plan.after.entities(BLOCK).get(desired.name, {}), desired.values.get("value")
            if named and block.get("type") == "name" and block.get("value"):
                yield from ((desired, one) for one in missed_by_block(block, named, plan.after.entities(USER)))
    for change in (one for one in plan.changes.get(BLOCK, ()) if one.after):
        yield from ((change.desired, Remark("verdict", "it", None, text)) for text in _of_allow_block(plan, change))


def _of_allow_block(plan: Plan, change: Change) -> Iterator[str]:
    old, new = change.before or {}, change.after or {}
    if "allow" not in (old.get("verdict"), new.get("verdict")):
        return
    before, after = plan.before.entities(BLOCK), plan.after.entities(BLOCK)
    if new.get("verdict") == "allow" and plan.before.has_server and not _has_allow_block(before, new.get("type")):
        yield (
            "is the first allow block of its type, so it shuts out everybody whom no such block lists. "
            "It lifts no other block"
        )
    if old.get("verdict") == "allow" and not _has_allow_block(after, old.get("type")):
        yield (
            f"was the last allow block of the type {old.get('type')}, so everybody whom it kept out can log in. "
            "To keep it, give the new one another name"
        )
    names = clashing_allow_blocks(after)
    if change.name in names:
        yield (
            f"is among allow blocks of both address types, {listed(names)}, and a client must be in one of each. "
            "Use net_mask for all"
        )


def _has_allow_block(blocks: Mapping[str, Values], block_type: str | None) -> bool:
    return any(block.get("verdict") == "allow" and block.get("type") == block_type for block in blocks.values())


def _of_lost_roles(plan: Plan, declared: Sequence[Desired]) -> Iterator[tuple[Desired, Remark]]:
    """A mapping that names a user, and the user's search_guard_roles, are two ways to the same role."""
    taken = list(_taken_roles(plan, declared))
    negates = plan.before.generation == FLX
    if negates:
        adding = (one for one in declared if one.kind is MAPPING and not one.absent and one.members != "remove")
        taken += [(one, user, one.name) for one in adding for user in negated_users(one)]
    if not taken:
        return
    users = plan.after.entities_named(USER, {user for _desired, user, _role in taken})
    mappings = plan.after.entities_named(MAPPING, {role for _desired, _user, role in taken})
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


def _of_mistaken_backend_roles(plan: Plan, declared: Sequence[Desired]) -> Iterator[tuple[Desired, Remark]]:
    """A removal from backend_roles may name a role instead, or a user."""
    removals = [(one, name) for one in declared if one.members == "remove" for name in one.values.get(_BACKEND, ())]
    pairs = [(one.name, name) if one.kind is USER else (name, one.name) for one, name in removals]
    if not pairs:
        return
    users = plan.after.entities_named(USER, {user for user, _role in pairs})
    mappings = plan.after.entities_named(MAPPING, {role for _user, role in pairs})
    negates = plan.before.generation == FLX
    for (desired, member), (user, role) in zip(removals, pairs):
        way = still_holding(role, mappings.get(role, {}), user, users[user], negates) if user in users else None
        if way:
            what = "a role that they still have" if desired.kind is USER else "a user who still has the role"
            yield desired, Remark(_BACKEND, _BACKEND, member, f"is {what}, by {way}. Check that")


def _taken_roles(plan: Plan, declared: Sequence[Desired]) -> Iterator[tuple[Desired, str, str]]:
    """Each with the user and the role. A removal counts on every run, and an exact list when it shrinks."""
    for kind, field in ((MAPPING, "users"), (USER, _DIRECT)):
        taken = [(one, one.values.get(field, ())) for one in declared if one.kind is kind and one.members == "remove"]
        for change in (one for one in plan.changes.get(kind, ()) if one.desired.members == "exact" and one.before):
            staying = set((change.after or {}).get(field, ()))
            taken.append((change.desired, [one for one in (change.before or {}).get(field, ()) if one not in staying]))
        for desired, members in taken:
            yield from (
                (desired, one, desired.name) if kind is MAPPING else (desired, desired.name, one) for one in members
            )
