# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_config as Search Guard's own index holds it, for where the management API cannot write it."""

from __future__ import annotations

from functools import cached_property

from .._base.errors import SearchGuardError, Unloadable, listed
from .._entities.fields import Values
from .._server.cluster import Cluster
from .._server.config_index import CONFIG
from .._stores.reloading import NO_RELOAD, Reloader
from .classic import ClassicDocument
from .sg_config import unknown_keys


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
        return bool(self._index.read(CONFIG).mark)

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
        try:
            self._reloader.write(CONFIG, {self.root_key: content})
        except Unloadable as error:
            suspects = list(unknown_keys(content))
            hint = f" These keys may be misspelt, or belong to another release: {listed(suspects)}." if suspects else ""
            raise Unloadable(f"{error}{hint}", **error.result) from None

    def rehearse(self, content: Values) -> bool:
        if not (self.cluster.is_empty or self.cluster.has_management_api):
            raise SearchGuardError(NO_RELOAD)
        return False

    def finish(self) -> None:
        self._reloader.finish(CONFIG)
