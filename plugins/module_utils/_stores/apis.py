# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The server's APIs that give many things in one answer. The stores of a round share them, so each is read once."""

from __future__ import annotations

from functools import cached_property

from .._server.answer import Answer
from .._server.client import API
from .._server.cluster import Cluster
from .flx_config import FlxConfig


class Apis:
    def __init__(self, cluster: Cluster) -> None:
        self.cluster = cluster
        self.index = cluster.open_index()
        self.flx_config = FlxConfig(cluster)

    @cached_property
    def sg_config(self) -> Answer:
        """As the management API shows it."""
        return self.cluster.client.get_retrying(f"{API}/sgconfig")
