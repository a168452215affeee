# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The management API of Search Guard 6, as a translation around the common one."""

from __future__ import annotations

from typing import Collection

from .._entities import version6
from .._entities.fields import Kind, Values
from .._entities.model import Change, Stored
from .._entities.values import from_server
from .._entities.version6 import USERNAME
from .apis import Apis
from .management import ManagementStore

_NOT_WRITABLE = ("hash", "readonly", "hidden")


class Version6Store(ManagementStore):
    def __init__(self, apis: Apis) -> None:
        super().__init__(apis)
        self._user_names: dict[str, str] = {}

    def decode(self, kind: Kind, entries: Values) -> dict[str, Stored]:
        decoded = {}
        for key, raw in entries.items():
            name = key
            if kind.has_password:
                name = self._user_names[key] = str((raw or {}).get(USERNAME) or key)
            decoded[name] = Stored(from_server(kind.by_name, version6.to_common(kind, raw or {})), raw or {}, key)
        return decoded

    def decode_named(self, kind: Kind, entries: Values, names: Collection[str] | None) -> dict[str, Stored]:
        # A user's key need not be its name.
        return super().decode_named(kind, entries, None if kind.has_password else names)

    def shows_outdated(self, kinds: Collection[Kind]) -> bool:
        # This API answers from what the node has loaded.
        return bool(self.unloaded([kind for kind in kinds if not self.cluster.surely_lacks(kind.span)]))

    def encode(self, kind: Kind, values: Values) -> Values:
        return version6.from_common(kind, values)

    def body(self, change: Change) -> Values:
        """Fields that do not change stay as they are stored, since translation does not keep every oddity."""
        body = self.encode(change.kind, super().body(change))
        if change.stored and isinstance(change.stored.raw, dict):
            changed = self.encode(change.kind, {name: [] for name in change.changed_fields})
            body.update((key, value) for key, value in self.patch_base(change.stored).items() if key not in changed)
        elif change.kind.has_password and self.key(change) != change.name and not change.alias:
            body[USERNAME] = change.name
        return body

    def patch_base(self, stored: Stored) -> Values:
        return {key: value for key, value in stored.raw.items() if key not in _NOT_WRITABLE}

    def key(self, change: Change) -> str:
        if change.stored is None and change.kind.has_password and not change.alias:
            return change.name.replace(".", "_")
        return super().key(change)

    def shows_resolved(self, kind: Kind) -> bool:
        return False

    def _keys(self, kind: Kind, names: Collection[str]) -> dict[str, str]:
        return {name: key for key, name in self._user_names.items()}

    def _readable_by_name(self, name: str) -> bool:
        # A user's key need not be its name.
        return False
