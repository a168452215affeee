# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Reads what the access evaluator needs, and says what its answers leave out."""

from __future__ import annotations

from functools import cached_property
from typing import Iterator, Mapping

from .._access.configuration import Configuration, Indices
from .._access.evaluator import Evaluator
from .._access.generations import generation_of
from .._access.resources import Inventory
from .._ansible.task import Task
from .._base.errors import SearchGuardError
from .._base.releases import FLX, SINCE_FLX_3, V6, V7, Release, Span
from .._base.truth import is_on
from .._entities.fields import Kind, Values
from .._entities.kinds import BLOCK, KINDS, MAPPING, USER
from .._server.cluster import Cluster
from .access_options import assumed_in
from .access_switches import assumed_settings, read_settings, switches_of
from .outlook import Outlook

# Unlike _alias, this is not cut down in silence to the indices that the caller may see.
_METADATA = (
    "/_cluster/state/metadata?filter_path=metadata.indices.*.state,metadata.indices.*.aliases,"
    "metadata.indices.*.settings.index.hidden,metadata.data_stream"
)
_DOTTED_NAMES_ARE_BARE = Span(until=(V6, 25))


class AccessReading:
    """Must be used before the plan is written, since the outlook reads on demand."""

    def __init__(self, task: Task, outlook: Outlook, new_settings: Mapping[str, Values] | None = None) -> None:
        self._outlook = outlook
        self._cluster = task.cluster
        self._assumed = assumed_in(task.params)
        self._release = release_of(self._cluster)
        self._settings = read_settings(self._cluster)
        self._new_settings = {**(self._settings or {}), **new_settings} if new_settings else self._settings
        self._inventory = Inventory(read_indices(self._cluster))
        self._hidden = {kind: self._read_hidden(kind) for kind in KINDS.values()}
        self._has_built_ins = self._cluster.lists_static or self._cluster.generation == V6
        for gap in self._gaps():
            task.warn(gap)

    @cached_property
    def before(self) -> Evaluator:
        entities = {kind: {**self._hidden[kind], **self._outlook.before(kind)} for kind in KINDS.values()}
        return self._evaluator(entities, self._settings)

    @cached_property
    def after(self) -> Evaluator:
        entities = {}
        for kind in KINDS.values():
            deleted = self._outlook.deleted(kind)
            hidden = {name: values for name, values in self._hidden[kind].items() if name not in deleted}
            entities[kind] = {**hidden, **self._outlook.after(kind)}
        return self._evaluator(entities, self._new_settings)

    def assumptions(self) -> list[str]:
        found = [*self._gaps(), *assumed_settings(generation_of(self._release), self._new_settings, self._assumed)]
        if not self._cluster.caller.is_admin_certificate:
            found.append(
                "Hidden users, roles, mappings and action groups are left out. The admin certificate sees them."
            )
        configuration = self.after.configuration
        if configuration.switches.external_logins is not False:
            found.append("Internal users get no further backend roles from other login methods.")
        by_host = any(mapping.get("hosts") or mapping.get("ips") for mapping in configuration.of(MAPPING).values())
        if by_host or any(block.get("type") != "name" for block in configuration.of(BLOCK).values()):
            found.append("Mappings and blocks by address count for the host: subjects alone.")
        return found

    def _gaps(self) -> Iterator[str]:
        for kind in KINDS.values():
            if kind in self._outlook.forbidden:
                yield f"This login may not read the {kind.label}s, so access that depends on them is unknown."
        if not self._has_built_ins:
            yield "This server does not show its built-in roles and action groups, so what they grant is unknown."
        if not self._inventory.is_known:
            yield (
                "Access through aliases and data streams is left out, since this login cannot list them. "
                "Give it cluster:monitor/state."
            )

    def _read_hidden(self, kind: Kind) -> dict[str, Values]:
        shown = self._outlook.stored(kind)
        if kind in self._outlook.forbidden or self._cluster.surely_lacks(kind.span) or "hidden" not in kind.by_name:
            return {}
        verbatim = self._outlook.store.read_verbatim(kind)
        must_be_there = kind is USER and self._cluster.caller.is_admin_certificate and not self._cluster.is_empty
        if verbatim is None and must_be_there:
            raise SearchGuardError(
                f"The index {self._cluster.client.connection.config_index} does not hold Search Guard's "
                "configuration, so hidden entities cannot be read. Set config_index."
            )
        unseen = {name: stored.values for name, stored in (verbatim or {}).items() if name not in shown}
        return {name: values for name, values in unseen.items() if values.get("hidden")}

    def _evaluator(self, entities: dict[Kind, dict[str, Values]], settings: Mapping[str, Values] | None) -> Evaluator:
        if self._cluster.generation == V6:
            entities[USER] = self._as_version6_logs_in(entities[USER])
        switches = switches_of(self._cluster, settings, self._assumed)
        unread = frozenset(self._outlook.forbidden)
        return Evaluator(Configuration(self._release, entities, switches, unread, self._has_built_ins), self._inventory)

    def _as_version6_logs_in(self, users: dict[str, Values]) -> dict[str, Values]:
        """A user with a dotted name is kept under another key, which logs in too."""
        stored = self._outlook.stored(USER)
        logins = dict(users)
        for name, user in users.items():
            key = stored[name].key if name in stored else name.replace(".", "_")
            if key != name:
                logins[key] = user
                logins[name] = {} if self._cluster.surely_has(_DOTTED_NAMES_ARE_BARE) else user
        return logins


def release_of(cluster: Cluster) -> Release:
    if len(cluster.release) > 1 or cluster.generation == V6:
        return cluster.release
    if cluster.generation == V7:
        # The evaluator is unsure of just what differs within this generation.
        return (V7, 39)
    if cluster.is_unsure_of(SINCE_FLX_3):
        raise SearchGuardError(
            "Access cannot be judged without FLX's release, which this login is not told. "
            "Give it cluster:monitor/nodes/info, or use the admin certificate."
        )
    return (FLX, 3) if cluster.surely_has(SINCE_FLX_3) else (FLX, 2)


def read_indices(cluster: Cluster) -> Indices:
    answer = cluster.client.get_retrying(_METADATA, may_be_empty=cluster.is_empty)
    return indices_in(answer.body.get("metadata") or {}) if answer.ok else Indices(is_known=False)


def indices_in(metadata: Values) -> Indices:
    """From the cluster state."""
    indices = metadata.get("indices") or {}
    about_streams = metadata.get("data_stream") or {}
    streams = {
        name: [index["index_name"] for index in stream.get("indices", ())]
        for name, stream in (about_streams.get("data_stream") or {}).items()
    }
    aliases: dict[str, list[str]] = {}
    for name, index in indices.items():
        for alias in index.get("aliases", ()):
            aliases.setdefault(alias, []).append(name)
    for alias, about in (about_streams.get("data_stream_aliases") or {}).items():
        aliases[alias] = [index for stream in about.get("data_streams", ()) for index in streams.get(stream, ())]
    hidden = [
        name for name, index in indices.items() if is_on(index.get("settings", {}).get("index", {}).get("hidden"))
    ]
    return Indices(list(indices), aliases, streams, hidden)
