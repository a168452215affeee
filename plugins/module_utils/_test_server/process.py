# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A node that outlives the task which started it.

It inherits a locked file. While that is locked, the recorded process id cannot have become another's.
"""

from __future__ import annotations

import contextlib
import fcntl
import http.client
import os
import signal
import ssl
import subprocess
import time
from pathlib import Path
from typing import Callable

from .._base.errors import SearchGuardError
from .installation import Installation
from .keys import Pki

START_SECONDS = 180
_STOP_SECONDS = 30


class Process:
    def __init__(self, pid_file: Path) -> None:
        self._pid_file = pid_file

    def is_running(self) -> bool:
        try:
            with open(self._pid_file) as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        except FileNotFoundError:
            pass
        return False

    def start(self, installation: Installation) -> None:
        options = installation.process_options()
        self._pid_file.touch()
        with open(self._pid_file) as held, open(installation.log, "w") as log:
            fcntl.flock(held, fcntl.LOCK_EX)
            command = [installation.home / "bin/elasticsearch"]
            node = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, pass_fds=[held.fileno()], **options
            )
            self._pid_file.write_text(str(node.pid))

    def stop(self) -> None:
        if not self.is_running():
            return
        # From version 8 on, the process is a launcher with the node as its child.
        with contextlib.suppress(ProcessLookupError):
            os.killpg(int(self._pid_file.read_text()), signal.SIGKILL)
        deadline = time.monotonic() + _STOP_SECONDS
        while self.is_running():
            if time.monotonic() > deadline:
                raise SearchGuardError(f"The process in {self._pid_file} did not end.")
            time.sleep(0.05)


def wait_until_up(port: int, pki: Pki, log: Path, is_running: Callable[[], bool], needs_logins: bool = True) -> None:
    """A node that has no configuration counts as up once it answers."""
    context = ssl.create_default_context(cafile=str(pki.ca))
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline and is_running():
        connection = http.client.HTTPSConnection("127.0.0.1", port, context=context, timeout=10)
        with contextlib.closing(connection), contextlib.suppress(OSError, http.client.HTTPException):
            connection.request("GET", "/_searchguard/health")
            if connection.getresponse().status == http.client.OK or not needs_logins:
                return
        time.sleep(0.25)
    raise SearchGuardError(
        f"The test server did not start. Its log, {log}, ends:\n{log.read_text(errors='replace')[-3000:]}"
    )
