# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a module is, apart from Ansible: an argument spec and a function on plain values."""

from __future__ import annotations

import os
import traceback
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Callable, Dict, Iterable

from .._base.destination import SetAccess
from .._base.errors import NoAnswer, RehearsalAccepted, SearchGuardError, Unsupported
from .._base.list_text import with_lists
from .._base.secrets import ANSIBLE_REWRITES_RESULTS, register, scrub, secrets_in
from .._base.sources import Source
from .._server.client import Client
from .._server.cluster import Cluster
from .._server.connection import CONNECTION_OPTIONS, Connection, connection_from
from .._server.login_advice import expiry_warnings
from .._server.readiness import MayBeEmpty
from .._server.transport import Transport

Result = Dict[str, Any]

CHECK_MODE_NOTE = "If this task depends on earlier tasks, check mode may be the cause: they have changed nothing."
DAMAGED_RESULT = (
    "Ansible has masked parts of this task's result, because they contain the text of a secret option. The server and "
    "any written files have the true values. Do not reuse the result: choose a less common secret, or use "
    "ansible-core 2.22 or later."
)


@dataclass
class Task:
    params: dict[str, Any]
    check_mode: bool = False
    diff: bool = False
    open_transport: Callable[[Connection], Transport] = Transport
    may_be_empty: MayBeEmpty = MayBeEmpty.NO
    # The files of `src`, where the controller has read them.
    files: list[Source] | None = None
    # Only a real module has Ansible's helpers for owners and modes.
    set_access: SetAccess = None
    warnings: list[str] = field(default_factory=list)
    secrets: set[str] = field(default_factory=set)
    # Something has landed, or may have, so a failure is `changed`.
    has_written: bool = False
    has_connected: bool = False

    @cached_property
    def cluster(self) -> Cluster:
        connection = connection_from(self.params)
        self.has_connected = True
        cluster = Cluster(Client(connection, self.open_transport(connection)), self.may_be_empty)
        for warning in expiry_warnings(connection.tls, cluster.client.node_certificate):
            self.warn(warning)
        return cluster

    def keep_secret(self, secrets: set[str]) -> None:
        self.secrets |= secrets
        register(secrets)

    def warn(self, *messages: str) -> None:
        for message in messages:
            if message not in self.warnings:
                self.warnings.append(message)


@dataclass(frozen=True)
class Operation:
    run: Callable[[Task], Result]
    options: dict[str, Any] = field(default_factory=dict)
    # mutually_exclusive, required_if and the like.
    constraints: dict[str, Any] = field(default_factory=dict)
    # Options that may be secret, and stay out of this task's output. no_log would mask their text in all later output.
    secret_options: tuple[str, ...] = ()
    # The options for a file's owner, group and mode. With one of them, the task runs as an ordinary module.
    access_options: tuple[str, ...] = ()
    # The option for a file or folder that is of no use unless it outlives the run.
    lasting_option: str | None = None
    # Sees the arguments before Ansible has made "null" and "left out" the same, and numbers into text.
    # It gives warnings, and raises where a null would widen.
    inspect_arguments: Callable[[dict[str, Any]], Iterable[str]] | None = None
    needs_server: bool = True
    # Running it twice does no harm as long as it sends no write, so the items of a loop may try a shared read first.
    may_share_reads: bool = False

    @cached_property
    def argument_spec(self) -> dict[str, Any]:
        return {**CONNECTION_OPTIONS, **self.options} if self.needs_server else self.options

    def prepared(self, arguments: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
        """What must be done to a task's arguments before Ansible validates them, and the warnings about them."""
        warnings = list(self.inspect_arguments(arguments)) if self.inspect_arguments else []
        return with_lists(arguments, self.argument_spec), warnings

    def no_log_values(self, params: dict[str, Any]) -> set[str]:
        return {
            str(params[name]) for name, spec in self.argument_spec.items() if spec.get("no_log") and params.get(name)
        }

    def execute(self, task: Task) -> Result:
        """Run, and turn an error into a failed result."""
        task.secrets.update(secrets_in(task.params))
        register(task.secrets)
        task.secrets.update(secrets_in([task.params[name] for name in self.secret_options], under_secret_key=True))
        try:
            result = {"changed": False, **self.run(task)}
        except SearchGuardError as error:
            changed = error.result.get("changed", False) or task.has_written
            result = {**error.result, "changed": changed, "failed": True, "msg": _explained(error, task)}
        except Exception as error:
            result = {"changed": task.has_written, "failed": True, "msg": _unexpected(error)}
        if not task.diff:
            result.pop("diff", None)
        if ANSIBLE_REWRITES_RESULTS and _holds_any(result, self.no_log_values(task.params)):
            task.warn(DAMAGED_RESULT)
        return _scrubbed(result, task.secrets) if result.get("failed") else result


def _explained(error: SearchGuardError, task: Task) -> str:
    is_about_state = task.has_connected and not isinstance(error, (NoAnswer, Unsupported, RehearsalAccepted))
    separator = "\n" if "\n" in str(error) else " "
    return f"{error}{separator}{CHECK_MODE_NOTE}" if task.check_mode and is_about_state else str(error)


def _unexpected(error: Exception) -> str:
    """Says where, and never the exception's text: that can quote a part of a secret, which no scrubbing finds."""
    frames = traceback.extract_tb(error.__traceback__)[-4:]
    places = ", called from ".join(f"{os.path.basename(frame.filename)}:{frame.lineno}" for frame in reversed(frames))
    return f"The collection met an unexpected {type(error).__name__} in {places}. Please report this as a bug."


def _scrubbed(failure: Result, secrets: set[str]) -> Result:
    # As one text, since there may be thousands of both problems and secrets.
    message, *problems = scrub("\0".join([failure["msg"], *failure.get("problems", ())]), secrets).split("\0")
    return {**failure, "msg": message, **({"problems": problems} if problems else {})}


def _holds_any(value: Any, secrets: set[str]) -> bool:
    if not secrets or value is None or isinstance(value, bool):
        return False
    if isinstance(value, (dict, list)):
        return any(_holds_any(member, secrets) for member in (value.values() if isinstance(value, dict) else value))
    return any(secret in str(value) for secret in secrets)
