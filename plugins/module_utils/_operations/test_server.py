# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_test_server: a disposable Search Guard on loopback."""

from __future__ import annotations

import json
import os
import shutil
import stat
import tempfile
from pathlib import Path
from typing import Any

from .._ansible.task import Operation, Result, Task
from .._base.destination import explaining
from .._base.errors import SearchGuardError
from .._test_server.downloads import RELEASES, Archives, downloaded
from .._test_server.installation import Installation, free_ports
from .._test_server.java import java_home
from .._test_server.keys import create_pki, pki_in
from .._test_server.process import Process, wait_until_up

_ARCHIVES = ("elasticsearch_archive", "plugin_archive")
_ADDRESSES = ("network.", "http.host", "http.bind_host", "http.port", "transport.host", "transport.bind_host")
_SHORT_LIVED = ("-XX:TieredStopAtLevel=1",)
_VARIABLES = {"url": "URL", "ca_path": "CA_PATH", "client_cert": "CLIENT_CERT", "client_key": "CLIENT_KEY"}


class _TestServer:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._folder = Path(task.params["dir"]).absolute()
        # It marks the folder as this module's to delete.
        self._record_file = self._folder / "searchguard-test-server.json"
        self._process = Process(self._folder / "pid")
        self._pki = pki_in(self._folder / "keys")
        self._record = self._read_record()

    def remove(self) -> Result:
        existed = self._record is not None
        if existed and not self._task.check_mode:
            self._remove()
        return {"changed": existed}

    def bring_up(self) -> Result:
        given = self._given()
        is_installed = bool(self._record and self._record.get("given") == given)
        changed = not (is_installed and self._process.is_running())
        if self._task.check_mode:
            return {"changed": changed, **({} if changed else self._addresses())}
        if not is_installed:
            self._install(given)
        record = self._record or {}
        installation = Installation(Path(record["node"]))
        if changed:
            self._task.has_written = True
            self._process.start(installation)
        try:
            wait_until_up(record["port"], self._pki, installation.log, self._process.is_running, given["demo"])
        except SearchGuardError:
            self._process.stop()
            raise
        return {"changed": changed, "log": str(installation.log), **self._addresses()}

    def _read_record(self) -> dict[str, Any] | None:
        if not self._folder.exists():
            return None
        status = self._folder.stat()
        is_empty = not any(self._folder.iterdir())
        if not (is_empty or self._record_file.exists()):
            raise SearchGuardError(
                f"{self._folder} holds other files than a test server's. Choose a folder of its own."
            )
        # What stands in it decides what is ended and deleted.
        if status.st_uid != os.geteuid() or (status.st_mode & stat.S_IWOTH and not is_empty):
            raise SearchGuardError(
                f"{self._folder} belongs to another user, or anybody may write in it. Choose another."
            )
        return None if is_empty else dict(json.loads(self._record_file.read_text() or "{}"))

    def _given(self) -> dict[str, Any]:
        params = self._task.params
        settings = params["settings"] or {}
        for key in (key for key in settings if str(key).startswith(_ADDRESSES) or isinstance(settings[key], dict)):
            raise SearchGuardError(f"settings may not have {key}: the node stays on loopback, and keys are dotted.")
        archives = [_with_its_time(params[option]) for option in _ARCHIVES if params[option]]
        source = archives or params["version"]
        return {"source": source, "demo": params["demo_config"], "port": params["port"], "settings": settings}

    def _install(self, given: dict[str, Any]) -> None:
        params = self._task.params
        if params["plugin_archive"]:
            archives = Archives(*(Path(params[option]) for option in _ARCHIVES))
        else:
            # Maven needs Java too, and would say less.
            java_home()
            archives = downloaded(params["version"])
        self._task.has_written = True
        if self._record is not None:
            self._remove()
        self._folder.mkdir(parents=True, exist_ok=True)
        self._folder.chmod(0o755)
        self._save({})
        node = self._new_node_folder()
        self._save({"node": str(node)})
        create_pki(self._pki.ca.parent)
        http_port, transport_port = free_ports(2)
        http_port = given["port"] or http_port
        settings = {"discovery.type": "single-node", "searchguard.allow_default_init_sgindex": given["demo"]}
        installation = Installation.unpack(node, archives)
        installation.configure(self._pki, (http_port, transport_port), {**settings, **given["settings"]}, _SHORT_LIVED)
        self._save({"node": str(node), "port": http_port, "given": given})

    def _new_node_folder(self) -> Path:
        """Under root the node runs as nobody, who cannot reach into root's home."""
        real = self._folder.resolve()
        is_reachable = os.geteuid() != 0 or all(parent.stat().st_mode & stat.S_IXOTH for parent in real.parents)
        return Path(tempfile.mkdtemp(prefix="searchguard-node-", dir=self._folder if is_reachable else "/tmp"))

    def _save(self, record: dict[str, Any]) -> None:
        self._record = record
        self._record_file.touch(mode=0o600)
        self._record_file.write_text(json.dumps(record))

    def _remove(self) -> None:
        self._process.stop()
        node = (self._record or {}).get("node")
        # After a reboot, another user could have made a folder of this name in /tmp. rmtree follows no link.
        if node and os.path.isdir(node):
            shutil.rmtree(node)
        shutil.rmtree(self._pki.ca.parent, ignore_errors=True)
        for file in (self._folder / "pid", self._record_file):
            file.unlink(missing_ok=True)
        if not any(self._folder.iterdir()):
            self._folder.rmdir()

    def _addresses(self) -> Result:
        pki, url = self._pki, f"https://127.0.0.1:{(self._record or {})['port']}"
        files = {"ca_path": pki.ca, "client_cert": pki.admin_cert, "client_key": pki.admin_key}
        connection = {"url": url, **{option: str(path) for option, path in files.items()}}
        environment = {f"SEARCHGUARD_{_VARIABLES[option]}": value for option, value in connection.items()}
        return {"connection": connection, "environment": environment}


def _with_its_time(path: str) -> list[Any]:
    with explaining(path, "the archives"):
        return [os.path.abspath(path), os.stat(path).st_mtime_ns]


def _test_server(task: Task) -> Result:
    if not task.params["dir"].strip():
        raise SearchGuardError("dir is empty. Name a folder for the test server.")
    with explaining(task.params["dir"], "dir"):
        server = _TestServer(task)
        return server.remove() if task.params["state"] == "absent" else server.bring_up()


TEST_SERVER = Operation(
    _test_server,
    {
        "state": {"type": "str", "choices": ["present", "absent"], "default": "present"},
        "dir": {"type": "path", "required": True},
        "version": {"type": "int", "choices": sorted(RELEASES), "default": 7},
        **{option: {"type": "path"} for option in _ARCHIVES},
        "demo_config": {"type": "bool", "default": True},
        "port": {"type": "int"},
        "settings": {"type": "dict"},
    },
    {"required_together": [_ARCHIVES]},
    needs_server=False,
)
