# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Chooses the store for a cluster and a caller."""

from __future__ import annotations

from typing import Collection

from .._base.releases import V6
from .._entities.fields import Kind
from .._server.cluster import Cluster
from .flx import FlxStore
from .index import IndexStore, Version6IndexStore
from .management import ManagementStore
from .store import Store
from .version6 import Version6Store


def open_store(cluster: Cluster, allow_reserved: bool = False, shared: Collection[Kind] = ()) -> Store:
    """`shared` are the types in which the task adds or removes members."""
    if cluster.has_config_api:
        return FlxStore(cluster)
    is_version6 = cluster.generation == V6
    if cluster.has_index_access:
        writes_flags = allow_reserved or cluster.is_empty
        store = (Version6IndexStore if is_version6 else IndexStore)(cluster, writes_flags)
        if writes_flags or not cluster.has_management_api or (shared and all(map(store.can_serve, shared))):
            return store
    cluster.require_management_api()
    return Version6Store(cluster) if is_version6 else ManagementStore(cluster)
