# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Entities through FLX's configuration API. A write sends the type back with only the planned entries changed."""

from __future__ import annotations

from typing import Collection, Iterator, Sequence

from .._entities.fields import Kind, Values
from .._entities.model import Change, Stored
from .apis import Apis
from .management import ManagementStore
from .store import Store, hashing_time


class FlxStore(Store):
    writes_flags = True

    def __init__(self, apis: Apis) -> None:
        super().__init__(apis)
        self._config = apis.flx_config

    def read(self, kind: Kind, names: Collection[str] | None = None) -> dict[str, Stored]:
        entities = self.decode_named(kind, self._config.content(kind.api_name), names)
        # This API leaves static entities out.
        if self.may_have_static(kind, names):
            for name, listed in ManagementStore(self.apis).read(kind, names).items():
                if listed.static:
                    listed.is_shadow = name in entities and entities[name].is_shadow
                    entities[name] = listed
        return entities

    def read_verbatim(self, kind: Kind) -> dict[str, Stored]:
        return self.decode(kind, self._config.content(kind.api_name))

    def write(self, changes: Sequence[Change]) -> None:
        name = changes[0].kind.api_name
        content = self._changed(self._config.content(name), changes, with_passwords=True)
        self._config.write({name: content}, hashing_time(changes))

    def rehearse(self, batches: Sequence[Sequence[Change]], with_passwords: bool) -> bool:
        # All in one request, since a role is judged against the tenants beside it. No password rule applies here.
        contents: dict[str, Values] = {}
        for changes in batches:
            name = changes[0].kind.api_name
            contents[name] = self._changed(contents.get(name, self._config.content(name)), changes, False)
        return self._config.rehearse(contents)

    def _changed(self, content: Values, changes: Sequence[Change], with_passwords: bool) -> Values:
        # FLX 1.6 stores copies of its static entities with each write of the management API, and refuses them here.
        content = {name: raw for name, raw in content.items() if not (raw and raw.get("static"))}
        for change in changes:
            if change.after is None:
                content.pop(change.name, None)
            else:
                body = change.after if change.kind.has_password else self.body(change)
                content[change.name] = {**dict(self._password(change, with_passwords)), **body}
        return content

    def _password(self, change: Change, with_passwords: bool) -> Iterator[tuple[str, str]]:
        if change.credential and with_passwords:
            credential = self.intact(change.credential)
            yield credential.key, credential.value
        elif change.stored and change.stored.raw.get("hash"):
            yield "hash", change.stored.raw["hash"]
