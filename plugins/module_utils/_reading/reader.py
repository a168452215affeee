# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Fills a snapshot from a server."""

from __future__ import annotations

import json
from functools import cached_property
from typing import TYPE_CHECKING, Any, Callable, Collection, Mapping, Sequence, TypeVar

from .._base.errors import Forbidden, NoAnswer, RehearsalAccepted, SearchGuardError, Unsupported
from .._base.releases import FLX
from .._base.type_names import CONFIG
from .._entities.fields import Kind, Values
from .._entities.kinds import USER
from .._entities.model import Desired, Stored
from .._plan.documents import differing_variables
from .._plan.entities import kinds_to_plan
from .._plan.goal import Goal
from .._plan.plan import Writes
from .._server.cluster import Cluster
from .._server.live_tokens import live_tokens, may_miss_tokens, users_with_sessions
from .._snapshot import parts
from .._snapshot.indices import Indices, filtered_aliases_in, indices_in
from .._snapshot.parts import EntityList, Part, Rehearsal
from .._snapshot.snapshot import NotRead, Snapshot
from .._snapshot.static import unlisted_static
from .._stores.apis import Apis
from .._stores.selection import Routing
from .._stores.store import Store
from .._stores.variables import stored_variables
from .credentials import Credentials

if TYPE_CHECKING:
    from .._settings.document import Document
    from .._stores.document_store import DocumentStore

Outcome = TypeVar("Outcome")

_FLX_ACCESS_DOCUMENTS = ("authc", "authz", "authz_dlsfls", "frontend_authc", CONFIG)
# Unlike _alias, this is not cut down in silence to the indices that the caller may see.
_METADATA = (
    "/_cluster/state/metadata?filter_path=metadata.indices.*.state,metadata.indices.*.aliases,"
    "metadata.indices.*.settings.index.hidden,metadata.data_stream"
)
_ALIAS_FILTERS = "/_alias?filter_path=*.aliases.*.filter"


class Reader:
    """Lives for one round, and reads each part of its snapshot once."""

    def __init__(self, cluster: Cluster, routing: Routing | None = None) -> None:
        self._cluster = cluster
        self._routing = routing or Routing()
        self._document_stores: dict[str | None, DocumentStore] = {}
        self.apis = Apis(cluster)
        login = cluster.client.login
        self.snapshot = Snapshot(
            generation=cluster.generation,
            is_preview=cluster.is_preview,
            is_empty=cluster.is_empty,
            has_management_api=cluster.has_management_api,
            caller=cluster.caller,
            login_method="password" if login.user else "token" if login.token else "certificate",
            config_index=cluster.client.connection.config_index,
        )

    @cached_property
    def store(self) -> Store:
        return self._routing.open(self.apis)

    def document_store(self, name: str | None) -> DocumentStore:
        from .._stores.document_selection import open_document

        if name not in self._document_stores:
            self._document_stores[name] = open_document(self.apis, name)
        return self._document_stores[name]

    def read(self, goal: Goal, credentials: Credentials, landed: Writes) -> Snapshot:
        """With what the goal declares. What has `landed` in an earlier round is not asked about again."""
        known = self.snapshot.known
        variables = self.with_reads(lambda: differing_variables(self.snapshot, goal))
        self.apis.flx_config.planned_variables = set(variables)
        for desired in goal.documents:
            known[parts.DOCUMENT, desired.name] = self._document(desired.name)
        for kind in self.with_reads(lambda: kinds_to_plan(self.snapshot, goal)):
            found = known[parts.DECLARED, kind] = self._declared(kind, goal.by_kind[kind], goal.is_bulk)
            if goal.is_bulk:
                known[parts.ENTITIES, kind, None] = found
            written = landed.names_of(kind)
            waiting = [desired for desired in goal.by_kind[kind] if desired.name not in written]
            if kind is USER:
                known[(parts.OTHER_PASSWORDS,)] = credentials.differing(self.store, waiting, found.entities)
            if not found.unsupported:
                self._refuse_hidden(waiting, found.entities)
        return self.snapshot

    def with_reads(self, pure_function: Callable[[], Outcome]) -> Outcome:
        """Call it until the snapshot has all the parts that it looks at."""
        while True:
            try:
                return pure_function()
            except NotRead as lack:
                part, about = lack.part, lack.about
            self.snapshot.known[(part, *about)] = self._readers()[part](*about)

    def _readers(self) -> dict[Part[Any], Callable[..., Any]]:
        cluster = self._cluster
        return {
            parts.RELEASE: lambda: cluster.release,
            parts.SIDE_OF_FLX_3: lambda: cluster.side_of_flx_3,
            parts.CURRENT_CALLER: cluster.current_caller,
            parts.CLUSTER_IDENTITY: lambda: (cluster.name, cluster.uuid),
            parts.LOGIN_SECRET: lambda: cluster.client.connection.secret,
            parts.STORE: lambda: self.store.traits,
            parts.ENTITIES: self._entities,
            parts.VERBATIM: self._verbatim,
            parts.DOCUMENT: self._document,
            parts.REHEARSAL: self._rehearsal,
            parts.VARIABLES: lambda: stored_variables(cluster),
            parts.ACCESS_SETTINGS: self._access_settings,
            parts.HAS_UNLOADED_SETTINGS: lambda: cluster.has_index_access and self.apis.index.is_marked(CONFIG),
            parts.INDICES: self._indices,
            parts.FILTERED_ALIASES: self._filtered_aliases,
            parts.TOKENS: lambda: live_tokens(cluster),
            parts.MAY_MISS_TOKENS: self._may_miss_tokens,
            parts.USERS_WITH_SESSIONS: lambda: users_with_sessions(cluster),
        }

    def _declared(self, kind: Kind, declared: Sequence[Desired], is_bulk: bool) -> EntityList:
        names = [desired.name for desired in declared]
        try:
            current = self.store.read(kind, None if is_bulk else names)
        except Unsupported as error:
            return EntityList({}, unsupported=str(error))
        unlisted = [name for name in names if name not in current]
        current.update(self.with_reads(lambda: unlisted_static(self.snapshot, kind, unlisted)))
        if any(desired.values.get("hidden") and desired.name not in current for desired in declared):
            current = {**(self.store.read_verbatim(kind) or {}), **current}
        return EntityList(current)

    def _refuse_hidden(self, declared: Sequence[Desired], current: Mapping[str, Stored]) -> None:
        """To remove what is not listed would be `ok`, though it may be there and hidden."""
        unlisted = [one for one in declared if one.name not in current and (one.absent or one.members == "remove")]
        if unlisted:
            self.store.refuse_hidden(unlisted)

    def _verbatim(self, kind: Kind) -> dict[str, Stored] | None:
        return self.store.read_verbatim(kind)

    def _entities(self, kind: Kind, names: Collection[str] | None) -> EntityList:
        try:
            return EntityList(self.store.read(kind, names))
        except Forbidden:
            return EntityList({}, is_forbidden=True)
        except Unsupported as error:
            return EntityList({}, unsupported=str(error))

    def _document(self, name: str | None) -> Document | SearchGuardError:
        try:
            return self.document_store(name).document
        except NoAnswer:
            raise
        except SearchGuardError as error:
            return error

    def _rehearsal(self, name: str | None, content: str) -> Rehearsal:
        try:
            return Rehearsal(is_judged=self.document_store(name).rehearse(json.loads(content)))
        except (NoAnswer, RehearsalAccepted):
            raise
        except SearchGuardError as error:
            return Rehearsal(is_judged=True, objection=str(error))

    def _may_miss_tokens(self) -> bool:
        return may_miss_tokens(self._cluster, self.with_reads(lambda: self.snapshot.get(parts.TOKENS)))

    def _access_settings(self) -> dict[str, Values] | None:
        if self._cluster.has_config_api:
            config = self.apis.flx_config
            return {name: config.content(name) for name in _FLX_ACCESS_DOCUMENTS if config.content(name)}
        if self._cluster.generation == FLX or self._cluster.is_empty:
            return None
        return {CONFIG: self.apis.sg_config.body} if self.apis.sg_config.ok else None

    def _indices(self) -> Indices:
        answer = self._cluster.client.get_retrying(_METADATA, may_be_empty=self._cluster.is_empty)
        return indices_in(answer.body.get("metadata") or {}) if answer.ok else Indices(is_known=False)

    def _filtered_aliases(self) -> dict[str, list[str]]:
        answer = self._cluster.client.get_retrying(_ALIAS_FILTERS, may_be_empty=self._cluster.is_empty)
        return filtered_aliases_in(answer.body) if answer.ok else {}
