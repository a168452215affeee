# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A plan's id: one part names the input and the cluster, and the other the state that the plan starts from."""

from __future__ import annotations

import base64
import hashlib
import json
from typing import Any, NamedTuple

from .._base.releases import FLX
from .._entities.compare import spelling_free
from .._entities.fields import Kind, Values
from .._entities.model import Change, Desired
from .._snapshot import parts
from .plan import Plan
from .related import related_entities

# Somebody who writes both the reviewed commit and a later one must not find two inputs with one id.
_INPUT_LETTERS = 24
_STATE_LETTERS = 8
_SLOW_ROUNDS = 600_000


class PlanId(NamedTuple):
    of_input: str
    of_state: str

    def __str__(self) -> str:
        return f"{self.of_input}-{self.of_state}"


def plan_id(plan: Plan) -> PlanId:
    cluster = plan.before.get(parts.CLUSTER_IDENTITY)
    state = _state(plan)
    of_input = _digest(plan, [cluster, _input(plan)], _input_has_secrets(plan))
    of_state = _digest(plan, [of_input, state], bool(plan.variables or plan.secrets))
    return PlanId(of_input[:_INPUT_LETTERS], of_state[:_STATE_LETTERS])


def sure_changes(plan: Plan) -> list[Change]:
    """Those that check mode and a real run agree on."""
    changes = (change for of_kind in plan.changes.values() for change in of_kind)
    return [change for change in changes if change.after is not change.before or surely_sets_password(plan, change)]


def surely_sets_password(plan: Plan, change: Change) -> bool:
    """On FLX, check mode with a password login cannot compare a hash, and counts each as changed."""
    cannot_compare = plan.before.generation == FLX and not plan.before.caller.is_admin_certificate
    return bool(change.credential and not (cannot_compare and change.credential.key == "hash"))


def _input(plan: Plan) -> list[Any]:
    """Without paths, since AWX checks a project out anew for each job."""
    goal = plan.goal
    return [
        {kind.plural: {one.name: _declaration(one) for one in declared} for kind, declared in goal.by_kind.items()},
        [[kind.plural for kind in goal.prune], sorted(goal.prune_match), goal.allow_reserved],
        {one.name: one.wanted for one in plan.documents},
        goal.variables,
    ]


def _declaration(desired: Desired) -> list[Any]:
    credential = desired.credential and [desired.credential.key, desired.credential.value]
    return [desired.values, desired.absent, desired.whole, desired.members, credential, desired.keep_password]


def _input_has_secrets(plan: Plan) -> bool:
    """A hash is none, since its salt cannot be guessed."""
    has_password = any(one.credential and one.credential.key == "password" for one in plan.goal.declared)
    return has_password or bool(plan.goal.variables) or any(one.stored.secrets_in(one.wanted) for one in plan.documents)


def _state(plan: Plan) -> list[Any]:
    changes = sure_changes(plan)
    related = list(related_entities(plan, changes))
    stored_variables = plan.before.get(parts.VARIABLES) if plan.variables else {}
    return [
        {one.kind.title(one.name): [_meaning(one.kind, one.before), _replaced_hash(plan, one)] for one in changes},
        {kind.title(name): _meaning(kind, values) for kind, name, values in related},
        {one.name: one.stored.content for one in plan.changed_documents},
        {name: stored_variables.get(name) for name in plan.variables},
    ]


def _replaced_hash(plan: Plan, change: Change) -> str | None:
    """None where the password stays. Only the admin certificate sees the hash."""
    if not surely_sets_password(plan, change):
        return None
    stored = plan.before.verbatim(change.kind).get(change.name) if change.stored else None
    return str(stored.raw.get("hash")) if stored else ""


def _meaning(kind: Kind, values: Values | None) -> list[str] | None:
    """An unrelated write makes the server store the whole type anew, in its own spelling."""
    return None if values is None else [spelling_free(field, values.get(field.name)) for field in kind.fields]


def _digest(plan: Plan, content: Any, has_secrets: bool) -> str:
    """A plain digest would let a reader of the job's log test guesses at a secret. This one takes the login too."""
    digest = hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).digest()
    if has_secrets:
        digest = hashlib.pbkdf2_hmac("sha256", plan.before.get(parts.LOGIN_SECRET).encode(), digest, _SLOW_ROUNDS)
    return base64.b32encode(digest).decode().lower()
