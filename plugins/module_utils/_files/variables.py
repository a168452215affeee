# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""FLX's variables in a backup: mappings and login settings that refer to one cannot be restored without it."""

from __future__ import annotations

from .._ansible.task import Task
from .._base.secrets import secrets_in
from .._entities.fields import Values
from .._stores.variables import without_time
from .reading import Files

# The server keeps its own signing keys in these.
GENERATED = ("sessions_signing_key", "auth_tokens_signing_key_hs512")


def variables_to_set(task: Task, files: Files) -> dict[str, Values]:
    """What is wrong with their file joins `files.problems`."""
    if not files.variables:
        return {}
    path = files.variables.source.path
    if not (task.cluster.has_config_api and task.params["restore"]):
        files.skipped.append(path)
        way_out = "Set each variable with sg_config_var, or use restore: true with the admin certificate on FLX"
        task.warn(f"{path} is not applied. {way_out}.")
        return {}
    content = files.variables.read(task.warn)
    task.secrets.update(text for text in secrets_in(content, under_secret_key=True) if len(text) >= 8)
    wanted = {}
    for name, variable in content.items():
        if not (isinstance(variable, dict) and len(variable.keys() & {"value", "encrypted"}) == 1):
            files.problems.append(f"{path}: the variable '{name}' needs either value or encrypted.")
        # To bring back a signing key would revive the sessions and tokens that a new one has ended.
        elif name not in GENERATED:
            wanted[name] = without_time(variable)
    return wanted
