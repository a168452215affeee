# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The static entities that a server has, and does not list."""

from __future__ import annotations

from typing import Collection

from .._base.releases import FLX, V6
from .._entities.built_ins import built_in_names
from .._entities.fields import Kind
from .._entities.kinds import ACTION_GROUP, STATIC_PREFIX
from .._entities.model import Stored
from .._entities.version6 import TENANT_ACTIONS
from .snapshot import Snapshot


def unlisted_static(snapshot: Snapshot, kind: Kind, names: Collection[str]) -> dict[str, Stored]:
    """Those of the names that must be taken for static, since nothing but the name tells."""
    return {name: Stored({}, {}, name, static=True) for name in _static_names(snapshot, kind, names)}


def _static_names(snapshot: Snapshot, kind: Kind, names: Collection[str]) -> list[str]:
    if snapshot.generation == V6:
        # The groups that stand for RW and RO.
        return [name for name in names if kind is ACTION_GROUP and name in TENANT_ACTIONS.values()]
    if not kind.has_static or (snapshot.lists_static and not snapshot.store.is_mending):
        return []
    prefixed = [name for name in names if name.startswith(STATIC_PREFIX)]
    if not snapshot.is_empty:
        return prefixed
    # A first configuration may be a backup with such names of its own. Version 7 has none that FLX lacks.
    spans = built_in_names(kind)
    built_in = [name for name in prefixed if name in spans]
    if snapshot.generation == FLX:
        return [name for name in built_in if not snapshot.surely_lacks(spans[name])]
    return built_in
