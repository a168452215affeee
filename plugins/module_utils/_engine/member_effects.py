# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Runs the checks of removals and blocks that need other entities than the declared ones."""

from __future__ import annotations

from typing import Iterator, Mapping, Sequence

from .._base.errors import listed
from .._base.releases import FLX
from .._checks.members import clashing_allow_blocks
from .._checks.removals import left_in_mappings, missed_entity, still_blocked, still_holding
from .._entities.fields import Kind
from .._entities.futile import Finding
from .._entities.kinds import BLOCK, MAPPING, USER
from .._entities.model import Desired, Stored
from .outlook import Outlook


def member_findings(
    outlook: Outlook, declared: Sequence[Desired], current: Mapping[Kind, Mapping[str, Stored]]
) -> Iterator[tuple[Desired, Finding]]:
    yield from _of_missed_deletions(
        outlook, [one for one in declared if one.absent and one.name not in current[one.kind]]
    )
    yield from _of_removals(outlook, [one for one in declared if one.members == "remove" and not one.absent], current)
    deleted_users = outlook.deleted(USER)
    mappings = outlook.after(MAPPING) if deleted_users else {}
    for name, change in deleted_users.items():
        yield from ((change.desired, finding) for finding in left_in_mappings(name, mappings))
    for change in outlook.changes.get(BLOCK, ()):
        names = clashing_allow_blocks(outlook.after(BLOCK)) if (change.after or {}).get("verdict") == "allow" else []
        if change.name in names:
            text = f"is among allow blocks of both address types, {listed(names)}, and a client must be in one of each"
            yield change.desired, Finding("type", "it", None, f"{text}. Use net_mask for all")


def _of_missed_deletions(outlook: Outlook, missed: Sequence[Desired]) -> Iterator[tuple[Desired, Finding]]:
    staying = {kind: list(outlook.after(kind)) for kind in {desired.kind for desired in missed}}
    for desired in missed:
        yield from ((desired, finding) for finding in missed_entity(desired, staying[desired.kind]))


def _of_removals(
    outlook: Outlook, removals: Sequence[Desired], current: Mapping[Kind, Mapping[str, Stored]]
) -> Iterator[tuple[Desired, Finding]]:
    names = {name for desired in removals for name in desired.values.get("users", ())}
    users = outlook.named_afterwards(USER, names) if names else {}
    changed = {change.name: change.after or {} for change in outlook.changes.get(MAPPING, ())}
    for desired in removals:
        if desired.kind is BLOCK:
            yield from ((desired, one) for one in still_blocked(desired, outlook.before(BLOCK), outlook.after(BLOCK)))
        elif desired.kind is MAPPING and desired.name in current[MAPPING]:
            after = changed.get(desired.name, current[MAPPING][desired.name].values)
            negates = outlook.store.cluster.generation == FLX
            yield from ((desired, one) for one in still_holding(desired, after, users, negates))
