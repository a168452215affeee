# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The plan: what must change for a snapshot to meet a goal."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Collection, Iterator, Mapping, Sequence

from .._entities.fields import Kind
from .._entities.model import Change
from .._snapshot import parts
from .._snapshot.snapshot import Snapshot
from .entities import PlannedEntity, PlannedKind, kinds_to_plan, plan_kind
from .goal import Goal, Guards
from .order import Order, safe_order


@dataclass
class Plan:
    goal: Goal
    guards: Guards
    before: Snapshot
    kinds: Mapping[Kind, PlannedKind]
    # What the input and the server's state do not allow to be planned.
    problems: Sequence[str]

    def entities(self) -> Iterator[PlannedEntity]:
        """Each declared or pruned one, whether it changes or not."""
        for planned in self.kinds.values():
            yield from planned.entities

    @cached_property
    def changes(self) -> Mapping[Kind, Sequence[Change]]:
        """Only the types that have any."""
        by_kind = {kind: [one.change for one in planned.entities if one.change] for kind, planned in self.kinds.items()}
        return {kind: changes for kind, changes in by_kind.items() if changes}

    def deleted(self, kind: Kind) -> dict[str, Change]:
        return {change.name: change for change in self.changes.get(kind, ()) if change.after is None}

    @cached_property
    def after(self) -> Snapshot:
        """The planned state."""
        return self.before.planned(self.changes, self.goal.new_settings)

    @cached_property
    def order(self) -> Order:
        return safe_order(self.before, self.changes, self.guards)


def make_plan(before: Snapshot, goal: Goal, guards: Guards, landed: Collection[Change] = ()) -> Plan:
    """What has `landed` in an earlier round is not planned again, since a read cannot confirm every value."""
    problems = list(goal.problems)
    problems += [text for kind, text in goal.problems_by_kind.items() if not before.surely_lacks(kind.span)]
    kinds = {}
    for kind in kinds_to_plan(before, goal):
        unsupported = before.get(parts.DECLARED, kind).unsupported
        if unsupported:
            problems += [desired.problem(unsupported) for desired in goal.by_kind[kind][:1]]
        else:
            kinds[kind] = plan_kind(before, goal, kind, {change.name for change in landed if change.kind is kind})
    return Plan(goal, guards, before, kinds, problems)
