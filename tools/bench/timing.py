"""Runs and times whole playbooks."""

from __future__ import annotations

import json
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import yaml

from tests.support.lab import OPERATOR, quick_hash
from tests.support.paths import PROGRAMS, ROOT, ansible_environment
from tests.support.playbooks import write_playbook
from tests.support.server import ADMIN_CERT, Server
from tests.support.targets import V7
from tests.support.witness import Witness

Task = dict[str, Any]


@dataclass
class Cost:
    seconds: float
    # The peak of the largest process, where the work is a playbook.
    megabytes: float = 0

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s"

    def __sub__(self, other: Cost) -> Cost:
        return Cost(self.seconds - other.seconds, self.megabytes - other.megabytes)


def role(name: str) -> dict[str, Any]:
    entry = {"index_patterns": [f"{name}-*"], "allowed_actions": ["SGS_READ"]}
    return {"cluster_permissions": ["SGS_CLUSTER_COMPOSITE_OPS_RO"], "index_permissions": [entry]}


def timed(work: Callable[[], object]) -> Cost:
    started = time.perf_counter()
    work()
    return Cost(time.perf_counter() - started)


class Bench:
    def __init__(self, server: Server, folder: Path, runs: int) -> None:
        self.server, self.folder, self.runs = server, folder, runs
        self.witness = Witness(server, V7)
        self.witness.plant(
            "internalusers", {OPERATOR[0]: {"hash": quick_hash(OPERATOR[1]), "backend_roles": ["admin"]}}
        )
        # Ansible's own defaults, and not those of the tests.
        self._no_settings = folder / "ansible.cfg"
        self._no_settings.touch()
        self._pristine = self.witness.documents()

    def reset(self) -> None:
        self.witness.restore(self._pristine)

    def play(self, tasks: list[Task], expected: str, *options: str, login: object = ADMIN_CERT) -> Cost:
        """`expected` must stand in the output."""
        command = [str(PROGRAMS / "ansible-playbook"), str(write_playbook(self.folder, tasks)), *options]
        environment = ansible_environment(**self.server.environment(login), ANSIBLE_CONFIG=str(self._no_settings))
        log = self.folder / "log"
        measuring = [sys.executable, "-m", "tools.bench.measure", str(log), *command]
        cost = Cost(*json.loads(subprocess.check_output(measuring, env=environment, cwd=ROOT)))
        if expected not in " ".join(log.read_text().split()):
            sys.exit(f"The run did not do its work:\n{log.read_text()[-2000:]}")
        return cost

    def medians(self, *works: Callable[[], Cost], fresh: bool = True) -> list[Cost]:
        """The works take turns, so that a slow minute of the machine hits them all."""
        costs: list[list[Cost]] = [[] for _work in works]
        for _run in range(self.runs):
            for work, measured in zip(works, costs, strict=True):
                if fresh:
                    self.reset()
                measured.append(work())
        return [Cost(median(cost.seconds for cost in one), median(cost.megabytes for cost in one)) for one in costs]

    def file(self, name: str, type_name: str, entries: dict[str, Any]) -> Path:
        path = self.folder / name
        content = {"_sg_meta": {"type": type_name, "config_version": 2}, **entries}
        path.write_text(yaml.dump(content, Dumper=yaml.CSafeDumper, sort_keys=False))
        return path


def succeeded(changes: int) -> str:
    return f"changed={changes} unreachable=0 failed=0"
