"""What an access review costs, without a server: the evaluator's own time, from entities to lines."""

from __future__ import annotations

import random
import statistics
import time
from collections.abc import Iterator
from typing import Any

from ansible_collections.sgops.searchguard.plugins.module_utils._access.configuration import Indices
from ansible_collections.sgops.searchguard.plugins.module_utils._base.collector import collector_paused
from tests.support.access import FLX4, Outcome, entry, evaluator, role

ROLES = 1000
ROLES_EACH = 3
INDICES = 2000
RUNS = 3


def bench_access() -> Iterator[tuple[str, float]]:
    """Each case, with the median of its CPU seconds."""
    for holders, label in ((False, "that a few of them hold"), (True, "that all of them hold")):
        for users in (1000, 10_000, 100_000)[: 2 if holders else 3]:
            seconds = statistics.median(_seconds(users, holders) for _unused in range(RUNS))
            yield f"review: {users:,} users, {ROLES:,} roles, one changed {label}", seconds
    for users in (1000, 10_000):
        seconds = statistics.median(_seconds(users, is_held_by_all=True, gained="*") for _unused in range(RUNS))
        yield f"review: {users:,} users, {ROLES:,} roles, one that all of them hold gains read on `*`", seconds


@collector_paused()
def _seconds(users: int, is_held_by_all: bool, gained: str = "hr-*") -> float:
    entities = _entities(users, is_held_by_all)
    roles = {f"team{number}": _role(number) for number in range(ROLES)} | {"own": role(entry("${user_name}", "*"))}
    changed = roles | {"team0": role(*_role(0)["index_permissions"], entry(gained))}
    indices = Indices([f"team{number % ROLES}-{number}" for number in range(INDICES)])
    started = time.process_time()
    outcome = Outcome(*(evaluator(FLX4, side, indices=indices, **entities) for side in (roles, changed)))
    if not outcome.lines:
        raise SystemExit("The review found nothing, so its time means nothing.")
    return time.process_time() - started


def _role(number: int) -> Any:
    query = f'{{"term": {{"team": {number}}}}}'
    return role(entry(f"team{number}-*", "READ WRITE"), entry("shared-*", dls=query))


def _entities(users: int, is_held_by_all: bool) -> dict[str, Any]:
    chance = random.Random(0)
    groups = [f"group{number}" for number in range(ROLES)]
    mappings: dict[str, Any] = {f"team{number}": {"backend_roles": [group]} for number, group in enumerate(groups)}
    mappings |= {name: {"users": ["*"]} for name in (["own", "team0"] if is_held_by_all else ["own"])}
    people = {f"user{number}": {"backend_roles": chance.sample(groups, ROLES_EACH)} for number in range(users)}
    return {"role_mappings": mappings, "internal_users": people}
