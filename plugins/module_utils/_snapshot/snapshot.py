# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One picture of a cluster: plain data, with no way to a server."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Collection, Hashable, Mapping, Sequence, Tuple, cast

from .._base.releases import FLX, V6, Abilities, Release
from .._entities.fields import Kind, Values
from .._entities.model import Change, Stored
from . import parts
from .caller import Caller
from .parts import Content, EntityList, Part, StoreTraits

# A part, followed by what it is about.
PartKey = Tuple[Hashable, ...]


class NotRead(Exception):
    """The snapshot lacks a part. Whoever holds the reader adds it, and calls the function again."""

    def __init__(self, part: Part[Any], about: tuple[Hashable, ...]) -> None:
        super().__init__(part.name)
        self.part = part
        self.about = about


@dataclass(repr=False, eq=False)
class Snapshot(Abilities):
    generation: int
    is_preview: bool
    # Search Guard does not run: it has no configuration, or none that it can load.
    is_empty: bool
    has_management_api: bool
    caller: Caller
    # One of "password", "token" and "certificate".
    login_method: str = "password"
    config_index: str = "searchguard"
    # False for a snapshot of files, which does not know what exists on any server.
    has_server: bool = True
    # For messages, where that is not the release.
    title: str | None = None
    # A part never changes once it is here.
    known: dict[PartKey, Any] = field(default_factory=dict)
    # In a planned state: what differs from the parts.
    changes: Mapping[Kind, Sequence[Change]] = field(default_factory=dict)
    new_settings: Mapping[str, Values] = field(default_factory=dict)
    _values: dict[Kind, Mapping[str, Values]] = field(default_factory=dict, init=False)

    def get(self, part: Part[Content], *about: Hashable) -> Content:
        key = (part, *about)
        if key not in self.known:
            raise NotRead(part, about)
        return cast(Content, self.known[key])

    def planned(self, changes: Mapping[Kind, Sequence[Change]], new_settings: Mapping[str, Values]) -> Snapshot:
        return replace(self, changes=changes, new_settings=new_settings)

    def describe(self) -> str:
        return self.title or super().describe()

    @cached_property
    def release(self) -> Release:
        return self.get(parts.RELEASE)

    @cached_property
    def side_of_flx_3(self) -> Release:
        return self.get(parts.SIDE_OF_FLX_3)

    @cached_property
    def store(self) -> StoreTraits:
        return self.get(parts.STORE)

    @property
    def has_config_api(self) -> bool:
        return self.generation == FLX and self.caller.is_admin_certificate

    @property
    def lists_static(self) -> bool:
        return self.has_management_api and not self.is_empty and not self.is_preview

    @property
    def shows_built_ins(self) -> bool:
        """Version 6 has none but those that it stores."""
        return self.has_server and (self.lists_static or self.generation == V6)

    def entity_list(self, kind: Kind, names: Collection[str] | None = None) -> EntityList:
        """As stored, without the planned changes. With `names`, no whole type is read for the sake of a few."""
        if names is None or (parts.ENTITIES, kind, None) in self.known:
            return self.get(parts.ENTITIES, kind, None)
        return self.get(parts.ENTITIES, kind, frozenset(names))

    def may_read(self, kind: Kind) -> bool:
        return not self.entity_list(kind).is_forbidden

    def verbatim(self, kind: Kind) -> Mapping[str, Stored]:
        return self.get(parts.VERBATIM, kind) or {}

    def entities(self, kind: Kind) -> Mapping[str, Values]:
        if kind not in self._values:
            self._values[kind] = self.values_of(kind, self.entity_list(kind).entities)
        return self._values[kind]

    def entities_named(self, kind: Kind, names: Collection[str]) -> Mapping[str, Values]:
        """At least those of the names that exist."""
        return self.values_of(kind, self.entity_list(kind, names).entities)

    def values_of(self, kind: Kind, stored: Mapping[str, Stored]) -> dict[str, Values]:
        """With the planned changes."""
        entities = {name: entity.values for name, entity in stored.items()}
        for change in self.changes.get(kind, ()):
            if change.after is None:
                entities.pop(change.name, None)
            else:
                entities[change.name] = change.after
        return entities

    def access_settings(self) -> Mapping[str, Values] | None:
        """By document, with sg_config under 'config'. None for a caller who may not read them."""
        stored = self.get(parts.ACCESS_SETTINGS)
        return {**(stored or {}), **self.new_settings} if self.new_settings else stored
