# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The action plugin behind every module: in-process where that gives the same result, else the module itself."""

from __future__ import annotations

import os
import ssl
from collections import ChainMap
from collections.abc import Iterator
from typing import Any

from ansible import constants
from ansible.errors import AnsibleError
from ansible.module_utils.parsing.convert_bool import boolean
from ansible.plugins.action import ActionBase
from ansible.utils.display import Display

from ..module_utils._ansible.task import Operation, Result, Task
from ..module_utils._base.errors import SearchGuardError
from ..module_utils._base.libraries import PACKAGES, optional
from ..module_utils._base.sources import Source
from ._in_process import as_json, run_in_process, surroundings
from ._job_folder import ends_with_the_job
from ._key_files import KeyFiles
from ._misplaced_variables import misplaced_variables

# Ansible loads an action plugin before it forks a worker for each task and host, so these are imported only once.
_HAS_LIBRARIES = all(optional(name) for name in PACKAGES)
optional("cryptography.x509")
# Likewise, OpenSSL loads its algorithms for the first context.
ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)

# A task variable that only the role sets.
ROLE_ARGUMENTS = "_searchguard_arguments"
# One that only the playbooks set: the variables that they must obey or refuse.
PLAYBOOK_GUARDS = "_searchguard_guards"
_ALLOWS_JOB_FOLDER = "searchguard_allow_job_folder"


class SearchGuardAction(ActionBase):
    operation: Operation

    _supports_check_mode = True
    _supports_async = True

    def run(self, tmp: None = None, task_vars: dict[str, Any] | None = None) -> Result:
        task_vars = task_vars or {}
        result: Result = super().run(tmp, task_vars)
        self._task.args.update(self._arguments_from_the_role(task_vars))
        try:
            warnings = list(self.about_variables(task_vars))
            arguments, about_arguments = self.operation.prepared(as_json(self._task.args))
            warnings += [*about_arguments, *self._about_the_job_folder(arguments, task_vars)]
            if self.operation.needs_server:
                arguments = self._key_files().resolved(arguments)
                warnings += () if self.runs_in_process(task_vars) else self._about_a_lost_guard()
        except SearchGuardError as error:
            return {**result, "changed": False, "failed": True, "msg": str(error)}
        result.update(self._run(arguments, task_vars))
        if self._task.async_val:
            # The job's own result will replace this one.
            for warning in warnings:
                Display().warning(warning)
        elif warnings:
            result["warnings"] = [*warnings, *result.get("warnings", ())]
        return result

    def _arguments_from_the_role(self, task_vars: dict[str, Any]) -> dict[str, Any]:
        if ROLE_ARGUMENTS not in task_vars:
            return {}
        arguments = self._templar.template(task_vars[ROLE_ARGUMENTS])
        # Before ansible-core 2.19, an omitted value stays in a mapping as a placeholder.
        return {name: value for name, value in arguments.items() if not str(value).startswith("__omit_place_holder__")}

    def about_variables(self, task_vars: dict[str, Any]) -> Iterator[str]:
        """Gives warnings, and raises where a guard is at stake."""
        if PLAYBOOK_GUARDS in task_vars:
            guards = self._templar.template(task_vars[PLAYBOOK_GUARDS])
            explicit = {*self._task.get_play().vars, *self._task.get_variable_manager().extra_vars}
            yield from misplaced_variables(self._loader, task_vars, explicit, guards)

    def _about_the_job_folder(self, arguments: dict[str, Any], task_vars: dict[str, Any]) -> Iterator[str]:
        option = self.operation.lasting_option
        path = arguments.get(option) if option and arguments.get("state") != "absent" else None
        if not path or self._connection.transport != "local":
            return
        path = os.path.join(self._loader.get_basedir(), os.path.expanduser(os.path.expandvars(str(path))))
        if ends_with_the_job(path) and not boolean(self._templar.template(task_vars.get(_ALLOWS_JOB_FOLDER, False))):
            text = (
                f"{option} '{path}' is deleted when this AWX job ends. Choose a volume that outlives the job. "
                f"If a later task stores it elsewhere, set {_ALLOWS_JOB_FOLDER}: true."
            )
            # The role and the playbooks have no such later task.
            if ROLE_ARGUMENTS in task_vars or PLAYBOOK_GUARDS in task_vars:
                raise SearchGuardError(text)
            yield text

    def _run(self, arguments: dict[str, Any], task_vars: dict[str, Any]) -> Result:
        if self.runs_in_process(task_vars):
            return self.run_here(arguments)
        is_async = bool(self._task.async_val)
        # Ansible forgets an async task's folder, whether the job starts or not.
        job_folder = (self._connection._shell.tmpdir or self._make_tmp_path()) if is_async else None
        result: Result = {}
        try:
            result = self.run_as_module(arguments, task_vars)
        finally:
            # The folder holds keys and files in clear. A job that has started removes it when it ends.
            folder = job_folder or self._connection._shell.tmpdir
            if folder and not (is_async and result.get("ansible_job_id") and not result.get("failed")):
                self._remove_tmp_path(folder, force=is_async and not constants.DEFAULT_KEEP_REMOTE_FILES)
        return result

    def runs_in_process(self, task_vars: dict[str, Any]) -> bool:
        switch = task_vars.get("searchguard_in_process")
        switch = os.environ.get("SEARCHGUARD_IN_PROCESS") if switch is None else self._templar.template(switch)
        return (
            (switch in (None, "") or boolean(switch))
            and self._connection.transport == "local"
            and not self._connection.become
            and not self._task.async_val
            and _HAS_LIBRARIES
            and all(self._task.args.get(name) is None for name in self.operation.access_options)
        )

    def run_here(self, arguments: dict[str, Any], files: list[Source] | None = None) -> Result:
        task = Task(arguments, bool(self._task.check_mode), bool(self._task.diff), files=files)
        Display().vvv(f"Running {self._task.action} in-process")
        with surroundings(self._environment(), self._loader.get_basedir()):
            return run_in_process(self._task.action, self.operation, task, may_share=not self._task.until)

    def run_as_module(self, arguments: dict[str, Any], task_vars: dict[str, Any]) -> Result:
        result: Result = self._execute_module(
            module_args=arguments, task_vars=task_vars, wrap_async=bool(self._task.async_val)
        )
        return result

    def find_on_controller(self, path: str) -> str | None:
        try:
            return str(as_json(self._find_needle("files", path)))
        except AnsibleError:
            return None

    def read_decrypted(self, path: str) -> bytes:
        try:
            # The loader's other ways decrypt into a file on the disk, or take the content for text.
            return bytes(self._loader._get_file_contents(path)[0])
        except AnsibleError:
            if not os.access(path, os.R_OK):
                raise SearchGuardError(f"Cannot read '{path}' on the controller. Check its permissions.") from None
            raise SearchGuardError(f"{path}: the file cannot be decrypted. Give its vault password.") from None

    def _key_files(self) -> KeyFiles:
        is_local = self._connection.transport == "local"
        inherited = os.environ if is_local and not self._connection.become else {}
        folder = self._loader.get_basedir() if is_local else None
        return KeyFiles(self.find_on_controller, self.read_decrypted, folder, ChainMap(self._environment(), inherited))

    def _about_a_lost_guard(self) -> Iterator[str]:
        """A missing address or login fails the task. A missing cluster name would only switch its check off."""
        variable = "SEARCHGUARD_CLUSTER_NAME"
        inherits = self._connection.transport == "local" and not self._connection.become
        if inherits or not os.environ.get(variable, "").strip():
            return
        if not self._task.args.get("cluster_name") and variable not in self._environment():
            yield (
                f"{variable} is set on the controller, and does not reach a task that runs over SSH or with become. "
                "Set the option cluster_name."
            )

    def _environment(self) -> dict[str, Any]:
        layers = self._task.environment or []
        environment: dict[str, Any] = {}
        for layer in layers if isinstance(layers, list) else [layers]:
            environment.update(as_json(self._templar.template(layer or {})))
        return environment
