# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Reading, planning and writing again until a write goes through. Writers on one machine take turns."""

from __future__ import annotations

import contextlib
import fcntl
import hashlib
import os
import random
import time
from typing import Callable, TypeVar

from ._client import pause
from ._cluster import Cluster
from ._errors import Conflict, SearchGuardError, Uncertain

MAX_CONFLICTS = 30
LONGEST_WAIT_SECONDS = 600
# Not TMPDIR: every user and every job on the machine must find the same file.
LOCK_FOLDER = "/tmp"

Outcome = TypeVar("Outcome")


class _Stale(Exception):
    """The plan was made while somebody else had the turn."""


class Rounds:
    def __init__(self, cluster: Cluster, check_mode: bool) -> None:
        self._cluster = cluster
        self._check_mode = check_mode
        self._lock: int | None = None
        self._has_turn = False
        self._doubts: list[Uncertain] = []

    def run(self, one_round: Callable[[], Outcome]) -> Outcome:
        """`one_round` reads and plans, calls `before_writing` if there is work, and writes."""
        conflicts = 0
        self._lock = None if self._check_mode else _open_lock(self._cluster.name)
        try:
            # A run that finds nothing to do never waits for its turn.
            self._take_turn()
            while True:
                try:
                    return one_round()
                except _Stale:
                    continue
                except Conflict as conflict:
                    conflicts += 1
                    if conflicts > MAX_CONFLICTS:
                        raise SearchGuardError(f"{conflict} Gave up after {conflicts} tries: run again.") from None
                    time.sleep(random.uniform(0, min(1, 0.05 * conflicts)))
                except Uncertain as doubt:
                    self._doubts.append(doubt)
                    pause(len(self._doubts))
        finally:
            if self._lock is not None:
                os.close(self._lock)

    def before_writing(self) -> None:
        if len(self._doubts) > self._cluster.client.connection.retries:
            raise SearchGuardError(f"{self._doubts[-1]} A read showed that the write had not landed.")
        if self._has_turn:
            return
        deadline = time.monotonic() + LONGEST_WAIT_SECONDS
        while not self._take_turn():
            if time.monotonic() > deadline:
                raise SearchGuardError(
                    f"Another process on this machine has been writing to '{self._cluster.name}' for "
                    f"{LONGEST_WAIT_SECONDS} s. Run again when it has finished."
                )
            time.sleep(random.uniform(0.005, 0.03))
        raise _Stale

    def _take_turn(self) -> bool:
        try:
            if self._lock is not None:
                fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        self._has_turn = True
        return True


def _open_lock(cluster_name: str) -> int | None:
    """None on a machine without a writable folder, where the server's own guards must do."""
    digest = hashlib.sha256(cluster_name.encode()).hexdigest()[:16]
    path = os.path.join(LOCK_FOLDER, f"sgops-searchguard-{digest}.lock")
    flags = os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK
    with contextlib.suppress(OSError):
        descriptor = os.open(path, flags | os.O_CREAT | os.O_EXCL)
        os.fchmod(descriptor, 0o644)
        return descriptor
    with contextlib.suppress(OSError):
        return os.open(path, flags)
    return None
