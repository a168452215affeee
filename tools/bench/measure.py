"""Runs a command with its output in a log, and prints its seconds and the megabytes of its largest process.

It is a program of its own, because Linux counts the size of the starting process toward its child's peak.
"""

from __future__ import annotations

import json
import resource
import subprocess
import sys
import time

# The unit of ru_maxrss.
BYTES = 1 if sys.platform == "darwin" else 1024


def main(log: str, *command: str) -> None:
    with open(log, "w") as output:
        started = time.perf_counter()
        subprocess.run(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, check=False)
        seconds = time.perf_counter() - started
    print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * BYTES / 1e6]))


if __name__ == "__main__":
    main(*sys.argv[1:])
