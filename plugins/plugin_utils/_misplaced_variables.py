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
from typing import Any

from ansible import context
from ansible.errors import AnsibleError
from ansible.parsing.dataloader import DataLoader

from ..module_utils._base.errors import SearchGuardError, listed

_PREFIX = "searchguard_"
_WAY_OUT = "Set it for the inventory's group all, as an extra variable, or in the vars of import_playbook"

Variables = Mapping[str, Any]


def misplaced_variables(
    loader: DataLoader, task_vars: Variables, play_vars: Collection[str], guards: Collection[str]
) -> Iterator[str]:
    """Gives the warnings. `play_vars` are the names that the playbook sets, which win over any file's."""
    hosts, own_host = task_vars["hostvars"], task_vars["inventory_hostname"]
    of_the_credential = {"searchguard_cluster_name": os.environ.get("SEARCHGUARD_CLUSTER_NAME", "").strip()}
    seen = {**of_the_credential, **hosts.raw_get(own_host)}
    unset = [name for name in guards if task_vars.get(name) in (None, "") and not of_the_credential.get(name)]
    for folder in _project_folders():
        with _beside(loader, folder):
            try:
                wanted = hosts.raw_get(own_host)
            except AnsibleError:
                yield f"The group_vars or host_vars in {folder} cannot be read. This playbook does not use them."
                continue
            unseen = {name for name in _differing(wanted, seen) if name not in play_vars}
            for name in unseen.intersection(guards):
                raise SearchGuardError(
                    f"{name} stands in the group_vars or host_vars in {folder}, which Ansible does not read for an "
                    f"imported playbook. {_WAY_OUT}."
                )
            _refuse_guards_of_others(task_vars, unset)
        if unseen:
            yield f"This playbook does not use {listed(unseen)} from the group_vars or host_vars in {folder}."


def _project_folders() -> set[str]:
    """Those of the playbooks that were started. One that is started by its name has the current one."""
    playbooks = context.CLIARGS.get("args") or ()
    return {os.path.dirname(os.path.abspath(path)) if os.path.isfile(path) else os.getcwd() for path in playbooks}


@contextlib.contextmanager
def _beside(loader: DataLoader, folder: str) -> Iterator[None]:
    own = loader.get_basedir()
    loader.set_basedir(folder)
    try:
        yield
    finally:
        loader.set_basedir(own)


def _differing(wanted: Variables, seen: Variables) -> Iterator[str]:
    for name in (name for name in wanted if name.startswith(_PREFIX)):
        try:
            is_seen = name in seen and (wanted[name] is seen[name] or wanted[name] == seen[name])
        except AnsibleError:
            # To compare a vaulted value, Ansible opens it.
            is_seen = False
        if not is_seen:
            yield name


def _refuse_guards_of_others(task_vars: Variables, unset: Collection[str]) -> None:
    for host in task_vars["groups"]["all"] if unset else ():
        try:
            theirs = task_vars["hostvars"].raw_get(host)
        except AnsibleError:
            # Another team's vault.
            continue
        for name in (name for name in unset if theirs.get(name)):
            raise SearchGuardError(f"{name} is set for '{host}', and this playbook runs on localhost. {_WAY_OUT}.")
