# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Entities as Search Guard's own index holds them, on versions 6 and 7 with the admin certificate.

It reads there. It writes there only what the management API cannot write, or cannot write safely.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Collection, Sequence

from .._base.errors import SearchGuardError, Unsupported, raise_problems
from .._base.hashing import hash_password, in_threads
from .._base.libraries import optional
from .._base.placeholders import has_env
from .._entities.fields import Kind, Values
from .._entities.kinds import BLOCK, FLAG_NAMES
from .._entities.messages import no_such_type
from .._entities.model import Change, Credential, Desired, Stored
from .._entities.values import with_known_types
from .._server.rehearsal import REHEARSAL_KEY
from .apis import Apis
from .management import ManagementStore
from .reloading import NO_RELOAD, Reloader
from .version6 import Version6Store


class IndexStore(ManagementStore):
    uses_index = True

    def __init__(self, apis: Apis, writes_flags: bool, is_mending: bool = False) -> None:
        super().__init__(apis)
        self.is_mending = is_mending or self.cluster.is_empty
        self.writes_flags = writes_flags

    def can_serve(self, kind: Kind) -> bool:
        # A cluster that was upgraded to a release with blocks has no document for them yet.
        is_new = kind is BLOCK and self.index.read(kind.api_name).content is None
        return self.cluster.is_empty or self.index.is_writable("roles" if is_new else kind.api_name)

    def read(self, kind: Kind, names: Collection[str] | None = None) -> dict[str, Stored]:
        if self.cluster.surely_lacks(kind.span):
            raise Unsupported(no_such_type(kind))
        if not self.can_serve(kind):
            raise self.index.unreadable("This task")
        entities = self.decode_named(kind, self._content(kind), names)
        for stored in entities.values():
            stored.values = with_known_types(stored.values, self.cluster)
        if self.may_have_static(kind, names):
            entities.update((name, one) for name, one in super().read(kind).items() if one.static)
        return entities

    def read_again(self, kind: Kind, names: Collection[str]) -> dict[str, Stored]:
        self.index.forget(kind.api_name)
        return self.read(kind, names)

    def shows_resolved(self, kind: Kind) -> bool:
        return False

    def shows_outdated(self, kinds: Collection[Kind]) -> bool:
        return False

    def refuse_hidden(self, missing: Sequence[Desired]) -> None:
        """It sees them."""

    def batches(self, changes: list[Change]) -> list[list[Change]]:
        if not self._needs_index(changes):
            return super().batches(changes)
        text = "it has to be hashed here. Run 'pip install bcrypt' on the host that runs the task."
        raise_problems([one.desired.problem(text, "password") for one in changes if _needs_the_server_to_hash(one)])
        return [changes]

    def takes_as_it_is(self, change: Change) -> bool:
        """Whether it writes the entity although the release's API would not."""
        return False

    def checks_write_of(self, changes: Sequence[Change]) -> bool:
        return not self._needs_index(changes)

    def write(self, changes: Sequence[Change]) -> None:
        kind = changes[0].kind
        if not self._needs_index(changes):
            super().write(changes)
            self.index.forget(kind.api_name)
            return
        plain = {one.name: one.credential.value for one in changes if one.credential and _has_plain_password(one)}
        hashes = dict(zip(plain, in_threads(hash_password, list(plain.values()))))
        content = dict(self._content(kind))
        for change in changes:
            if change.after is None:
                del content[self.key(change)]
            else:
                content[self.key(change)] = {**_hash_of(change, hashes), **self.body(change)}
        Reloader(self.cluster, self.index).write(kind.api_name, content)

    def rehearse(self, batches: Sequence[Sequence[Change]], with_passwords: bool) -> bool:
        """The management API judges what is bound for the index too, under names that it has no reason to refuse."""
        if self.is_mending:
            return False
        if not self.cluster.has_management_api:
            raise SearchGuardError(NO_RELOAD)
        judged = [self._under_other_names(changes) if self._needs_index(changes) else changes for changes in batches]
        return super().rehearse(judged, with_passwords)

    def _content(self, kind: Kind) -> Values:
        return self.index.read(kind.api_name).content or {}

    def _needs_index(self, changes: Sequence[Change]) -> bool:
        kind = changes[0].kind
        return bool(
            self.is_mending
            or not self.cluster.has_management_api
            or self.unloaded([kind])
            or any(_is_beyond_the_api(change) or self.takes_as_it_is(change) for change in changes)
            # The API would store what it has made of every placeholder of the type.
            or has_env(self._content(kind))
        )

    def _under_other_names(self, changes: Sequence[Change]) -> list[Change]:
        return [
            replace(
                change,
                stored=None,
                after={name: value for name, value in change.after.items() if name not in FLAG_NAMES},
                credential=_rehearsed_password(change, f"{REHEARSAL_KEY}_{number}"),
                alias=f"{REHEARSAL_KEY}_{number}",
            )
            for number, change in enumerate(changes)
            if change.after is not None and not self.takes_as_it_is(change)
        ]


class Version6IndexStore(IndexStore, Version6Store):
    def takes_as_it_is(self, change: Change) -> bool:
        return change.desired.is_from_version6_backup


def _is_beyond_the_api(change: Change) -> bool:
    for side in (change.before or {}, change.after or {}):
        if any(side.get(flag) for flag in FLAG_NAMES):
            return True
    if _needs_the_server_to_hash(change):
        return False
    # The API cannot guard a list that is absent, so it would lose the members that others add at the same time.
    return change.desired.members != "exact"


def _needs_the_server_to_hash(change: Change) -> bool:
    return _has_plain_password(change) and not optional("bcrypt")


def _rehearsed_password(change: Change, alias: str) -> Credential | None:
    """Where the server has a password rule, it also refuses a password that is the user's name."""
    if not (change.credential and _has_plain_password(change)):
        return None
    return (
        Credential("password", alias) if change.credential.value.lower() == change.name.lower() else change.credential
    )


def _has_plain_password(change: Change) -> bool:
    return bool(change.credential and change.credential.key == "password")


def _hash_of(change: Change, fresh: dict[str, str]) -> Values:
    if change.credential:
        return {"hash": fresh.get(change.name, change.credential.value)}
    kept = change.stored and change.kind.has_password and change.stored.raw.get("hash")
    return {"hash": kept} if kept else {}
