# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The configuration as it is and as a plan would leave it. What the plan has not read is read when it is asked for."""

from __future__ import annotations

from typing import Collection, Mapping, Sequence

from .._base.errors import Forbidden, Unsupported
from .._entities.fields import Kind, Values
from .._entities.model import Change, Stored
from .._stores.store import Store


class Outlook:
    def __init__(
        self, store: Store, changes: Mapping[Kind, Sequence[Change]], whole_types: Mapping[Kind, dict[str, Stored]]
    ) -> None:
        self.store = store
        self.changes = changes
        self._stored = dict(whole_types)
        # The types that this caller may not read. They count as empty.
        self.forbidden: set[Kind] = set()

    def stored(self, kind: Kind) -> dict[str, Stored]:
        if kind not in self._stored:
            self._stored[kind] = self._read(kind, None)
        return self._stored[kind]

    def before(self, kind: Kind) -> dict[str, Values]:
        return {name: stored.values for name, stored in self.stored(kind).items()}

    def after(self, kind: Kind) -> dict[str, Values]:
        entities = self.before(kind)
        for change in self.changes.get(kind, ()):
            if change.after is None:
                entities.pop(change.name, None)
            else:
                entities[change.name] = change.after
        return entities

    def named_afterwards(self, kind: Kind, names: Collection[str]) -> dict[str, Values]:
        """At least these entities, without reading a whole type for the sake of one."""
        if kind in self._stored or kind in self.changes:
            return self.after(kind)
        return {name: stored.values for name, stored in self._read(kind, names).items()}

    def deleted(self, kind: Kind) -> dict[str, Change]:
        return {change.name: change for change in self.changes.get(kind, ()) if change.after is None}

    def missing_afterwards(self, kind: Kind, names: Collection[str]) -> set[str]:
        written = {change.name for change in self.changes.get(kind, ())}
        missing = set(names) - written
        if missing:
            missing -= (self._stored[kind] if kind in self._stored else self._read(kind, missing)).keys()
        if kind in self.forbidden:
            missing = self.store.missing_though_unread(kind, missing)
        elif missing:
            hidden = {name for name, one in (self.store.read_verbatim(kind) or {}).items() if one.protection}
            missing -= {*hidden, *self.store.static_among(kind, missing)}
        return missing | (self.deleted(kind).keys() & set(names))

    def _read(self, kind: Kind, names: Collection[str] | None) -> dict[str, Stored]:
        try:
            return self.store.read(kind, names)
        except Forbidden:
            self.forbidden.add(kind)
        except Unsupported:
            pass
        return {}
