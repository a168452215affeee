# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Lets the hosts of a run apply each input of the role once, and wait for each other.

A worker sees other hosts' variables only as they were when it started, so the workers meet in a locked file.
It holds host names and digests, and nothing of the input itself.
"""

from __future__ import annotations

import contextlib
import fcntl
import hashlib
import json
import os
import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Callable

from ..module_utils._ansible.task import Result
from ..module_utils._base.errors import listed

# How long the others leave the work to the play's first host. Under `strategy: free` it may be waiting for their forks.
HEAD_START_SECONDS = 5.0


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@dataclass
class Entry:
    """One host's part in one call of the role."""

    host: str
    # Where the role is called, and how often this host has been there before.
    site: str
    visit: int
    input: str
    prunes: bool
    # announced, then one of: shared, failed, applied.
    state: str = "announced"


class Journal:
    """What the hosts of one run have asked of one cluster."""

    def __init__(self, folder: str, cluster: str) -> None:
        self._path = os.path.join(folder, f"searchguard-{digest(cluster)}.json")

    def announce(self, host: str, site: str, given: str, prunes: bool) -> None:
        with self._locked():
            entries = self._read()
            visit = sum((entry.host, entry.site) == (host, site) for entry in entries)
            self._write([*entries, Entry(host, site, visit, given, prunes)])

    def apply_once(self, host: str, play_hosts: Sequence[str], apply: Callable[[], Result]) -> Result:
        """Apply what the host announced last, or share the outcome of a host that had the same input."""
        deadline = time.monotonic() + HEAD_START_SECONDS
        while True:
            with self._locked():
                entries = self._read()
                own = next((entry for entry in reversed(entries) if entry.host == host), None)
                if own is None or own.state != "announced":
                    return apply()
                call = [entry for entry in entries if (entry.site, entry.visit) == (own.site, own.visit)]
                result = _refusal(own, call) or _shared_outcome(own, call)
                if result:
                    own.state = "shared"
                    self._write(entries)
                    return result
                if _is_first(own, call, play_hosts) or time.monotonic() > deadline:
                    return self._apply(own, entries, apply)
            time.sleep(0.05)

    def _apply(self, own: Entry, entries: list[Entry], apply: Callable[[], Result]) -> Result:
        # Noted beforehand, so that it stands when the connection is lost or the worker is killed.
        own.state = "failed"
        self._write(entries)
        result = apply()
        if not (result.get("failed") or result.get("unreachable")):
            own.state = "applied"
            self._write(entries)
        return result

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        with open(self._path, "a") as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield

    def _read(self) -> list[Entry]:
        with open(self._path) as file:
            return [Entry(**fields) for fields in json.loads(file.read() or "[]")]

    def _write(self, entries: list[Entry]) -> None:
        with open(self._path, "w") as file:
            file.write(json.dumps([asdict(entry) for entry in entries]))


def _refusal(own: Entry, call: list[Entry]) -> Result | None:
    others = [entry.host for entry in call if entry.input != own.input]
    if not others or not any(entry.prunes for entry in call):
        return None
    message = (
        f"The role's input for this cluster differs between '{own.host}' and {listed(others)}, so searchguard_prune "
        "could delete what another host declares. Give the cluster's hosts the same variables and files, "
        "or prune in a call of its own that declares everything."
    )
    return {"changed": False, "failed": True, "msg": message}


def _shared_outcome(own: Entry, call: list[Entry]) -> Result | None:
    for entry in call:
        if entry.input == own.input and entry.state == "applied":
            return {"changed": False, "skipped": True, "msg": f"'{entry.host}' has applied this configuration."}
        if entry.input == own.input and entry.state == "failed":
            message = f"'{entry.host}' failed to apply the configuration that this host shares. See its error."
            return {"changed": False, "failed": True, "msg": message}
    return None


def _is_first(own: Entry, call: list[Entry], play_hosts: Sequence[str]) -> bool:
    sharing = {entry.host for entry in call if entry.input == own.input}
    return own.host == next((host for host in play_hosts if host in sharing), own.host)
