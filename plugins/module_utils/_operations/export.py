# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_export: the server's configuration as files."""

from __future__ import annotations

import os

from .._ansible.task import Operation, Result, Task
from .._base.destination import FileAccess
from .._base.errors import SearchGuardError
from .._base.type_names import CLASSIC_DOCUMENT, VARIABLES
from .._entities.kinds import KINDS
from .._files.exporting import entity_files, settings_files, variable_files
from .._files.writing import write_files
from .._settings.tables import FLX_DOCUMENTS


def _export(task: Task) -> Result:
    dest, types = task.params["dest"], task.params["types"]
    if not dest.strip():
        raise SearchGuardError("dest is empty. Name the folder to write to.")
    files = list(entity_files(task, types, task.params["include_hashes"]))
    # An earlier export's file would bring back settings that are gone.
    files += settings_files(task, types, marks_absent=lambda file: os.path.exists(os.path.join(dest, file)))
    if VARIABLES in (types or ()) or (types is None and task.params["include_hashes"] and task.cluster.has_config_api):
        files += variable_files(task)
    elif types is None and os.path.exists(os.path.join(dest, f"sg_{VARIABLES}.yml")):
        task.warn(f"sg_{VARIABLES}.yml in {dest} is from an earlier export. Set include_hashes: true, or delete it.")
    return write_files(task, dest, files, FileAccess(*(task.params[name] for name in FileAccess._fields)))


EXPORT = Operation(
    _export,
    {
        "dest": {"type": "path", "required": True},
        "types": {"type": "list", "elements": "str", "choices": [*KINDS, CLASSIC_DOCUMENT, *FLX_DOCUMENTS, VARIABLES]},
        "include_hashes": {"type": "bool", "default": False},
        "owner": {"type": "str"},
        "group": {"type": "str"},
        "mode": {"type": "raw"},
    },
    lasting_option="dest",
    access_options=FileAccess._fields,
)
