"""`make bench`: whole processes beside their peers, on a real server with the admin certificate."""

from __future__ import annotations

import argparse
import contextlib
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import bcrypt
import psutil
import yaml

from tests.support.launcher import launch, sgadmin
from tests.support.paths import PROGRAMS, ansible_environment
from tests.support.playbooks import write_playbook
from tests.support.server import Server
from tests.support.targets import V7
from tests.support.witness import Witness
from tools.harness import run_main

LOOP_SIZE = 200
PASSWORDS = 50


@dataclass
class Cost:
    seconds: float
    megabytes: float = 0

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s" + (f", {self.megabytes:.0f} MB" if self.megabytes else "")


def role(name: str) -> dict[str, Any]:
    entry = {"index_patterns": [f"{name}-*"], "allowed_actions": ["SGS_READ"]}
    return {"cluster_permissions": ["SGS_CLUSTER_COMPOSITE_OPS_RO"], "index_permissions": [entry]}


def peak_megabytes(process: psutil.Popen) -> float:
    """The resident memory of the process and its workers together. Pages that they share count twice."""
    peak = 0
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
        time.sleep(0.01)
    return peak / 1e6


def timed(work: Callable[[], object]) -> Cost:
    started = time.perf_counter()
    work()
    return Cost(time.perf_counter() - started)


class Bench:
    def __init__(self, server: Server, folder: Path, runs: int) -> None:
        self.server, self.folder, self.runs = server, folder, runs
        self.witness = Witness(server, V7)
        self.pristine = self.witness.documents()

    def reset(self) -> None:
        self.witness.restore(self.pristine)

    def play(self, task: dict[str, Any], changed: int, *options: str, weigh: bool = False) -> Cost:
        command = [str(PROGRAMS / "ansible-playbook"), str(write_playbook(self.folder, [task])), *options]
        environment = ansible_environment(**self.server.environment())
        log = self.folder / "log"
        with open(log, "w") as output:
            started = time.perf_counter()
            process = psutil.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
            megabytes = peak_megabytes(process) if weigh else 0
            status = process.wait()
            seconds = time.perf_counter() - started
        if status or f"changed={changed} " not in log.read_text():
            sys.exit(f"The run did not do its work:\n{log.read_text()[-2000:]}")
        return Cost(seconds, megabytes)

    def weighed(self, cost: Cost, task: dict[str, Any], *options: str) -> Cost:
        """Adds the memory, from a run of its own, since watching takes time."""
        self.reset()
        return Cost(cost.seconds, self.play(task, 1, *options, weigh=True).megabytes)

    def medians(self, *works: Callable[[], Cost], fresh: bool = True) -> list[Cost]:
        """The works take turns, so that a slow minute of the machine hits them all."""
        costs: list[list[Cost]] = [[] for _unused in works]
        for _unused in range(self.runs):
            for work, measured in zip(works, costs, strict=True):
                if fresh:
                    self.reset()
                measured.append(work())
        return [Cost(statistics.median(cost.seconds for cost in one)) for one in costs]

    def file(self, name: str, type_name: str, entries: dict[str, Any]) -> Path:
        path = self.folder / name
        content = {"_sg_meta": {"type": type_name, "config_version": 2}, **entries}
        path.write_text(yaml.safe_dump(content, sort_keys=False))
        return path

    def loops(self) -> Iterator[str]:
        pki, loop = self.server.pki, {"loop": f"{{{{ range({LOOP_SIZE}) | list }}}}"}
        ours = {"sgops.searchguard.sg_role": {"name": "r{{ item }}", **role("r{{ item }}")}, **loop}
        request = {"url": self.server.url + "/_searchguard/api/roles/r{{ item }}", "method": "PUT"}
        request |= {"client_cert": str(pki.admin_cert), "client_key": str(pki.admin_key), "ca_path": str(pki.ca)}
        body = {"body": role("r{{ item }}"), "body_format": "json", "status_code": [200, 201]}
        # The peer takes minutes, so it runs once. It does the same work whether or not the roles exist.
        self.reset()
        peer = self.play({"ansible.builtin.uri": {**request, **body}, **loop}, 0)
        (creating,) = self.medians(lambda: self.play(ours, 1))
        (converged,) = self.medians(lambda: self.play(ours, 0), fresh=False)
        yield row(f"a loop of {LOOP_SIZE} sg_role, creating", creating, "a loop of uri", peer, "6 times as fast")
        yield row("the same, converged", converged, "a loop of uri", peer, "20 times as fast")

    def files(self) -> Iterator[str]:
        for count, target in ((200, "twice as fast"), (10_000, "as fast, in under 300 MB")):
            path = self.file("sg_roles.yml", "roles", {f"r{number}": role(f"r{number}") for number in range(count)})
            yield row(f"sg_apply, {count:,} roles from files", *self._beside_sgadmin(path), target)

    def _beside_sgadmin(self, path: Path) -> tuple[Cost, str, Cost]:
        task = {"sgops.searchguard.sg_apply": {"src": str(path)}}
        ours, peer = self.medians(
            lambda: self.play(task, 1),
            lambda: timed(lambda: sgadmin(self.server, "-f", path, "-t", "roles")),
        )
        return self.weighed(ours, task), "sgadmin", peer

    def users(self) -> Iterator[str]:
        hashed = bcrypt.hashpw(b"any", bcrypt.gensalt(4)).decode()

        def apply(count: int) -> dict[str, Any]:
            users = {f"u{n}": {"hash": f"{hashed[:-6]}{n:06}", "backend_roles": ["staff"]} for n in range(count)}
            path = self.file(f"sg_internal_users_{count}.yml", "internalusers", users)
            return {"sgops.searchguard.sg_apply": {"src": str(path)}}

        tasks = [apply(10_000), apply(1_000)]
        times = self.medians(*(partial(self.play, task, 1, "--diff") for task in tasks))
        many, few = (self.weighed(cost, task, "--diff") for cost, task in zip(times, tasks, strict=True))
        ratios = f"{many.seconds / few.seconds:.1f} times the time, {many.megabytes / few.megabytes:.1f} the memory"
        yield row("10,000 users with hashes, with --diff", many, "1,000 users", few, "at most 12 times", ratios)

    def passwords(self) -> Iterator[str]:
        def on_all_cores(function: Callable[[int], Any]) -> list[Any]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(function, range(PASSWORDS)))

        hashes = on_all_cores(lambda n: bcrypt.hashpw(f"password-{n}".encode(), bcrypt.gensalt(12)))
        self.reset()
        self.witness.plant("internalusers", {f"u{n}": {"hash": hashed.decode()} for n, hashed in enumerate(hashes)})
        users = [{"name": f"u{n}", "password": f"password-{n}"} for n in range(PASSWORDS)]
        ours, peer = self.medians(
            lambda: self.play({"sgops.searchguard.sg_apply": {"internal_users": users}}, 0),
            lambda: timed(lambda: on_all_cores(lambda n: bcrypt.checkpw(f"password-{n}".encode(), hashes[n]))),
            fresh=False,
        )
        ratio = f"{ours.seconds / peer.seconds - 1:.0%} more"
        yield row(f"{PASSWORDS} converged plain-text passwords", ours, "bcrypt alone", peer, "within 20%", ratio)

    def floor(self) -> Iterator[str]:
        (cost,) = self.medians(lambda: self.play({"ansible.builtin.debug": {}}, 0), fresh=False)
        yield f"| Ansible alone: one debug task | {cost} | | | |"


def row(work: str, ours: Cost, peer_name: str, peer: Cost, target: str, ratio: str = "") -> str:
    ratio = ratio or f"{peer.seconds / ours.seconds:.1f} times as fast"
    return f"| {work} | {ours} | {peer_name}: {peer} | {ratio} | {target} |"


def main() -> None:
    parts = ["loops", "files", "users", "passwords", "floor"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="each figure is the median of this many runs")
    parser.add_argument("--only", choices=parts, nargs="+", default=parts)
    arguments = parser.parse_args()
    with launch("sg7-38", jvm_options=()) as server, tempfile.TemporaryDirectory() as folder:
        bench = Bench(server, Path(folder), arguments.runs)
        print(f"{os.cpu_count()} cores, Python {platform.python_version()}, ansible-core {version('ansible-core')}\n")
        print("| Work | This collection | Peer | Ratio | Target |\n|---|---|---|---|---|", flush=True)
        for part in arguments.only:
            for line in getattr(bench, part)():
                print(line, flush=True)


if __name__ == "__main__":
    run_main(main)
