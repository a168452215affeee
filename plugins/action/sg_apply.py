# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Reads sg_apply's files on the controller, as `copy` does, and runs the steps of the role."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable
from hashlib import sha256
from typing import Any

from ansible import constants
from ansible.errors import AnsibleError
from ansible.module_utils.parsing.convert_bool import boolean
from ansible.utils.display import Display

from ..module_utils._base.errors import SearchGuardError
from ..module_utils._base.sources import BUNDLE_NAME, Source, pack, read_file, read_sources
from ..module_utils._engine.task import Result
from ..module_utils._entities.kinds import KINDS
from ..module_utils._entities.summary import LARGE
from ..modules.sg_apply import OPERATION
from ..plugin_utils._action import SearchGuardAction
from ..plugin_utils._in_process import as_json
from ..plugin_utils._remote_checksums import remote_checksums
from ..plugin_utils._role_journal import Journal, digest
from ..plugin_utils._role_pruning import members, refuse_wider_pruning
from ..plugin_utils._role_site import site_of

# A task variable that only the role and the playbooks set: announce, apply_once or apply.
ROLE_STEP = "_searchguard_step"


class ActionModule(SearchGuardAction):
    operation = OPERATION
    _sources: list[Source] | None = None

    def run(self, tmp: None = None, task_vars: dict[str, Any] | None = None) -> Result:
        task_vars = task_vars or {}
        step = task_vars.get(ROLE_STEP)
        if step not in ("announce", "apply_once"):
            return self._apply(task_vars)
        host = str(task_vars["inventory_hostname"])
        journal = Journal(constants.DEFAULT_LOCAL_TMP, str(task_vars["searchguard_cluster_id"]))
        if step == "apply_once":
            return journal.apply_once(host, as_json(task_vars["ansible_play_hosts"]), lambda: self._apply(task_vars))
        prunes = bool(self._task.args.get("prune"))
        journal.announce(host, site_of(self._task), self._input_digest(task_vars), prunes)
        return {"changed": False}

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

    def _apply(self, task_vars: dict[str, Any]) -> Result:
        try:
            if ROLE_STEP in task_vars:
                refuse_wider_pruning(as_json(self._task.args), task_vars)
            self._sources = self._read_sources()
        except SearchGuardError as error:
            return {"changed": False, "failed": True, "msg": str(error)}
        result = super().run(None, task_vars)
        self._show_summary(result)
        return result

    def _show_summary(self, result: Result) -> None:
        """Without --diff, Ansible would say only "changed" of a task that deletes a hundred roles."""
        counts = [result[plural] for plural in KINDS if isinstance(result.get(plural), dict)]
        is_large = sum(len(names) for count in counts for names in count.values()) >= LARGE
        if (is_large or any(count["deleted"] for count in counts)) and not (self._task.diff or self._task.no_log):
            Display().display("\n".join(result["summary"]), color=constants.COLOR_CHANGED)

    def _input_digest(self, task_vars: dict[str, Any]) -> str:
        """Of what is to be applied, whatever the login and wherever the files are."""
        given = {name: as_json(value) for name, value in self._task.args.items() if name in self.operation.options}
        if given.get("src"):
            # A file that cannot be read leaves the path in its place. The step that applies reports it.
            with contextlib.suppress(SearchGuardError):
                given["src"] = sorted(self._checksums(task_vars))
        return digest(given)

    def _checksums(self, task_vars: dict[str, Any]) -> Iterable[tuple[str, str]]:
        def run_module(name: str, **arguments: Any) -> Result:
            return dict(self._execute_module(name, arguments, task_vars=task_vars))

        sources = self._read_sources()
        if sources is None:
            return remote_checksums(members(as_json(self._task.args["src"])), run_module)
        return [
            (os.path.basename(one.path), sha256(one.content).hexdigest()) for one in sources if one.content is not None
        ]

    def _read_sources(self) -> list[Source] | None:
        """None unless there are files on the controller."""
        src = as_json(self._task.args.get("src"))
        if not src or boolean(self._task.args.get("remote_src") or False, strict=False):
            return None
        paths = [self._find(str(path)) for path in (src if isinstance(src, list) else [src])]
        return read_sources(paths, self._read_decrypted)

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
