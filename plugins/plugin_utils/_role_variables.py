# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Blank or misspelt variables of the role and the playbooks, where they would delete more or switch a guard off."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from ..module_utils._base.errors import SearchGuardError

_GLOBS = "searchguard_prune_match"
_GUARDS = ("prune_match", "access_rules", "expect_plan")
_LIKENESS = 0.9
_PREFIX = "searchguard_"
_OPTION_LIKENESS = 0.8
# The one option of sg_apply that the role lacks.
_NO_VARIABLE = "restore"
# What people call an option, where that is not close to its name.
_OTHER_NAMES = {
    "backup_dir": "backup_dest",
    "backup_folder": "backup_dest",
    "mappings": "role_mappings",
    "prune_types": "prune",
    "rules": "access_rules",
    "users": "internal_users",
}


def misspelt_variables(options: Collection[str], given: Collection[str], names: Iterable[str]) -> Iterator[str]:
    """`given` are the options that have a value. The user's own variable under another name may well be its source."""
    for name in names:
        option = name[len(_PREFIX) :]
        if not name.startswith(_PREFIX) or option in options:
            continue
        same_initial = [known for known in options if known[:1] == option[:1] and known != _NO_VARIABLE]
        meant = difflib.get_close_matches(option, same_initial, 1, _OPTION_LIKENESS)
        if option in _OTHER_NAMES:
            meant = [] if _OTHER_NAMES[option] in given else [_OTHER_NAMES[option]]
        yield from (f"{name} has no effect. Did you mean {_PREFIX}{known}?" for known in meant)


def refuse_wider_pruning(arguments: dict[str, Any], variable_names: Iterable[str]) -> None:
    """`arguments` are sg_apply's. A variable that is not set is absent from them, and one without a value is None."""
    types = members(arguments.get("prune"))
    if not types:
        return
    if "prune_match" not in arguments:
        for name in difflib.get_close_matches(
            _GLOBS, [name for name in variable_names if name != _GLOBS], 1, _LIKENESS
        ):
            raise SearchGuardError(f"{name} is set and {_GLOBS} is not, so every name would be pruned. Rename it.")
    elif not members(arguments["prune_match"]):
        raise SearchGuardError(
            f"{_GLOBS} is blank, so nothing was applied. Give the globs to prune, or write * for every name."
        )
    if "src" in arguments and not members(arguments["src"]):
        raise SearchGuardError(
            "searchguard_src is blank, so what its files declare would be pruned. Name the folder, or leave it out."
        )
    for plural in types:
        if arguments.get(plural, []) in (None, ""):
            raise SearchGuardError(
                f"searchguard_{plural} is blank, so what it should list would be pruned. Fill it, or write [] for none."
            )


def refuse_dropped_defaults(arguments: Collection[str], module_defaults: Any) -> None:
    """The role gives every option of sg_apply, so Ansible may drop the play's default for one."""
    for layer in module_defaults if isinstance(module_defaults, list) else [module_defaults or {}]:
        for action in ("sgops.searchguard.sg_apply", "group/sgops.searchguard.all"):
            for guard in (guard for guard in _GUARDS if guard in layer.get(action, ()) and guard not in arguments):
                raise SearchGuardError(
                    f"{guard} stands in module_defaults, which the role drops. Set {_PREFIX}{guard}."
                )


def members(value: Any) -> list[str]:
    """What a list option holds, as Ansible splits it, less the blanks."""
    parts = value if isinstance(value, list) else str(value or "").split(",")
    return [str(part).strip() for part in parts if str(part or "").strip()]
