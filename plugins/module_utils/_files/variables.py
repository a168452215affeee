# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""FLX's variables in a backup: mappings and login settings that refer to one cannot be restored without it."""

from __future__ import annotations

from typing import Iterable

from .._ansible.task import Task
from .._base.errors import listed
from .._base.placeholders import variables_in
from .._base.secrets import secrets_in
from .._base.type_names import VARIABLES
from .._engine.rounds import Step, converge_one
from .._entities.fields import Values
from .._entities.model import Desired
from .._server.client import segment
from .._server.cluster import Cluster
from .._server.readiness import FLX_CONFIG
from .reading import Files

# The server keeps its own signing keys in these.
GENERATED = ("sessions_signing_key", "auth_tokens_signing_key_hs512")


def stored_variables(cluster: Cluster) -> dict[str, Values]:
    """An encrypted value comes encrypted, and any node with the same key takes it back."""
    found = cluster.client.get_retrying(f"{FLX_CONFIG}/vars").expect_ok("read the variables").get("data") or {}
    return {name: _without_time(variable) for name, variable in found.items()}


class VariablesFile:
    """Adds what is wrong to `files.problems`. It sets the variables in the file, and leaves all others."""

    def __init__(self, task: Task, files: Files) -> None:
        self._task = task
        self._files = files
        self._wanted: dict[str, Values] = {}
        self.about_to_change: list[str] = []
        self.changed: list[str] = []

    def check(self, declared: Iterable[Desired], settings: Iterable[Values]) -> None:
        cluster, file = self._task.cluster, self._files.variables
        if file and not (cluster.has_config_api and self._task.params["restore"]):
            self._files.skipped.append(file.source.path)
            way_out = "Set each variable with sg_config_var, or use restore: true with the admin certificate on FLX"
            self._task.warn(f"{file.source.path} is not applied. {way_out}.")
        elif file:
            self._read(file.read(self._task.warn), file.source.path)
        if not cluster.has_config_api:
            return
        hashes = [one.credential.value for one in declared if one.credential and one.credential.key == "hash"]
        needed = variables_in([[one.values for one in declared if not one.absent], hashes, list(settings)])
        stored = stored_variables(cluster) if needed or self._wanted else {}
        self.about_to_change = self._differing(stored)
        cluster.planned_variables = set(self.about_to_change)
        missing = needed - stored.keys() - self._wanted.keys()
        if missing:
            self._files.problems.append(
                f"The variables {listed(missing)} are used, and do not exist. Set them with sg_config_var."
            )

    def apply(self) -> None:
        names, self.about_to_change = self.about_to_change, []
        if names:
            converge_one(self._task, self._plan)
            self.changed = names

    def _read(self, content: Values, path: str) -> None:
        for name, variable in content.items():
            if not (isinstance(variable, dict) and len(variable.keys() & {"value", "encrypted"}) == 1):
                self._files.problems.append(f"{path}: the variable '{name}' needs either value or encrypted.")
            # To bring back a signing key would revive the sessions and tokens that a new one has ended.
            elif name not in GENERATED:
                self._wanted[name] = _without_time(variable)
        self._task.secrets.update(text for text in secrets_in(content, under_secret_key=True) if len(text) >= 8)

    def _differing(self, stored: dict[str, Values]) -> list[str]:
        return sorted(name for name, variable in self._wanted.items() if stored.get(name) != variable)

    def _plan(self) -> Step[None]:
        stored = stored_variables(self._task.cluster)
        names = self._differing(stored)
        return Step(None, lambda: self._write(stored, names)) if names else Step(None)

    def _write(self, stored: dict[str, Values], names: list[str]) -> None:
        client = self._task.cluster.client
        if any("encrypted" in self._wanted[name] for name in names):
            # Only the route that replaces all variables takes an encrypted value.
            body = {VARIABLES: {"content": {**stored, **self._wanted}}}
            client.send_once("PUT", FLX_CONFIG, body).expect_written("write the variables")
            return
        for name in names:
            answer = client.send_once("PUT", f"{FLX_CONFIG}/vars/{segment(name)}", self._wanted[name])
            answer.expect_written(f"write the variable '{name}'")


def _without_time(variable: Values) -> Values:
    return {key: value for key, value in variable.items() if key != "updated"}
