from __future__ import annotations

import argparse
import os
import platform
import tempfile
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path

from tests.support.launcher import launch
from tools.bench import access, peers, scale
from tools.bench.timing import Bench
from tools.harness import run_main

# Each with the heading of its table.
PARTS: dict[str, tuple[str, Callable[[Bench], Iterator[str]]]] = {
    "loops": (peers.HEADING, peers.loops),
    "tasks": (peers.HEADING, peers.tasks),
    "files": (peers.HEADING, peers.files),
    "passwords": (peers.HEADING, peers.passwords),
    "review": (access.HEADING, access.reviews),
    "scale": (scale.HEADING, scale.scale),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench")
    parser.add_argument("--runs", type=int, default=3, help="each figure is the median of this many runs")
    parser.add_argument("--only", choices=list(PARTS), nargs="+", default=list(PARTS))
    arguments = parser.parse_args()
    with launch("sg7-38", jvm_options=()) as server, tempfile.TemporaryDirectory() as folder:
        bench = Bench(server, Path(folder), arguments.runs)
        print(f"{os.cpu_count()} cores, Python {platform.python_version()}, ansible-core {version('ansible-core')}")
        last_heading = ""
        for heading, part in (PARTS[name] for name in arguments.only):
            if heading != last_heading:
                print(f"\n{heading}", flush=True)
                last_heading = heading
            for line in part(bench):
                print(line, flush=True)


if __name__ == "__main__":
    run_main(main)
