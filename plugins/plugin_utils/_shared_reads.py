# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Lets the items of a loop share what was read in the last second, while they keep finding nothing to do."""

from __future__ import annotations

import time
from collections.abc import Hashable
from dataclasses import replace
from typing import Callable

from ..module_utils._ansible.task import Operation, Result, Task
from ..module_utils._server.answer import Answer
from ..module_utils._server.certificates import Certificate
from ..module_utils._server.connection import Connection
from ..module_utils._server.transport import Transport

SHARED_SECONDS = 1.0
# Sharing reads whole types, which pays only in a run of unchanged items.
QUIET_ITEMS = 3


class _NeedsFreshRead(BaseException):
    """No Exception, so that the operation does not make a failed result of it."""


class SharedReads:
    def __init__(self) -> None:
        self._quiet_items = 0
        self._answers: dict[Hashable, Answer] = {}
        self._expiry = 0.0

    def execute(self, operation: Operation, task: Task) -> Result:
        """A shared read can only ever say "ok". For anything else the item runs again, on reads of its own."""
        if self._quiet_items >= QUIET_ITEMS and not _has_password(task):
            if time.monotonic() > self._expiry:
                self._answers.clear()
                self._expiry = time.monotonic() + SHARED_SECONDS
            trial = replace(task, open_transport=self._remembering(task.open_transport), warnings=[], secrets=set())
            result = _attempt(operation, trial)
            if result and _is_ok(result):
                task.warnings = trial.warnings
                return result
        self._expiry = 0
        result = operation.execute(task)
        self._quiet_items = self._quiet_items + 1 if _is_ok(result) else 0
        return result

    def _remembering(self, open_transport: Callable[[Connection], Transport]) -> Callable[[Connection], Transport]:
        return lambda connection: _Remembering(open_transport(connection), self._answers)


class _Remembering(Transport):
    prefers_whole_types = True

    def __init__(self, transport: Transport, answers: dict[Hashable, Answer]) -> None:
        self._transport = transport
        self._answers = answers

    def exchange(
        self, method: str, address: str, path: str, headers: dict[str, str], data: bytes | None, timeout: float
    ) -> Answer:
        if method != "GET":
            raise _NeedsFreshRead
        key = self._transport, address, path, headers.get("Authorization")
        if key not in self._answers:
            answer = self._transport.exchange(method, address, path, headers, data, timeout)
            if answer.status == 401 or answer.is_server_fault:
                raise _NeedsFreshRead
            self._answers[key] = answer
        return self._answers[key]

    def node_certificate(self, address: str) -> Certificate | None:
        return self._transport.node_certificate(address)

    def close(self) -> None:
        self._transport.close()


def _attempt(operation: Operation, task: Task) -> Result | None:
    try:
        return operation.execute(task)
    except _NeedsFreshRead:
        return None


def _is_ok(result: Result) -> bool:
    return not (result["changed"] or result.get("failed"))


def _has_password(task: Task) -> bool:
    """A failed login counts against the user, so it must not be tried twice."""
    return bool(task.params.get("password"))
