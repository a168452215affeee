"""Runs a task's operation in the test's own process, which takes a tenth of the time that ansible-playbook does."""

import importlib
import json
import os
from unittest import mock

from ansible_collections.sgops.searchguard.plugins.module_utils._ansible.task import Task
from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError
from ansible_collections.sgops.searchguard.plugins.plugin_utils import _in_process
from tests.support.paths import ansible_environment

_PLAIN_KEYWORDS = {"environment", "vars", "check_mode", "diff"}
_lasting_transports = {}


class Shortcut:
    """Stands in for a Driver, and hands it every task that needs something of Ansible's."""

    def __init__(self, driver, lasting_url=None, repeats_only=False):
        """Connections to `lasting_url` stay open, as between the items of a loop, which spares the handshakes.

        With `repeats_only`, the driver also gets each task whose arguments are new.
        """
        self._driver = driver
        self._lasting_url = lasting_url
        self._repeats_only = repeats_only
        self._seen = []
        self.folder, self.vault_password = driver.folder, driver.vault_password

    def run(self, task):
        action, *keywords = task
        operation = importlib.import_module(
            f"ansible_collections.sgops.searchguard.plugins.modules.{action.rpartition('.')[2]}"
        ).OPERATION
        arguments = json.loads(json.dumps(task[action]))
        is_plain = set(keywords) == _PLAIN_KEYWORDS and task["vars"] == {"searchguard_in_process": True}
        if self._repeats_only and (action, arguments) not in self._seen:
            self._seen.append((action, arguments))
            return self._driver.run(task)
        if not is_plain or _needs_the_action_plugin(operation, arguments) or "{{" in str(task):
            return self._driver.run(task)
        try:
            arguments, warnings = operation.prepared(arguments)
        except SearchGuardError as error:
            return {"changed": False, "failed": True, "msg": str(error)}
        prepared = Task(arguments, task["check_mode"], task["diff"])
        lasts = arguments.get("url", task["environment"]["SEARCHGUARD_URL"]) == self._lasting_url
        transports = _lasting_transports if lasts else {}
        with (
            mock.patch.dict(os.environ, ansible_environment(**task["environment"]), clear=True),
            mock.patch.object(_in_process, "_transports", transports),
        ):
            result = _in_process.run_in_process(action, operation, prepared)
        if warnings:
            result["warnings"] = [*warnings, *result.get("warnings", ())]
        # Release 53 leaves a connection stuck after a revoked token.
        if not lasts or result.get("failed"):
            for transport in transports.values():
                transport.close()
        return {"changed": False, "failed": False, **json.loads(json.dumps(result))}


def _needs_the_action_plugin(operation, arguments):
    """It finds relative paths, opens the vault, and runs the module for a file's owner."""
    paths = [
        arguments[name] for name, spec in operation.argument_spec.items() if _is_path(spec) and arguments.get(name)
    ]
    flat = [path for one in paths for path in (one if isinstance(one, list) else [one])]
    return not all(map(os.path.isabs, flat)) or any(name in arguments for name in operation.access_options)


def _is_path(spec):
    return "path" in (spec["type"], spec.get("elements"))
