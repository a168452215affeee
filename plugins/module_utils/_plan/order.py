# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The order in which a plan's entities are written."""

from __future__ import annotations

from typing import Collection, List, Mapping, NamedTuple, Sequence

from .._entities.fields import Kind
from .._entities.kinds import KINDS, MAPPING, USER
from .._entities.model import Change
from .._entities.references import references
from .._snapshot.snapshot import Snapshot
from .caller_access import CallerAccess, concerns_caller
from .goal import Guards

Steps = List[List[Change]]
ChangesByKind = Mapping[Kind, Sequence[Change]]


class Order(NamedTuple):
    steps: Steps
    # How the caller would be locked out: in the end, or else between two steps.
    final_loss: str | None = None
    loss_on_the_way: str | None = None
    # The roles that the caller loses, and can do without.
    spare_roles: Collection[str] = ()


def safe_order(before: Snapshot, changes: ChangesByKind, guards: Guards) -> Order:
    """One that does not lock the caller out, if there is any."""
    caller = before.caller
    is_guarded = before.has_server and not caller.is_admin_certificate
    relevant = [one for group in changes.values() for one in group if is_guarded and concerns_caller(one, caller)]
    if not relevant:
        return Order(in_order(changes, list(KINDS.values())))
    candidates = _candidates(changes, relevant)
    access = CallerAccess.of(before, relevant)
    final = access.after(change for step in candidates[0] for change in step)
    access = access.sparing(before, final, guards.assumed.get("api_roles"))
    final_loss = access.loss(final)
    if final_loss:
        return Order(_fatal_step_last(access, candidates[0]), final_loss)
    orders = [Order(steps, None, _loss_on_the_way(access, steps), access.spare_roles) for steps in candidates]
    return next((order for order in orders if not order.loss_on_the_way), orders[0])


def _candidates(changes: ChangesByKind, concerning_caller: Sequence[Change]) -> list[Steps]:
    """The usual order, and one with the users after the mappings."""
    usual = list(KINDS.values())
    users_late = [kind for kind in usual if kind is not USER]
    users_late.insert(users_late.index(MAPPING) + 1, USER)
    candidates = [in_order(changes, usual), in_order(changes, users_late)]
    # After a change of its own hash the caller cannot log in, since the task does not know the password.
    if any(change.credential and change.credential.key == "hash" for change in concerning_caller):
        return [sorted(steps, key=lambda step: step[0].kind is USER) for steps in candidates]
    return candidates


def in_order(changes: ChangesByKind, kinds: Sequence[Kind]) -> Steps:
    """Grants in the order of `kinds`, then removals in reverse.

    A type's removals travel with its grants, except those that a later step has yet to stop using.
    """
    grants: Steps = []
    removals: Steps = []
    still_used: set[tuple[str, str]] = set()
    for kind in reversed(kinds):
        granted = [change for change in changes.get(kind, ()) if change.after is not None]
        deleted = [change for change in changes.get(kind, ()) if change.after is None]
        if granted and not any((kind.plural, change.name) in still_used for change in deleted):
            grants.insert(0, granted + deleted)
        else:
            if granted:
                grants.insert(0, granted)
            if deleted:
                removals.append(deleted)
        if granted and len(changes) > 1:
            for change in granted + deleted:
                if change.before:
                    still_used.update((one.plural, one.name) for one in references(kind, change.name, change.before))
    return grants + removals


def _loss_on_the_way(start: CallerAccess, steps: Steps) -> str | None:
    access = start
    for step in steps:
        access = access.after(step)
        loss = start.loss(access)
        if loss:
            return loss
    return None


def _fatal_step_last(access: CallerAccess, steps: Steps) -> Steps:
    return sorted(steps, key=lambda step: access.loss(access.after(step)) is not None)
