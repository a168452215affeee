# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A place where entities are kept: one of the server's APIs."""

from __future__ import annotations

import abc
from typing import Collection, NamedTuple, Sequence

from .._base.errors import SearchGuardError, listed
from .._base.hashing import hash_password
from .._base.placeholders import has_variable
from .._base.releases import FLX, Abilities, Span
from .._entities.built_ins import built_in_names
from .._entities.fields import Kind, Values
from .._entities.kinds import FLAG_NAMES, KINDS, STATIC_PREFIX
from .._entities.model import Change, Credential, Desired, Stored
from .._entities.values import from_server
from .._server.client import Client
from .._snapshot.parts import StoreTraits
from .apis import Apis

# bcrypt takes the server about 0.2 s a password, twice over in some releases.
SECONDS_PER_PASSWORD = 1
_TRIMMED = "".join(map(chr, range(33)))


class HashVerdicts(NamedTuple):
    # The users whose stored hash is the given one.
    matching: set[str]
    # How many of the others were not asked about, since many differ.
    unasked: int


class Store(abc.ABC):
    """Lives for one round of reading, planning and writing, so it may keep what it has read."""

    # See `StoreTraits`.
    writes_flags = False
    is_mending = False
    uses_index = False

    def __init__(self, apis: Apis) -> None:
        self.apis = apis
        self.cluster = apis.cluster

    @property
    def traits(self) -> StoreTraits:
        resolved_kinds = [kind for kind in KINDS.values() if self.shows_resolved(kind)]
        return StoreTraits(self.writes_flags, self.is_mending, self.uses_index, resolved_kinds)

    @property
    def client(self) -> Client:
        return self.cluster.client

    @abc.abstractmethod
    def read(self, kind: Kind, names: Collection[str] | None = None) -> dict[str, Stored]:
        """At least the named entities that exist, or all of them. Hidden ones may be missing."""

    @abc.abstractmethod
    def read_verbatim(self, kind: Kind) -> dict[str, Stored] | None:
        """The entities as they are kept, with hashes, placeholders and hidden ones. Needs the admin certificate."""

    @abc.abstractmethod
    def write(self, changes: Sequence[Change]) -> None:
        """Write one of the batches that `batches` made, all or nothing."""

    @abc.abstractmethod
    def rehearse(self, batches: Sequence[Sequence[Change]], with_passwords: bool) -> bool:
        """Have the server judge the batches without writing them: raise what a write would. False if it cannot."""

    def checks_write_of(self, changes: Sequence[Change]) -> bool:
        """Whether the server judges this batch when it is written. If not, it must be rehearsed."""
        return True

    def batches(self, changes: list[Change]) -> list[list[Change]]:
        return [changes]

    def shows_resolved(self, kind: Kind) -> bool:
        """Whether `read` gives what the server made of ${env.X}."""
        return False

    def shows_outdated(self, kinds: Collection[Kind]) -> bool:
        """Whether `read` would miss a write that was cut off, and that another store shows."""
        return False

    def would_lose_placeholders(self, kind: Kind) -> bool:
        """Whether a write would replace a stored ${env.X} that another store can keep."""
        return False

    def refuse_hidden(self, missing: Sequence[Desired]) -> None:
        """Raise if an entity that `read` did not give is in fact there."""
        return

    def matching_hashes(self, hashes: dict[str, str], must_know: Collection[str]) -> HashVerdicts | None:
        """None if the server cannot be asked. Those in `must_know` are asked about in any case."""
        return None

    def writes_to_compare_hashes(self) -> bool:
        """Whether `matching_hashes` makes the server store the users again, unchanged, when a hash differs."""
        return False

    def unloaded(self, kinds: Collection[Kind]) -> list[Kind]:
        """Those whose last write was cut off before the nodes had reloaded."""
        return []

    def finish(self, kind: Kind) -> None:
        """Put an `unloaded` type into effect."""
        return

    def may_have_static(self, kind: Kind, names: Collection[str] | None) -> bool:
        """Whether the management API could list a static entity among these names."""
        is_named = names is None or any(name.startswith(STATIC_PREFIX) for name in names)
        return kind.has_static and is_named and self.cluster.lists_static and not self.is_mending

    def decode(self, kind: Kind, entries: Values) -> dict[str, Stored]:
        entities = {
            name: Stored(from_server(kind.by_name, raw or {}), raw or {}, name, static=bool(raw and raw.get("static")))
            for name, raw in entries.items()
            if name != "_sg_meta"
        }
        if self.cluster.generation == FLX:
            for name, span in built_in_names(kind).items():
                if name in entities and not entities[name].static:
                    _recognise(entities[name], span, self.cluster)
        return entities

    def decode_named(self, kind: Kind, entries: Values, names: Collection[str] | None) -> dict[str, Stored]:
        """Decoding ten thousand entities for the sake of one would be most of a single module's time."""
        return self.decode(
            kind, entries if names is None else {name: entries[name] for name in names if name in entries}
        )

    def encode(self, kind: Kind, values: Values) -> Values:
        return values

    def body(self, change: Change) -> Values:
        """The whole entity as the server takes it, without its password."""
        values = {k: v for k, v in (change.after or {}).items() if self.writes_flags or k not in FLAG_NAMES}
        one_of = change.kind.one_of
        return {**values, one_of[0]: []} if one_of and not any(key in values for key in one_of) else values

    @staticmethod
    def intact(credential: Credential) -> Credential:
        """FLX trims a password in a bulk write and takes #{…} for a variable, so such a password is hashed here."""
        password = credential.value
        if credential.key == "password" and (password != password.strip(_TRIMMED) or has_variable(password)):
            return Credential("hash", hash_password(password))
        return credential


def _recognise(stored: Stored, span: Span, server: Abilities) -> None:
    """Every built-in entity is reserved, and so is a copy that the server has stored."""
    is_reserved = bool(stored.values.get("reserved"))
    stored.static = is_reserved if server.is_unsure_of(span) else server.surely_has(span)
    stored.is_shadow = stored.static and not is_reserved


def hashing_time(changes: Sequence[Change]) -> int:
    return SECONDS_PER_PASSWORD * sum(1 for change in changes if change.credential and change.credential.key != "hash")


def refusal(changes: Sequence[Change], text: str, key: str | None = None) -> SearchGuardError:
    """An error about one entity, or about a batch whose culprit the server does not name."""
    if len(changes) == 1:
        return SearchGuardError(changes[0].desired.problem(text, key))
    return SearchGuardError(f"One of the {changes[0].kind.label}s {listed(change.name for change in changes)}: {text}")
