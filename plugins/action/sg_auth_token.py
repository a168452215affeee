# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)

from __future__ import annotations

from typing import Any

from ..module_utils._ansible.task import Result
from ..module_utils._base.errors import SearchGuardError, timeout_as
from ..modules.sg_auth_token import OPERATION
from ..plugin_utils._action import SearchGuardAction


class ActionModule(SearchGuardAction):
    operation = OPERATION

    def run_as_module(self, arguments: dict[str, Any], task_vars: dict[str, Any]) -> Result:
        """A timeout ends only the wait. The module may go on, and nobody gets its result."""
        if self._task.check_mode or arguments.get("state") == "absent":
            return super().run_as_module(arguments, task_vars)
        try:
            with timeout_as(SearchGuardError):
                return super().run_as_module(arguments, task_vars)
        except SearchGuardError as error:
            advice = "Run again with force: true, which revokes it and makes another."
            text = f"{error} A new token named '{arguments.get('name')}' may have been made all the same. {advice}"
            return {"changed": True, "failed": True, "msg": text}
