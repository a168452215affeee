# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Blank or misspelt variables of the role and the playbooks, where they would delete more or switch a guard off."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from ..module_utils._base.errors import SearchGuardError

_GLOBS = "searchguard_prune_match"
_LIKENESS = 0.9
_PREFIX = "searchguard_"
# Left out, each of these checks less, and the task succeeds all the same.
_GUARDS = ("access_rules", "backup_dest", "cluster_name", "prune", "review_access")
_GUARD_LIKENESS = 0.8


def misspelt_guards(options: Collection[str], variable_names: Iterable[str]) -> Iterator[str]:
    for name in variable_names:
        option = name[len(_PREFIX) :]
        if name.startswith(_PREFIX) and option not in options:
            same_initial = [guard for guard in _GUARDS if guard[:1] == option[:1]]
            for guard in difflib.get_close_matches(option, same_initial, 1, _GUARD_LIKENESS):
                yield f"{name} has no effect. Did you mean {_PREFIX}{guard}?"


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


def members(value: Any) -> list[str]:
    """What a list option holds, as Ansible splits it, less the blanks."""
    parts = value if isinstance(value, list) else str(value or "").split(",")
    return [str(part).strip() for part in parts if str(part or "").strip()]
