# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""An export of what a task is about to change, in a new dated folder."""

from __future__ import annotations

import datetime
import os
import tempfile

from .._ansible.task import Task
from .._base.destination import FileAccess, explaining, nearest_existing, require_writable_folder
from .._base.errors import SearchGuardError
from .._base.type_names import CONFIG, VARIABLES
from .._entities.kinds import USER
from .._plan.plan import Plan
from .._stores.selection import open_store
from .exporting import entity_files, settings_files, variable_files
from .writing import write_files


class Backup:
    def __init__(self, task: Task, parent: str) -> None:
        if not parent.strip():
            raise SearchGuardError("backup_dest is empty. Name a folder, or leave it out.")
        self._task = task
        self._parent = parent
        self._saved: set[str] = set()
        # None until something has been saved.
        self.path: str | None = None

    def save(self, plan: Plan) -> None:
        """Whole types, so that applying the folder with pruning also removes what is about to be created."""
        types = {kind.plural for kind in plan.changes} | {document.name for document in plan.changed_documents}
        if plan.variables:
            types.add(VARIABLES)
        task, wanted = self._task, sorted(types - self._saved)
        if not wanted or (task.cluster.is_empty and not _has_documents(task)):
            return
        with_hashes = USER.plural in wanted and open_store(task.cluster).read_verbatim(USER) is not None
        if USER.plural in wanted and not with_hashes:
            way_out = "Set config_index" if task.cluster.has_index_access else "Use the admin certificate"
            task.warn(f"The backup has no password hashes, so it cannot undo their change. {way_out}.")
        require_writable_folder(nearest_existing(self._parent), "backup_dest")
        if task.check_mode:
            return
        files = [
            *entity_files(task, wanted, with_hashes),
            *settings_files(task, wanted, marks_absent=lambda _file: True),
        ]
        files += variable_files(task) if VARIABLES in wanted else ()
        self.path = self.path or self._new_folder()
        # Should the task fail before its first write, it has still changed nothing on the cluster.
        has_written = task.has_written
        write_files(task, self.path, files, FileAccess())
        task.has_written = has_written
        self._saved.update(wanted)

    def _new_folder(self) -> str:
        moment = datetime.datetime.now(datetime.timezone.utc).strftime("%Y-%m-%dT%H-%M-%SZ")
        with explaining(self._parent, "backup_dest"):
            os.makedirs(self._parent, exist_ok=True)
            return tempfile.mkdtemp(prefix=f"{moment}-", dir=os.path.abspath(self._parent))


def _has_documents(task: Task) -> bool:
    """A cluster that does not run may have a configuration that it cannot load."""
    return task.cluster.has_index_access and task.cluster.open_index().read(CONFIG).content is not None
