"""The collection beside what operators would use without it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import bcrypt

from tests.support.launcher import sgadmin
from tools.bench.timing import Bench, Cost, role, succeeded, timed

HEADING = "| Work | This collection | Peer | Ratio | Target |\n|---|---|---|---|---|"
LOOP_SIZE = 200
TASKS = 50
PASSWORDS = 50
OK, CHANGED = succeeded(0), succeeded(1)


def loops(bench: Bench) -> Iterator[str]:
    pki, loop = bench.server.pki, {"loop": f"{{{{ range({LOOP_SIZE}) | list }}}}"}
    options = {"name": "r{{ item }}", **role("r{{ item }}")}
    ours = [{"sgops.searchguard.sg_role": options, **loop}]
    request = {"url": bench.server.url + "/_searchguard/api/roles/r{{ item }}", "method": "PUT"}
    request |= {"client_cert": str(pki.admin_cert), "client_key": str(pki.admin_key), "ca_path": str(pki.ca)}
    body = {"body": role("r{{ item }}"), "body_format": "json", "status_code": [200, 201]}
    by_uri = [{"ansible.builtin.uri": {**request, **body}, **loop}]
    by_debug = [{"ansible.builtin.debug": {"msg": options}, **loop}]
    # uri does the same work whether or not the roles exist.
    peer, creating = bench.medians(partial(bench.play, by_uri, OK), partial(bench.play, ours, CHANGED))
    converged, floor = bench.medians(partial(bench.play, ours, OK), partial(bench.play, by_debug, OK), fresh=False)
    yield _row(f"a loop of {LOOP_SIZE} sg_role, creating", creating, "a loop of uri", peer, "6 times as fast")
    yield _row("the same, converged", converged, "a loop of uri", peer, "20 times as fast")
    ratio = f"{converged.seconds / floor.seconds:.2f} times as long"
    yield _row("the same, converged", converged, "a loop of debug", floor, "1.3 times", ratio)


def tasks(bench: Bench) -> Iterator[str]:
    roles = {f"r{number}": role(f"r{number}") for number in range(TASKS)}
    bench.reset()
    bench.witness.plant("roles", roles)
    ours = [{"sgops.searchguard.sg_role": {"name": name, **fields}} for name, fields in roles.items()]
    by_debug: list[dict[str, Any]] = [{"ansible.builtin.debug": {}} for _name in roles]
    cost, floor = bench.medians(partial(bench.play, ours, OK), partial(bench.play, by_debug, OK), fresh=False)
    ratio = f"{cost.seconds / TASKS * 1000:.0f} ms each"
    yield _row(f"{TASKS} separate converged tasks", cost, f"{TASKS} debug tasks", floor, "100 ms each", ratio)


def files(bench: Bench) -> Iterator[str]:
    for count, target in ((200, "4 times as fast"), (10_000, "twice as fast")):
        path = bench.file("sg_roles.yml", "roles", {f"r{number}": role(f"r{number}") for number in range(count)})
        ours, peer = bench.medians(
            partial(bench.play, [{"sgops.searchguard.sg_apply": {"src": str(path)}}], CHANGED),
            partial(timed, partial(sgadmin, bench.server, "-f", path, "-t", "roles", java_options="")),
        )
        yield _row(f"sg_apply, {count:,} roles from files", ours, "sgadmin", peer, target)


def passwords(bench: Bench) -> Iterator[str]:
    def on_all_cores(function: Callable[[int], Any]) -> list[Any]:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return list(pool.map(function, range(PASSWORDS)))

    hashes = on_all_cores(lambda n: bcrypt.hashpw(f"password-{n}".encode(), bcrypt.gensalt(12)))
    bench.reset()
    bench.witness.plant("internalusers", {f"u{n}": {"hash": hashed.decode()} for n, hashed in enumerate(hashes)})
    users = [{"name": f"u{n}", "password": f"password-{n}"} for n in range(PASSWORDS)]
    ours, peer = bench.medians(
        lambda: bench.play([{"sgops.searchguard.sg_apply": {"internal_users": users}}], OK),
        lambda: timed(lambda: on_all_cores(lambda n: bcrypt.checkpw(f"password-{n}".encode(), hashes[n]))),
        fresh=False,
    )
    ratio = f"{ours.seconds / peer.seconds - 1:.0%} more"
    yield _row(f"{PASSWORDS} converged plain-text passwords", ours, "bcrypt alone", peer, "within 20%", ratio)


def _row(work: str, ours: Cost, peer_name: str, peer: Cost, target: str, ratio: str = "") -> str:
    ratio = ratio or f"{peer.seconds / ours.seconds:.1f} times as fast"
    return f"| {work} | {ours} | {peer_name}: {peer} | {ratio} | {target} |"
