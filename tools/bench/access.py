"""What an access review costs, without a server: the evaluator's own time, from entities to lines."""

from __future__ import annotations

import random
import statistics
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ansible_collections.sgops.searchguard.plugins.module_utils._base.collector import collector_paused
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.indices import Indices
from tests.support.access import FLX4, Outcome, entry, evaluator, role
from tools.bench.timing import Bench

HEADING = "| The role | 1,000 users | 10,000 users |\n|---|---|---|"
ROLES = 1000
ROLES_EACH = 3
INDICES = 2000
JOBS = 100


@dataclass
class Case:
    title: str
    gained: str
    is_held_by_all: bool = True
    # Otherwise each user has roles drawn for it alone, and an index of its own.
    has_jobs: bool = False


CASES = [
    Case("is held by a few, and gains `hr-*`", "hr-*", is_held_by_all=False),
    Case("is held by all, and gains `hr-*`", "hr-*"),
    Case(f"is held by all, who share {JOBS} sets of roles, and gains `*`", "*", has_jobs=True),
    Case("is held by all, of whom no two are alike, and gains `*`", "*"),
]


def reviews(bench: Bench) -> Iterator[str]:
    for case in CASES:
        medians = [statistics.median(_seconds(case, users) for _run in range(bench.runs)) for users in (1000, 10_000)]
        yield f"| {case.title} | {medians[0]:.2f} s | {medians[1]:.2f} s |"


@collector_paused()
def _seconds(case: Case, users: int) -> float:
    entities = _entities(case, users)
    roles = {f"team{number}": _role(number) for number in range(ROLES)} | {"own": role(entry("${user_name}", "*"))}
    changed = roles | {"team0": role(*_role(0)["index_permissions"], entry(case.gained))}
    indices = Indices([f"team{number % ROLES}-{number}" for number in range(INDICES)])
    started = time.process_time()
    outcome = Outcome(*(evaluator(FLX4, side, indices=indices, **entities) for side in (roles, changed)))
    if not outcome.lines:
        raise SystemExit("The review found nothing, so its time means nothing.")
    return time.process_time() - started


def _role(number: int) -> Any:
    query = f'{{"term": {{"team": {number}}}}}'
    return role(entry(f"team{number}-*", "READ WRITE"), entry("shared-*", dls=query))


def _entities(case: Case, users: int) -> dict[str, Any]:
    chance = random.Random(0)
    groups = [f"group{number}" for number in range(ROLES)]
    mappings: dict[str, Any] = {f"team{number}": {"backend_roles": [group]} for number, group in enumerate(groups)}
    if case.is_held_by_all:
        mappings["team0"] = {"users": ["*"]}
    if not case.has_jobs:
        mappings["own"] = {"users": ["*"]}
    drawn = [chance.sample(groups, ROLES_EACH) for _draw in range(JOBS if case.has_jobs else users)]
    people = {f"user{number}": {"backend_roles": drawn[number % len(drawn)]} for number in range(users)}
    return {"role_mappings": mappings, "internal_users": people}
