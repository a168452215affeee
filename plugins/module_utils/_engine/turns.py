# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Writers on one machine take turns, through lock files.

There are two files for each cluster name. The user's own is waited for in earnest. Any local user can hold the one that
all users share, so it is waited for only briefly. In each file, clusters of one name lock different bytes.
"""

from __future__ import annotations

import contextlib
import fcntl
import hashlib
import os
import random
import stat
import time
from typing import Callable

from .._base.errors import SearchGuardError

OWN_WAIT_SECONDS = 600.0
OTHERS_WAIT_SECONDS = 15.0
# Not TMPDIR: every user and every job on the machine must find the same file.
LOCK_FOLDER = "/tmp"
_STAMP_BYTES = 16


class Turn:
    """Made before the first read. Each holder stamps the files, so the next can tell whether its read is stale."""

    def __init__(self, cluster_name: str, warn: Callable[[str], None]) -> None:
        self._cluster_name = cluster_name
        self._warn = warn
        start = os.path.join(LOCK_FOLDER, f"sgops-searchguard-{_digest(cluster_name).hex()}")
        self._own_path, self._shared_path = f"{start}-{os.geteuid()}.lock", f"{start}-all.lock"
        self._stamps = {path: _read_stamp(path) for path in (self._own_path, self._shared_path)}
        self._held: dict[str, int] = {}
        self.is_taken = False

    def take(self, cluster_uuid: str | None) -> bool:
        """Whether what was read until now still holds. Without a UUID, all clusters of the name are locked."""
        self.is_taken = True
        if not self._lock(self._own_path, 0o600, cluster_uuid, OWN_WAIT_SECONDS):
            raise SearchGuardError(
                f"Another process of this user has been writing to '{self._cluster_name}' for "
                f"{OWN_WAIT_SECONDS:g} s. Run again when it has finished."
            )
        if not self._lock(self._shared_path, 0o666, cluster_uuid, OTHERS_WAIT_SECONDS):
            self._warn(f"Another user of this machine holds {self._shared_path}, so this task wrote without its turn.")
            return False
        is_fresh = all(os.pread(file, _STAMP_BYTES, 0) == self._stamps[path] for path, file in self._held.items())
        self._stamp()
        return is_fresh

    def give_back(self) -> None:
        self._stamp()
        while self._held:
            os.close(self._held.popitem()[1])

    def _stamp(self) -> None:
        for file in self._held.values():
            # A full disk must not fail a task whose write has landed.
            with contextlib.suppress(OSError):
                os.pwrite(file, os.urandom(_STAMP_BYTES), 0)

    def _lock(self, path: str, mode: int, cluster_uuid: str | None, seconds: float) -> bool:
        """False when the wait has run out. A file that is of no use is done without."""
        length, offset = (1, int.from_bytes(_digest(cluster_uuid)[:3], "big")) if cluster_uuid else (0, 0)
        with contextlib.ExitStack() as cleanup:
            try:
                file = _open(path, mode)
                cleanup.callback(os.close, file)
                _require_lock_file(file, must_be_own=path == self._own_path)
                if not _wait_for(file, length, offset, seconds):
                    return False
            except OSError as error:
                self._warn(
                    f"Cannot use the lock file {path} ({error.strerror}), so writers on this machine may not take "
                    "turns. Remove it, or make its folder writable."
                )
                return True
            cleanup.pop_all()
        self._held[path] = file
        return True


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode()).digest()[:8]


def _read_stamp(path: str) -> bytes:
    with contextlib.suppress(OSError), open(os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK), "rb") as file:
        return file.read(_STAMP_BYTES)
    return b""


def _open(path: str, mode: int) -> int:
    flags = os.O_RDWR | os.O_NOFOLLOW | os.O_NONBLOCK
    # The mode must be right from the first moment, or another user's run would find a file that it cannot open.
    umask = os.umask(0)
    try:
        return os.open(path, flags | os.O_CREAT | os.O_EXCL, mode)
    except FileExistsError:
        # Linux refuses O_CREAT for another user's file in /tmp.
        return os.open(path, flags)
    finally:
        os.umask(umask)


def _require_lock_file(file: int, must_be_own: bool) -> None:
    status = os.fstat(file)
    if not stat.S_ISREG(status.st_mode) or status.st_nlink != 1 or status.st_size > _STAMP_BYTES:
        raise OSError(0, "it is something else")
    if must_be_own and status.st_uid != os.geteuid():
        raise OSError(0, "it belongs to another user")


def _wait_for(file: int, length: int, offset: int, seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while True:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB, length, offset)
            return True
        except (BlockingIOError, PermissionError):
            if time.monotonic() > deadline:
                return False
        time.sleep(random.uniform(0.005, 0.03))
