# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Reads sg_apply's files on the controller, as `copy` does, and runs the steps of the role."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Iterator
from hashlib import sha256
from typing import Any

from ansible import constants

from ..module_utils._ansible.task import Result
from ..module_utils._base.errors import SearchGuardError
from ..module_utils._entities.kinds import KINDS
from ..modules.sg_apply import OPERATION
from ..plugin_utils._in_process import as_json
from ..plugin_utils._remote_checksums import remote_checksums
from ..plugin_utils._role_journal import Journal, digest
from ..plugin_utils._role_site import site_of
from ..plugin_utils._role_variables import members, misspelt_variables, refuse_dropped_defaults, refuse_wider_pruning
from ..plugin_utils._source_action import SourceAction

# A task variable that only the role and the playbooks set: announce, apply_once or apply.
ROLE_STEP = "_searchguard_step"


class ActionModule(SourceAction):
    operation = OPERATION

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

    def _apply(self, task_vars: dict[str, Any]) -> Result:
        result = super().run(None, task_vars)
        has_deleted = any(result[plural]["deleted"] for plural in KINDS if plural in result)
        if has_deleted and not (self._task.diff or self._task.no_log):
            # Without --diff, Ansible would say only "changed" of a task that deletes a hundred roles.
            result["_ansible_verbose_always"] = True
        return result

    def about_variables(self, task_vars: dict[str, Any]) -> Iterator[str]:
        yield from super().about_variables(task_vars)
        if ROLE_STEP in task_vars:
            yield from misspelt_variables(self.operation.argument_spec, self._task.args, task_vars)
            refuse_dropped_defaults(self._task.args, self._task.module_defaults)
            refuse_wider_pruning(as_json(self._task.args), task_vars)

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

        sources = self.read_sources()
        if sources is None:
            return remote_checksums(members(as_json(self._task.args["src"])), run_module)
        return [
            (os.path.basename(one.path), sha256(one.content).hexdigest()) for one in sources if one.content is not None
        ]
