# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The order of a plan's writes."""

from __future__ import annotations

from typing import Dict, List, Sequence

from .._ansible.task import Task
from .._base.errors import listed
from .._entities.fields import Kind
from .._entities.kinds import KINDS, MAPPING, USER
from .._entities.model import Change
from .._entities.references import references
from .._stores.store import Store
from .access_options import assumed_in
from .lockout import CallerAccess, concerns_caller, lockout_error

Steps = List[List[Change]]
ChangesByKind = Dict[Kind, List[Change]]


def safe_order(task: Task, store: Store, changes: ChangesByKind) -> Steps:
    """Steps that never lock the caller out, neither at the end nor between two of them."""
    usual = list(KINDS.values())
    caller = store.cluster.caller
    relevant = [change for group in changes.values() for change in group if concerns_caller(change, caller)]
    if caller.is_admin_certificate or not relevant:
        return in_order(changes, usual)
    users_late = [kind for kind in usual if kind is not USER]
    users_late.insert(users_late.index(MAPPING) + 1, USER)
    orders = [in_order(changes, usual), in_order(changes, users_late)]
    # After a change of its own hash the caller cannot log in, since the task does not know the password.
    if any(change.credential and change.credential.key == "hash" for change in relevant):
        orders = [sorted(steps, key=lambda step: step[0].kind is USER) for steps in orders]
    access = CallerAccess.read(store, relevant)
    final = access.after(change for step in orders[0] for change in step)
    api_roles = assumed_in(task.params).get("api_roles")
    access = access.sparing(store, final, api_roles)
    final_loss, allow_lockout = access.loss(final), task.params["allow_lockout"]
    if access.spare_roles and api_roles is None and not final_loss:
        task.warn(
            f"'{caller.name}', whom this task logs in as, loses the roles {listed(access.spare_roles)}. They are taken "
            "not to be in searchguard.restapi.roles_enabled. To be sure, give that list in access_assume.api_roles."
        )
    if final_loss and not allow_lockout:
        raise lockout_error(final_loss)
    if final_loss:
        return _fatal_step_last(access, orders[0])
    losses = [_loss_on_the_way(access, steps) for steps in orders]
    if None not in losses and not allow_lockout:
        raise lockout_error(
            f"between two writes, {losses[0]}. Grant the new access in one run, remove the old in the next"
        )
    return orders[losses.index(None) if None in losses else 0]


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
