# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Chooses the store for a cluster and a caller."""

from __future__ import annotations

from .._base.releases import V6
from .._server.cluster import Cluster
from .flx import FlxStore
from .management import ManagementStore
from .store import Store
from .version6 import Version6Store


def open_store(cluster: Cluster) -> Store:
    if cluster.has_config_api:
        return FlxStore(cluster)
    cluster.require_management_api()
    return Version6Store(cluster) if cluster.generation == V6 else ManagementStore(cluster)
