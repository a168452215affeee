# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Runs an operation inside Ansible's worker, with the same outcome as the module would have."""

from __future__ import annotations

import contextlib
import datetime
import json
import os
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from ansible.module_utils.common.arg_spec import ArgumentSpecValidator
from ansible.module_utils.common.parameters import remove_values
from ansible.module_utils.common.text.converters import to_text
from ansible.module_utils.errors import UnsupportedError

from ..module_utils._ansible.task import Operation, Result, Task
from ..module_utils._base.secrets import ANSIBLE_REWRITES_RESULTS
from ..module_utils._server.connection import Connection
from ..module_utils._server.transport import Transport
from ._shared_reads import SharedReads

# A worker serves one task on one host, so the items of a loop and the tries of `until` share these connections.
_transports: dict[Hashable, Transport] = {}
_shared_reads = SharedReads()


def run_in_process(module: str, operation: Operation, task: Task, may_share: bool = False) -> Result:
    """`task.params` holds the task's arguments, not yet validated."""
    validator = ArgumentSpecValidator(operation.argument_spec, **operation.constraints)
    validation = validator.validate(task.params)
    task.params = validation.validated_parameters
    task.open_transport = _shared_transport
    if validation.error_messages:
        message = validation.errors.msg
        if isinstance(validation.errors[0], UnsupportedError):
            message = f"Unsupported parameters for ({module}) module: {message}"
        result = {"failed": True, "msg": message}
    elif may_share and operation.may_share_reads:
        result = _shared_reads.execute(operation, task)
    else:
        result = operation.execute(task)
    if task.warnings:
        result["warnings"] = task.warnings
    secrets = operation.no_log_values(task.params)
    return remove_values(result, secrets) if ANSIBLE_REWRITES_RESULTS and secrets else result


def _shared_transport(connection: Connection) -> Transport:
    tls = connection.tls
    system_cas = os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR")
    files = tuple(map(_fingerprint, (tls.ca_folder, *system_cas)))
    key = (tls, connection.proxies, files)
    if key not in _transports:
        _transports[key] = Transport(connection)
    return _transports[key]


def _fingerprint(path: str | None) -> Hashable:
    if not path or not os.path.exists(path):
        return path
    status = os.stat(path)
    return path, status.st_ino, status.st_size, status.st_mtime_ns


def as_json(value: Any) -> Any:
    """The built-in values that a module would get. Ansible's own are subclasses, or wrappers around vaulted text."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, Mapping):
        return {_key(as_json(key)): as_json(member) for key, member in value.items()}
    if isinstance(value, (list, tuple, set)):
        return [as_json(member) for member in value]
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, (int, float)):
        return int(value) if isinstance(value, int) else float(value)
    return value.isoformat() if isinstance(value, (datetime.date, datetime.time)) else as_json(to_text(value))


def _key(key: Any) -> str:
    return key if isinstance(key, str) else json.dumps(key)


@contextlib.contextmanager
def surroundings(environment: Mapping[str, Any], folder: str) -> Iterator[None]:
    """The variables and the working directory that the local connection gives a module."""
    saved = {name: os.environ.get(name) for name in environment}
    previous_folder = os.getcwd()
    try:
        os.environ.update({name: str(value) for name, value in environment.items()})
        os.chdir(folder)
        yield
    finally:
        os.chdir(previous_folder)
        for name, value in saved.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
