# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Reads sg_apply's files on the controller, as `copy` does."""

from __future__ import annotations

import os
from typing import Any

from ansible.errors import AnsibleError
from ansible.module_utils.parsing.convert_bool import boolean

from ..module_utils._errors import SearchGuardError
from ..module_utils._sources import BUNDLE_NAME, Source, pack, read_file, read_sources
from ..module_utils._task import Result
from ..modules.sg_apply import OPERATION
from ..plugin_utils._action import SearchGuardAction
from ..plugin_utils._in_process import as_json


class ActionModule(SearchGuardAction):
    operation = OPERATION

    def run(self, tmp: None = None, task_vars: dict[str, Any] | None = None) -> Result:
        src = as_json(self._task.args.get("src"))
        self._sources: list[Source] | None = None
        if src and not boolean(self._task.args.get("remote_src") or False, strict=False):
            try:
                paths = [self._find(str(path)) for path in (src if isinstance(src, list) else [src])]
                self._sources = read_sources(paths, self._read_decrypted)
            except SearchGuardError as error:
                return {"changed": False, "failed": True, "msg": str(error)}
        return super().run(tmp, task_vars)

    def run_here(self, task_vars: dict[str, Any], files: list[Source] | None = None) -> Result:
        return super().run_here(task_vars, self._sources)

    def run_as_module(self, task_vars: dict[str, Any], arguments: dict[str, Any] | None = None) -> Result:
        if self._sources is None:
            return super().run_as_module(task_vars)
        shell = self._connection._shell
        folder = shell.tmpdir or self._make_tmp_path()
        bundle = shell.join_path(folder, BUNDLE_NAME)
        self._transfer_data(bundle, pack(self._sources))
        self._fixup_perms2([folder, bundle])
        return super().run_as_module(task_vars, {**self._task.args, "src": [bundle], "remote_src": True})

    def _find(self, path: str) -> str:
        if not path.strip():
            raise SearchGuardError("src has an empty path. Name a folder or a file.")
        try:
            return str(as_json(self._find_needle("files", path)))
        except AnsibleError:
            places = "" if os.path.isabs(path) else ", in files/ or beside the playbook or role"
            advice = "Check the path, or set remote_src: true for files on the managed host."
            raise SearchGuardError(f"Cannot find '{path}' on the controller{places}. {advice}") from None

    def _read_decrypted(self, path: str) -> bytes:
        try:
            real_path = self._loader.get_real_file(path, decrypt=True)
        except AnsibleError:
            read_file(path)
            raise SearchGuardError(f"{path}: the file cannot be decrypted. Give its vault password.") from None
        try:
            return read_file(real_path)
        finally:
            self._loader.cleanup_tmp_file(real_path)
