# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Chooses the store of entities for a cluster, a caller and a task."""

from __future__ import annotations

import contextlib
import enum
from typing import Callable, Collection, Iterable, Iterator

from .._base.errors import NoAnswer, StartOver
from .._base.releases import V6
from .._entities.fields import Kind
from .._server.cluster import Cluster
from .apis import Apis
from .flx import FlxStore
from .index import IndexStore, Version6IndexStore
from .management import ManagementStore
from .reloading import says_unreadable
from .store import Store
from .version6 import Version6Store

_UNREADABLE = (
    "The server cannot read a part of its stored configuration, so this task goes by Search Guard's own index. The "
    "node's log names that part. To mend it, apply a correct file of its type with sg_apply."
)


class Route(enum.Enum):
    """How far a task on version 6 or 7 with the admin certificate relies on the management API."""

    USUAL = enum.auto()
    # A write through the API would lose a type's placeholders, or a write that was cut off.
    INDEX = enum.auto()
    # The API cannot read one of the documents.
    INDEX_ALONE = enum.auto()


class Routing:
    """Lives as long as a task, and learns from its rounds where the management API does not serve."""

    def __init__(
        self, allow_reserved: bool = False, kinds: Collection[Kind] = (), shared_kinds: Collection[Kind] = ()
    ) -> None:
        """The task writes `kinds`, and adds or removes members in `shared_kinds`."""
        self._allow_reserved = allow_reserved
        self._kinds = kinds
        self._shared_kinds = shared_kinds
        self._route = Route.USUAL

    def open(self, apis: Apis) -> Store:
        store = self._choose(apis)
        if store.shows_outdated(self._kinds):
            self._route = Route.INDEX
            return self._choose(apis)
        return store

    def keep_placeholders(self, store: Store, changed_kinds: Iterable[Kind]) -> None:
        if any(map(store.would_lose_placeholders, changed_kinds)):
            self._route = Route.INDEX
            raise StartOver

    @contextlib.contextmanager
    def around_unreadable(self, cluster: Cluster, warn: Callable[[str], None]) -> Iterator[None]:
        try:
            yield
        except NoAnswer as failure:
            can_go_around = cluster.has_index_access and self._route is not Route.INDEX_ALONE
            if not (can_go_around and says_unreadable(str(failure))):
                raise
            self._route = Route.INDEX_ALONE
            warn(_UNREADABLE)
            raise StartOver from None

    def _choose(self, apis: Apis) -> Store:
        cluster = apis.cluster
        if cluster.has_config_api:
            return FlxStore(apis)
        is_version6 = cluster.generation == V6
        if cluster.has_index_access:
            writes_flags = self._allow_reserved or cluster.is_empty
            index_store = Version6IndexStore if is_version6 else IndexStore
            store = index_store(apis, writes_flags, is_mending=self._route is Route.INDEX_ALONE)
            is_needed = writes_flags or self._route is not Route.USUAL or not cluster.has_management_api
            if is_needed or (self._shared_kinds and all(map(store.can_serve, self._shared_kinds))):
                return store
        cluster.require_management_api()
        return Version6Store(apis) if is_version6 else ManagementStore(apis)


def open_store(cluster: Cluster) -> Store:
    """For a task that only reads."""
    return Routing().open(Apis(cluster))
