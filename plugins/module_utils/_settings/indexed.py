# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_config as Search Guard's own index holds it. Only there is a write guarded, and a placeholder kept."""

from __future__ import annotations

from functools import cached_property

from .._base.errors import SearchGuardError
from .._base.type_names import CONFIG
from .._entities.fields import Values
from .._server.cluster import Cluster
from .._stores.reloading import NO_RELOAD, Reloader
from .classic import ClassicDocument


class IndexedConfig(ClassicDocument):
    def __init__(self, cluster: Cluster) -> None:
        super().__init__(cluster)
        self._index = cluster.open_index()

    @property
    def is_reachable(self) -> bool:
        return self.cluster.is_empty or self._index.is_writable(CONFIG)

    @property
    def is_unloaded(self) -> bool:
        return self.cluster.is_empty or self._index.is_marked(CONFIG)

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
        self._reloader().write(CONFIG, {self.root_key: content})

    def rehearse(self, content: Values) -> bool:
        """The server checks nothing here, so the table of sg_config is the judge."""
        if not (self.cluster.is_empty or self.cluster.has_management_api):
            raise SearchGuardError(NO_RELOAD)
        return True

    def finish(self) -> None:
        self._reloader().finish(CONFIG)

    def _reloader(self) -> Reloader:
        return Reloader(self.cluster, self._index, self.needs_logins)
