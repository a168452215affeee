# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Runs an operation as an ordinary Ansible module."""

from __future__ import annotations

from typing import Any

from ansible.module_utils.basic import AnsibleModule

from .._base.destination import FileAccess
from .._base.errors import SearchGuardError
from .._base.secrets import MASK, has_url_password, masked
from .task import Operation, Task


class _DiscreetModule(AnsibleModule):
    """Ansible echoes a module's arguments, and no_log cannot reach the secrets inside free-form ones."""

    def __init__(self, operation: Operation) -> None:
        self._operation = operation
        self._is_setting_access = False
        super().__init__(argument_spec=operation.argument_spec, supports_check_mode=True, **operation.constraints)

    def log(self, msg: str, log_args: dict[str, Any] | None = None) -> None:
        """Keep the arguments out of the host's system log."""
        super().log("Invoked" if log_args else msg)

    def exit_json(self, **result: Any) -> None:
        super().exit_json(**self._invocation(), **result)

    def fail_json(self, msg: str, **result: Any) -> None:
        if self._is_setting_access:
            raise SearchGuardError(f"Cannot set the owner, group or mode of dest: {msg}.")
        super().fail_json(msg=msg, **self._invocation(), **result)

    def set_access(self, path: str, access: FileAccess) -> bool:
        # The helpers would end the module, before the task can clean up and say what it has done.
        self._is_setting_access = True
        try:
            changed = self.set_owner_if_different(path, access.owner, False)
            changed = self.set_group_if_different(path, access.group, changed)
            return bool(self.set_mode_if_different(path, access.mode, changed))
        finally:
            self._is_setting_access = False

    def _invocation(self) -> dict[str, Any]:
        shown = masked(self.params)
        for name, value in shown.items():
            misplaced = has_url_password(str(value)) if name == "url" else "PRIVATE KEY" in str(value)
            if value and (misplaced or self._may_hide_a_secret(name)):
                shown[name] = MASK
        return {"invocation": {"module_args": shown}}

    def _may_hide_a_secret(self, name: str) -> bool:
        """In malformed free-form data, or under a misspelt option, a secret can stand anywhere."""
        spec = self._operation.argument_spec.get(name)
        if spec is None or name in self._operation.secret_options:
            return True
        return "dict" in (spec["type"], spec.get("elements")) and "options" not in spec


def run_module(operation: Operation) -> None:
    module = _DiscreetModule(operation)
    task = Task(module.params, check_mode=module.check_mode, diff=module._diff, set_access=module.set_access)
    result = operation.execute(task)
    for warning in task.warnings:
        module.warn(warning)
    if result.pop("failed", False):
        module.fail_json(**result)
    module.exit_json(**result)
