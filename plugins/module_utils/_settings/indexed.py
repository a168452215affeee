# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_config as Search Guard's own index holds it, for where the management API cannot write it."""

from __future__ import annotations

from functools import cached_property

from .._base.errors import SearchGuardError, Unloadable
from .._entities.fields import Values
from .._server.cluster import Cluster
from .._server.config_index import CONFIG
from .._stores.reloading import NO_RELOAD, Reloader
from .classic import ClassicDocument


class IndexedConfig(ClassicDocument):
    def __init__(self, cluster: Cluster) -> None:
        super().__init__(cluster)
        self._index = cluster.open_index()
        self._reloader = Reloader(cluster, self._index)

    @property
    def is_reachable(self) -> bool:
        return self.cluster.is_empty or self._index.is_writable(CONFIG)

    @property
    def is_unloaded(self) -> bool:
        return self._index.is_marked(CONFIG)

    @cached_property
    def content(self) -> Values:
        if not self.is_reachable:
            raise self._index.unreadable("Changing sg_config on this cluster")
        content: Values = (self._index.read(CONFIG).content or {}).get(self.root_key) or {}
        return content

    def holds(self, content: Values) -> bool:
        return bool(self.content) and self.is_same(content, resolved=False)

    def write(self, content: Values) -> None:
        self.rehearse(content)
        if self._index.read(CONFIG).packed_previous:
            # Written over, it would no longer hold the last content that is known to work.
            self.finish()
        try:
            self._reloader.write(CONFIG, {self.root_key: content})
        except Unloadable as error:
            raise Unloadable(" ".join([str(error), *self.doubts(content)]), **error.result) from None

    def has_stopped_logins(self) -> bool:
        """The reloader has seen to that."""
        return False

    def rehearse(self, content: Values) -> bool:
        if not (self.cluster.is_empty or self.cluster.has_management_api):
            raise SearchGuardError(NO_RELOAD)
        return False

    def finish(self) -> None:
        self._reloader.finish(CONFIG)
