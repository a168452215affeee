# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The action of a module with `src`: it reads the files on the controller, and takes them to the module."""

from __future__ import annotations

import os
from typing import Any

from ansible.module_utils.parsing.convert_bool import boolean

from ..module_utils._ansible.task import Result
from ..module_utils._base.errors import SearchGuardError
from ..module_utils._base.sources import BUNDLE_NAME, Source, pack, read_sources
from ._action import SearchGuardAction
from ._in_process import as_json


class SourceAction(SearchGuardAction):
    _sources: list[Source] | None = None

    def run(self, tmp: None = None, task_vars: dict[str, Any] | None = None) -> Result:
        try:
            self._sources = self.read_sources()
        except SearchGuardError as error:
            return {"changed": False, "failed": True, "msg": str(error)}
        return super().run(tmp, task_vars)

    def run_here(self, arguments: dict[str, Any], files: list[Source] | None = None) -> Result:
        return super().run_here(arguments, self._sources)

    def run_as_module(self, arguments: dict[str, Any], task_vars: dict[str, Any]) -> Result:
        if self._sources is None:
            return super().run_as_module(arguments, task_vars)
        shell = self._connection._shell
        folder = shell.tmpdir or self._make_tmp_path()
        bundle = shell.join_path(folder, BUNDLE_NAME)
        self._transfer_data(bundle, pack(self._sources))
        self._fixup_perms2([folder, bundle])
        return super().run_as_module({**arguments, "src": [bundle], "remote_src": True}, task_vars)

    def read_sources(self) -> list[Source] | None:
        """None unless there are files on the controller."""
        src = as_json(self._task.args.get("src"))
        if not src or boolean(self._task.args.get("remote_src") or False, strict=False):
            return None
        paths = [self._find(str(path)) for path in (src if isinstance(src, list) else [src])]
        return read_sources(paths, self.read_decrypted)

    def _find(self, path: str) -> str:
        if not path.strip():
            raise SearchGuardError("src has an empty path. Name a folder or a file.")
        found = self.find_on_controller(path)
        if found is None:
            places = "" if os.path.isabs(path) else ", in files/ or beside the playbook or role"
            advice = "Check the path, or set remote_src: true for files on the managed host."
            raise SearchGuardError(f"Cannot find '{path}' on the controller{places}. {advice}")
        return found
