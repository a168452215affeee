# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the action groups and wildcards of a token, or of the token service, do not do."""

from __future__ import annotations

import difflib
from typing import Iterator

from .._base.errors import SearchGuardError
from .._entities.actions import MANAGEMENT_API, covers_management_api, is_aimed_at_indices
from .._entities.built_ins import built_in_names
from .._entities.fields import Kind, Values
from .._entities.kinds import ACTION_GROUP
from .._entities.no_effect import EXCLUDES_NO_INDEX_ACTION
from .._entities.references import references, with_group_members
from .._server.cluster import Cluster
from .._stores.selection import open_store

_LIKENESS = 0.85


def unknown_group_warnings(cluster: Cluster, kind: Kind, values: Values) -> Iterator[str]:
    built_in = built_in_names(ACTION_GROUP)
    named = [one for one in references(kind, "", values) if one.plural == ACTION_GROUP.plural]
    doubtful = [one for one in named if one.name not in built_in]
    stored = _stored_groups(cluster) if doubtful else None
    for reference in doubtful:
        name = reference.name.upper()
        close = difflib.get_close_matches(name if name.startswith("SGS") else f"SGS_{name}", built_in, 1, _LIKENESS)
        advice = f"Did you mean {close[0]}?" if close else "Create it, or correct the name."
        if stored is not None and reference.name not in stored:
            yield f"In {reference.field}, '{reference.name}' names no action group, so it does nothing. {advice}"
        elif stored is None and close:
            yield f"In {reference.field}, '{reference.name}' does nothing unless it is a group of your own. {advice}"
        elif stored is None and kind.by_name[reference.field].narrows:
            yield f"This login cannot see what '{reference.name}' in {reference.field} excludes, if anything. Try it."
        elif reference.field == "exclude_cluster_permissions" and _has_index_actions(reference.name, stored or {}):
            yield f"In {reference.field}, '{reference.name}' {EXCLUDES_NO_INDEX_ACTION}."


def _has_index_actions(group: str, groups: dict[str, Values]) -> bool:
    return any(map(is_aimed_at_indices, with_group_members([group], groups)))


def open_api_warnings(cluster: Cluster, values: Values) -> Iterator[str]:
    """The server looks for this very name among a token's permissions, and resolves no wildcard or group."""
    excluded = values.get("exclude_cluster_permissions") or []
    is_granted = not {"*", MANAGEMENT_API}.isdisjoint(values.get("cluster_permissions", ["*"]))
    if is_granted and MANAGEMENT_API not in excluded and any(map(covers_management_api, actions_in(cluster, excluded))):
        yield (
            "A wildcard or a group in exclude_cluster_permissions does not close the management API to a token whose "
            f"owner may use it. Add {MANAGEMENT_API} itself."
        )


def actions_in(cluster: Cluster, members: list[str]) -> set[str]:
    """With the members of the groups among them, as far as those can be read."""
    groups = (_stored_groups(cluster) or {}) if any(":" not in member for member in members) else {}
    return with_group_members(members, groups)


def _stored_groups(cluster: Cluster) -> dict[str, Values] | None:
    """None for a login that may not read them, as most owners of tokens may not."""
    try:
        return {name: group.values for name, group in open_store(cluster).read(ACTION_GROUP).items()}
    except SearchGuardError:
        return None
