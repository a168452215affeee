# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The plan: what must change for a snapshot to meet a goal."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Iterator, Mapping, NamedTuple, Sequence

from .._base.errors import SearchGuardError
from .._base.type_names import CLASSIC_DOCUMENT, CONFIG
from .._entities.fields import Kind, Values
from .._entities.model import Change
from .._snapshot import parts
from .._snapshot.snapshot import Snapshot
from .documents import PlannedDocument, differing_variables, plan_document
from .entities import PlannedEntity, PlannedKind, kinds_to_plan, plan_kind
from .goal import Goal, Guards
from .order import Order, safe_order


class Writes(NamedTuple):
    """In the order of writing, since each may refer to those before it."""

    variables: Sequence[str] = ()
    entities: Sequence[Change] = ()
    documents: Sequence[PlannedDocument] = ()

    def names_of(self, kind: Kind) -> set[str]:
        return {change.name for change in self.entities if change.kind is kind}


@dataclass
class Plan:
    goal: Goal
    guards: Guards
    before: Snapshot
    kinds: Mapping[Kind, PlannedKind]
    documents: Sequence[PlannedDocument]
    # Only those that change.
    variables: Mapping[str, Values]
    # What the input and the server's state do not allow to be planned.
    problems: Sequence[str]
    # Once a write has been sent: the plan of the whole change, of which this one is the rest.
    begun: Plan | None = None

    def entities(self) -> Iterator[PlannedEntity]:
        """Each declared or pruned one, whether it changes or not."""
        for planned in self.kinds.values():
            yield from planned.entities

    @cached_property
    def changes(self) -> Mapping[Kind, Sequence[Change]]:
        """Only the types that have any."""
        by_kind = {kind: [one.change for one in planned.entities if one.change] for kind, planned in self.kinds.items()}
        return {kind: changes for kind, changes in by_kind.items() if changes}

    @property
    def changed_documents(self) -> list[PlannedDocument]:
        # The login methods go last: what they rely on is then in place.
        return sorted((one for one in self.documents if one.changes), key=lambda one: one.name == "authc")

    @property
    def secrets(self) -> set[str]:
        """Those in the settings, which no option has marked as secret."""
        found: set[str] = set()
        for one in self.documents:
            found |= one.stored.secrets_in(one.stored.content) | one.stored.secrets_in(one.wanted)
        return found

    def deleted(self, kind: Kind) -> dict[str, Change]:
        return {change.name: change for change in self.changes.get(kind, ()) if change.after is None}

    @cached_property
    def after(self) -> Snapshot:
        """The planned state."""
        settings = {CONFIG if one.name == CLASSIC_DOCUMENT else one.name: one.after for one in self.changed_documents}
        return self.before.planned(self.changes, settings)

    @cached_property
    def order(self) -> Order:
        return safe_order(self.before, self.changes, self.guards)


def make_plan(before: Snapshot, goal: Goal, guards: Guards, landed: Writes, begun: Plan | None = None) -> Plan:
    """What has `landed` in an earlier round is not planned again, since a read cannot confirm every value."""
    problems = list(goal.problems)
    problems += [text for kind, text in goal.problems_by_kind.items() if not before.surely_lacks(kind.span)]
    variables = differing_variables(before, goal)
    documents = []
    for wanted in goal.documents:
        if not any(one.desired is wanted for one in landed.documents):
            try:
                documents.append(plan_document(before, wanted))
            except SearchGuardError as error:
                problems.append(wanted.problem(error))
    kinds = {}
    for kind in kinds_to_plan(before, goal):
        unsupported = before.get(parts.DECLARED, kind).unsupported
        if unsupported:
            problems += [desired.problem(unsupported) for desired in goal.by_kind[kind][:1]]
        else:
            kinds[kind] = plan_kind(before, goal, kind, landed.names_of(kind))
    return Plan(goal, guards, before, kinds, documents, variables, problems, begun)
