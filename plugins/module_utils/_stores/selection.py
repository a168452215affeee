# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Chooses the store for a cluster and a caller."""

from __future__ import annotations

import enum
from typing import Collection

from .._base.releases import V6
from .._entities.fields import Kind
from .._server.cluster import Cluster
from .flx import FlxStore
from .index import IndexStore, Version6IndexStore
from .management import ManagementStore
from .store import Store
from .version6 import Version6Store


class Route(enum.Enum):
    """How far a task on version 6 or 7 with the admin certificate relies on the management API."""

    USUAL = enum.auto()
    # A write through the API would lose a type's placeholders, or a write that was cut off.
    INDEX = enum.auto()
    # The API cannot read one of the documents.
    INDEX_ALONE = enum.auto()


def open_store(
    cluster: Cluster, allow_reserved: bool = False, shared: Collection[Kind] = (), route: Route = Route.USUAL
) -> Store:
    """`shared` are the types in which the task adds or removes members."""
    if cluster.has_config_api:
        return FlxStore(cluster)
    is_version6 = cluster.generation == V6
    if cluster.has_index_access:
        writes_flags = allow_reserved or cluster.is_empty
        store = (Version6IndexStore if is_version6 else IndexStore)(cluster, writes_flags, route is Route.INDEX_ALONE)
        is_needed = writes_flags or route is not Route.USUAL or not cluster.has_management_api
        if is_needed or (shared and all(map(store.can_serve, shared))):
            return store
    cluster.require_management_api()
    return Version6Store(cluster) if is_version6 else ManagementStore(cluster)
