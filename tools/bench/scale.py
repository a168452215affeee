"""Each path at 1,000 and at 10,000 entities. Ten times the entities may take twelve times the time and memory."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from tests.support.lab import OPERATOR, quick_hash
from tests.support.server import ADMIN_CERT
from tools.bench.timing import Bench, Cost, role, succeeded

HEADING = "| Path | Login | 1,000 | 10,000 | Time | Memory |\n|---|---|---|---|---|---|"
LOGINS: dict[str, object] = {"certificate": ADMIN_CERT, "password": OPERATOR}
CHANGED = succeeded(1)


def _roles(count: int, **more: Any) -> dict[str, Any]:
    return {f"r{number}": {**role(f"r{number}"), **more} for number in range(count)}


def _users(count: int, password: str) -> dict[str, Any]:
    hashed = quick_hash(password)
    return {f"u{n}": {"hash": f"{hashed[:-6]}{n:06}", "backend_roles": ["staff"]} for n in range(count)}


def _apply(bench: Bench, type_name: str, entries: dict[str, Any], **options: Any) -> list[dict[str, Any]]:
    return [{"sgops.searchguard.sg_apply": {"src": str(bench.file("sg_any.yml", type_name, entries)), **options}}]


def _pruning(bench: Bench, count: int, login: object) -> Cost:
    bench.witness.plant("roles", _roles(count))
    return bench.play(_apply(bench, "roles", _roles(1), prune=["roles"]), CHANGED, login=login)


def _check_mode(bench: Bench, count: int, login: object) -> Cost:
    bench.witness.plant("roles", _roles(count))
    task = _apply(bench, "roles", _roles(count, description="new"))
    return bench.play(task, CHANGED, "--check", "--diff", login=login)


def _export(bench: Bench, count: int, login: object) -> Cost:
    bench.witness.plant("roles", _roles(count))
    shutil.rmtree(bench.folder / "export", ignore_errors=True)
    return bench.play([{"sgops.searchguard.sg_export": {"dest": str(bench.folder / "export")}}], CHANGED, login=login)


def _culprit(bench: Bench, count: int, login: object) -> Cost:
    roles = _roles(count)
    roles[f"r{count - 1}"]["index_permissions"][0]["masked_fields"] = ["card::NO-SUCH-DIGEST"]
    return bench.play(_apply(bench, "roles", roles), f"role 'r{count - 1}': the server refused", login=login)


def _hashes(bench: Bench, count: int, login: object) -> Cost:
    bench.witness.plant("internalusers", _users(count, "old"))
    return bench.play(_apply(bench, "internalusers", _users(count, "new")), CHANGED, login=login)


def _lockout(bench: Bench, count: int, login: object) -> Cost:
    bench.witness.plant("rolesmapping", {name: {"users": ["old*"]} for name in _roles(count)})
    mappings = {name: {"users": [f"{name}-*"]} for name in _roles(count)}
    return bench.play(_apply(bench, "rolesmapping", mappings), CHANGED, login=login)


def _index(bench: Bench, count: int, login: object) -> Cost:
    task = _apply(bench, "roles", _roles(count, reserved=True), allow_reserved=True)
    return bench.play(task, CHANGED, login=login)


def _review(bench: Bench, count: int, login: object) -> Cost:
    bench.witness.plant("internalusers", _users(count, "any"))
    bench.witness.plant("roles", _roles(1000))
    bench.witness.plant(
        "rolesmapping", {name: {"backend_roles": ["staff" if name == "r0" else name]} for name in _roles(1000)}
    )
    task = {"sgops.searchguard.sg_role": {"name": "r0", **role("hr"), "review_access": True}}
    return bench.play([task], "can now read hr-", "--diff", login=login)


_PATHS: list[tuple[str, Callable[[Bench, int, object], Cost], list[str]]] = [
    ("pruning roles", _pruning, [*LOGINS]),
    ("check mode with --diff", _check_mode, [*LOGINS]),
    ("export", _export, [*LOGINS]),
    ("finding the culprit of a refusal", _culprit, [*LOGINS]),
    ("changing every hash", _hashes, [*LOGINS]),
    ("changing every mapping, under the lock-out guard", _lockout, ["password"]),
    ("the index store", _index, ["certificate"]),
    ("reviewing one of 1,000 roles, which all users hold", _review, [*LOGINS]),
]


def scale(bench: Bench) -> Iterator[str]:
    (start,) = bench.medians(partial(bench.play, [{"ansible.builtin.debug": {}}], succeeded(0)))
    yield f"| Ansible's start: one debug task | | {_both(start)} | | | |"
    for title, path, logins in _PATHS:
        for name in logins:
            few, many = bench.medians(*(partial(path, bench, count, LOGINS[name]) for count in (1000, 10_000)))
            small, large = few - start, many - start
            ratios = f"{large.seconds / small.seconds:.1f} times | {large.megabytes / small.megabytes:.1f} times"
            yield f"| {title} | {name} | {_both(few)} | {_both(many)} | {ratios} |"


def _both(cost: Cost) -> str:
    return f"{cost}, {cost.megabytes:.0f} MB"
