# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What must change among the entities of one type."""

from __future__ import annotations

import fnmatch
from dataclasses import dataclass, field, replace
from typing import Container, Mapping, NamedTuple

from .._base.releases import FLX, V6
from .._entities import version6
from .._entities.fields import Kind
from .._entities.kinds import FLAG_NAMES, TENANT, USER
from .._entities.model import Change, Desired, Stored
from .._entities.plan import plan_entity
from .._entities.values import with_known_types
from .._snapshot import parts
from .._snapshot.snapshot import Snapshot
from .goal import Goal


class PlannedEntity(NamedTuple):
    # As the task has it, and as this server can keep it. They are one object where nothing is left out.
    declared: Desired
    desired: Desired
    stored: Stored | None
    change: Change | None


@dataclass
class PlannedKind:
    # At least those stored entities that the task declares.
    current: Mapping[str, Stored]
    entities: list[PlannedEntity] = field(default_factory=list)
    # The undeclared entities that pruning leaves, since they are reserved or hidden.
    spared: list[str] = field(default_factory=list)


def kinds_to_plan(before: Snapshot, goal: Goal) -> list[Kind]:
    return [kind for kind in goal.kinds if _is_planned(before, goal, kind)]


def plan_kind(before: Snapshot, goal: Goal, kind: Kind, landed: Container[str]) -> PlannedKind:
    """`landed` are the names that an earlier round has written."""
    planned = PlannedKind(before.get(parts.DECLARED, kind).entities)
    pruned = _prune(before, goal, kind, planned) if kind in goal.prune else []
    other_passwords = before.get(parts.OTHER_PASSWORDS) if kind is USER else ()
    for declared in (*(one for one in goal.by_kind[kind] if one.name not in landed), *pruned):
        stored = planned.current.get(declared.name)
        desired = _as_the_server_keeps_it(before, declared, stored)
        change = plan_entity(
            desired,
            stored,
            password_differs=desired.name in other_passwords,
            resolved=kind in before.store.resolved_kinds,
            by_order=before.generation == FLX,
            mends=before.store.is_mending,
        )
        planned.entities.append(PlannedEntity(declared, desired, stored, change))
    return planned


def _is_planned(before: Snapshot, goal: Goal, kind: Kind) -> bool:
    if before.surely_lacks(kind.span):
        # It is planned to be refused. Version 6 has tenants, though not as entities.
        return bool(goal.by_kind[kind]) and kind is not TENANT
    return kind not in goal.problems_by_kind


def _prune(before: Snapshot, goal: Goal, kind: Kind, planned: PlannedKind) -> list[Desired]:
    declared = {desired.name for desired in goal.by_kind[kind]}
    globs = goal.prune_match or ["*"]
    hidden = {name: stored for name, stored in before.verbatim(kind).items() if stored.protection == "hidden"}
    pruned = []
    for name, stored in {**hidden, **planned.current}.items():
        if name in declared or stored.static or not any(fnmatch.fnmatchcase(name, glob) for glob in globs):
            continue
        if name in planned.current and not _is_spared(goal, kind, stored):
            pruned.append(Desired(kind, name, absent=True))
        else:
            planned.spared.append(name)
    return pruned


def _is_spared(goal: Goal, kind: Kind, stored: Stored) -> bool:
    if stored.protection == "hidden" and kind in goal.spare_hidden:
        return True
    return bool(stored.protection) and not goal.allow_reserved


def _as_the_server_keeps_it(before: Snapshot, declared: Desired, stored: Stored | None) -> Desired:
    """Rearranged as the server would give it back, and without what it cannot keep and what grants nothing."""
    values = with_known_types(declared.values, before)
    values = dict(version6.regrouped(values) if before.generation == V6 else values)
    if not declared.absent:
        for name in cosmetic_fields_lacking(before, declared):
            del values[name]
        if not before.store.writes_flags or (stored and stored.static):
            stored_values = stored.values if stored else {}
            for flag in FLAG_NAMES:
                if flag in values or flag in stored_values:
                    values[flag] = stored_values.get(flag, False)
    return declared if values == declared.values else replace(declared, values=values)


def cosmetic_fields_lacking(before: Snapshot, declared: Desired) -> list[str]:
    filled = (declared.kind.by_name[name] for name, value in declared.values.items() if value)
    return [one.name for one in filled if one.cosmetic and before.surely_lacks(one.span)]
