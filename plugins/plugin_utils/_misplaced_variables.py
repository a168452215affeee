# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Variables that are set where a shipped playbook does not see them. A guard is refused, and any other is named.

Ansible reads group_vars and host_vars beside the playbook that holds the play, which here is the collection's own.
To load the project's as facts would let them win over a later play's variables.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ansible import context
from ansible.errors import AnsibleError
from ansible.parsing.dataloader import DataLoader

from ..module_utils._base.errors import SearchGuardError, listed

_PREFIX = "searchguard_"
_CLUSTER_NAME = "searchguard_cluster_name"

Variables = Mapping[str, Any]


class Place(NamedTuple):
    label: str
    variables: Variables
    # It is one of several environments, so a run that has its value has chosen it over the others.
    is_a_choice: bool
    is_for_localhost: bool = False


def misplaced_variables(
    loader: DataLoader, task_vars: Variables, explicit: Collection[str], guards: Collection[str]
) -> Iterator[str]:
    """Gives the warnings. `explicit` are the names that the command or the playbook sets, which settles them."""
    of_the_credential = os.environ.get("SEARCHGUARD_CLUSTER_NAME", "").strip()
    in_effect = {name: task_vars[name] for name in task_vars if name.startswith(_PREFIX)}
    in_effect[_CLUSTER_NAME] = in_effect.get(_CLUSTER_NAME) or of_the_credential
    places = [*_project_files(loader), *_other_hosts(task_vars)]
    for name in (name for name in guards if name not in explicit):
        holding = [place for place in places if place.variables.get(name)]
        obeyed = [place for place in holding if _is_same(place.variables[name], in_effect.get(name))]
        is_chosen = any(place.is_a_choice or (name == _CLUSTER_NAME and of_the_credential) for place in obeyed)
        ignored = [place.label for place in holding if not any(place is one for one in obeyed)]
        if ignored and not is_chosen:
            raise SearchGuardError(
                f"{name} is set {ignored[0]}, and this playbook on localhost does not get that value. Give it the "
                "same in the inventory, or settle it with an extra variable or in the vars of import_playbook."
            )
    for place in (place for place in places if place.is_for_localhost):
        ours = (name for name in place.variables if str(name).startswith(_PREFIX) and name not in explicit)
        unseen = [name for name in ours if not _is_same(place.variables[name], in_effect.get(name))]
        if unseen:
            yield f"This playbook does not use {listed(unseen)} {place.label}. Ansible does not read that for it."


def _project_files(loader: DataLoader) -> Iterator[Place]:
    """Beside the playbooks that were started, and in the current folder, which in AWX is the project's root."""
    started = (Path(path).absolute().parent for path in context.CLIARGS.get("args") or () if os.path.isfile(path))
    for folder in sorted({Path.cwd(), *started}):
        for owner in sorted([*folder.glob("group_vars/*"), *folder.glob("host_vars/*")]):
            files = sorted(owner.rglob("*")) if owner.is_dir() else [owner]
            for file in (file for file in files if file.is_file() and file.suffix in ("", ".yml", ".yaml", ".json")):
                # It may be another team's vault.
                with contextlib.suppress(AnsibleError):
                    variables = loader.load_from_file(str(file))
                    if isinstance(variables, Mapping):
                        is_general = owner.stem in ("all", "localhost")
                        yield Place(f"in {file}", variables, not is_general, is_general)


def _other_hosts(task_vars: Variables) -> Iterator[Place]:
    is_in_a_group = bool(set(task_vars["group_names"]) - {"ungrouped"})
    for host in (host for host in task_vars["groups"]["all"] if host != task_vars["inventory_hostname"]):
        with contextlib.suppress(AnsibleError):
            yield Place(f"for the host '{host}'", task_vars["hostvars"].raw_get(host), is_in_a_group)


def _is_same(one: Any, other: Any) -> bool:
    try:
        return bool(one is other or one == other)
    except AnsibleError:
        # To compare a vaulted value, Ansible opens it.
        return False
