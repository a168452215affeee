# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_config_var: FLX's configuration variables, one at a time. The bulk routes would delete all the others."""

from __future__ import annotations

from .._ansible.task import Operation, Result, Task
from .._base.errors import Conflict, SearchGuardError, listed
from .._base.likeness import Names
from .._base.placeholders import variables_in, with_variable
from .._base.secrets import is_secret_key, register, secrets_in
from .._base.yaml_writer import readable
from .._checks.findings import Findings
from .._checks.variable_values import with_value
from .._engine.rounds import Step, converge_one
from .._entities.diff import diff_of
from .._entities.fields import Kind, Values
from .._entities.kinds import KINDS
from .._entities.model import Desired
from .._entities.slips import PRINTED_NULL
from .._files.variables import GENERATED
from .._server.client import segment
from .._server.readiness import FLX_CONFIG
from .._settings.flx_document import FlxDocument
from .._settings.tables import FLX_DOCUMENTS
from .._settings.validation import is_padded
from .._stores.flx_config import FlxConfig
from .._stores.variables import stored_variables


class _Variable:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._params = task.params
        self._name = task.params["name"]
        self._path = f"{FLX_CONFIG}/vars/{segment(self._name)}"

    def plan(self) -> Step[Result]:
        answer = self._task.cluster.client.get_retrying(self._path)
        is_missing = answer.status == 404 and not answer.no_such_route
        stored = None if is_missing else answer.expect_ok(f"read the variable '{self._name}'")["data"]
        before = stored and {
            "value": stored.get("value"),
            "encrypt": "encrypted" in stored,
            "scope": stored.get("scope"),
        }
        if before and before["encrypt"]:
            _register_value(self._task)
        after = None if self._params["state"] == "absent" else self._wanted(before)
        if before is None:
            self._warn_of_a_twin()
        if after == before and _same_type(before, after):
            return Step(self._result(before, after, changed=False))
        if after and _is_blank(after["value"]):
            self._task.warn(f"The variable '{self._name}' gets a blank value. A key or a list that it fills is gone.")
        elif after and isinstance(after["value"], str) and is_padded(after["value"]):
            self._task.warn(f"The value of '{self._name}' has white space or a line break around it, which counts.")
        if self._name in GENERATED and before:
            self._task.warn(f"'{self._name}' is a signing key of the server's own. What it has signed stops working.")
        if (before or {}).get("value", ()) != (after or {}).get("value", ()):
            self._judge_by_its_users(after)
        is_encrypted = bool(before and before["encrypt"] and after and after["encrypt"])
        return Step(self._result(before, after, changed=True), lambda: self._write(after), not is_encrypted)

    def _warn_of_a_twin(self) -> None:
        for twin in Names(stored_variables(self._task.cluster)).twins_of(self._name):
            self._task.warn(f"There is no variable '{self._name}' yet, and '{twin}' stays as it is. Check name.")

    def _judge_by_its_users(self, after: Values | None) -> None:
        """The server takes any value, and then runs without the login method that needed another."""
        config = FlxConfig(self._task.cluster)
        users = [name for name, variables in config.variables_by_type().items() if self._name in variables]
        if users and after is None:
            self._task.warn(
                f"The variable '{self._name}' is used in {listed(users)}. What needs it stops working, and a backup "
                "cannot be restored. Take it out there."
            )
        for name in users:
            if after and name in FLX_DOCUMENTS:
                self._judge_in(config, name, after["value"])
        for kind in (kind for kind in KINDS.values() if after and kind.api_name in users):
            self._judge_in_entities(kind, config.content(kind.api_name), (after or {})["value"])

    def _judge_in_entities(self, kind: Kind, entities: Values, value: object) -> None:
        findings = Findings()
        for name, raw in entities.items():
            if self._name in variables_in(raw):
                findings.add(with_value(Desired(kind, name), raw, self._name, value, self._task.cluster))
        self._task.warn(*findings.warnings)
        findings.raise_if_refused()

    def _judge_in(self, config: FlxConfig, name: str, value: object) -> None:
        stored = config.content(name)
        filled = with_variable(stored, self._name, value)
        objection = config.objection_to(name, filled)
        # A document that is broken anyway says nothing about this value.
        if objection and not config.objection_to(name, stored):
            raise SearchGuardError(f"{name} uses '{self._name}', and would break with this value. {objection}")
        documents = (FlxDocument(name, content) for content in (stored, filled))
        old, new = (one.faults(one.typed(one.content), self._task.cluster, needs_logins=False) for one in documents)
        for fault in (fault for fault in new if fault not in old):
            self._task.warn(f"With this value of '{self._name}', in {name}: {fault.text}")

    def _wanted(self, before: Values | None) -> Values:
        given = {key: self._params[key] for key in ("value", "encrypt", "scope") if self._params[key] is not None}
        if before and self._params["update_value"] == "on_create":
            given.pop("value", None)
        after = {"value": None, "encrypt": False, "scope": None, **(before or {}), **given}
        after["scope"] = after["scope"] or None
        if after["value"] is None and after != before:
            reason = "is encrypted, so any change needs" if before else "does not exist, so it needs"
            raise SearchGuardError(f"The variable '{self._name}' {reason} value, with update_value: always.")
        if before and before["encrypt"] and after["encrypt"] and "value" in given:
            self._task.warn(
                "An encrypted value cannot be compared, so every run writes it. Set update_value: on_create."
            )
        return after

    def _write(self, after: Values | None) -> None:
        body = after and {key: value for key, value in after.items() if value is not None}
        answer = self._task.cluster.client.send_once("PUT" if after else "DELETE", self._path, body)
        if answer.status in (404, 412):
            raise Conflict(f"Somebody else keeps changing the variable '{self._name}'.")
        answer.expect_written(f"write the variable '{self._name}'")

    def _result(self, before: Values | None, after: Values | None, changed: bool) -> Result:
        variable = after and {"name": self._name, "encrypted": after["encrypt"], "scope": after["scope"]}
        result = {"changed": changed, "variable": variable}
        if changed:
            differs = not (before and after and before["value"] == after["value"])
            old = before and {**before, "value": "(old)" if differs else "(unchanged)"}
            new = after and {**after, "value": ("(changed)" if before else "(set)") if differs else "(unchanged)"}
            result["diff"] = diff_of(f"variable '{self._name}'", readable(old), readable(new))
        return result


def _is_blank(value: object) -> bool:
    return value.strip() in ("", PRINTED_NULL) if isinstance(value, str) else value in ([], {})


def _same_type(before: Values | None, after: Values | None) -> bool:
    """Python holds True equal to 1."""
    return not (before and after) or type(before["value"]) is type(after["value"])


def _register_value(task: Task) -> None:
    """Ansible then masks this text for the rest of the run, which must not happen to a value such as prod or 1."""
    register(set(secrets_in(task.params["value"], under_secret_key=True)))


def _null_warnings(arguments: Values) -> list[str]:
    is_null = arguments.get("value", "") is None and arguments.get("state") != "absent"
    return ["value is null, so the stored one stays. To leave it out, use default(omit)."] if is_null else []


def _config_var(task: Task) -> Result:
    if not task.params["name"].strip():
        raise SearchGuardError("name is empty. Give the variable's name.")
    if task.params["encrypt"] or is_secret_key(task.params["name"]):
        _register_value(task)
    task.cluster.require_config_api("A configuration variable")
    return converge_one(task, _Variable(task).plan)


CONFIG_VAR = Operation(
    _config_var,
    {
        "name": {"type": "str", "required": True},
        "state": {"type": "str", "choices": ["present", "absent"], "default": "present"},
        "value": {"type": "raw"},
        "encrypt": {"type": "bool"},
        "scope": {"type": "str"},
        "update_value": {"type": "str", "choices": ["always", "on_create"], "default": "always"},
    },
    secret_options=("value",),
    inspect_arguments=_null_warnings,
)
