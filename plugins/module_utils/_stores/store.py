# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the planner needs from a place where entities are kept."""

from __future__ import annotations

import abc
from typing import Collection, Iterator, NamedTuple, Sequence

from .._base.errors import SearchGuardError, Unsupported, listed
from .._base.hashing import hash_password
from .._base.placeholders import has_variable
from .._base.releases import FLX, V7, Abilities, Span, release_name
from .._entities.built_ins import built_in_names
from .._entities.compare import all_as_text
from .._entities.fields import Field, Kind, Values
from .._entities.kinds import FLAG_NAMES, STATIC_PREFIX
from .._entities.model import Change, Credential, Desired, Stored
from .._entities.values import from_server
from .._server.client import Client
from .._server.cluster import Cluster

# bcrypt takes the server about 0.2 s a password, twice over in some releases.
SECONDS_PER_PASSWORD = 1
_TYPED_ATTRIBUTES = Span((V7, 52))
_TRIMMED = "".join(map(chr, range(33)))


class HashVerdicts(NamedTuple):
    # The users whose stored hash is the given one.
    matching: set[str]
    # How many of the others were not asked about, since many differ.
    unasked: int


class Store(abc.ABC):
    """Lives for one round of reading, planning and writing, so it may keep what it has read."""

    # Whether it can set `reserved` and `hidden`, and change such entities.
    writes_flags = False
    knows_what_exists = True
    # The server cannot load what is stored, so a field that the collection does not know is no field to keep.
    is_mending = False

    def __init__(self, cluster: Cluster) -> None:
        self.cluster = cluster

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

    def takes_as_it_is(self, change: Change) -> bool:
        """Whether it writes the entity although the release's API would not."""
        return False

    def shows_outdated(self, kinds: Collection[Kind]) -> bool:
        """Whether `read` would miss a write that was cut off, and that another store shows."""
        return False

    def would_lose_placeholders(self, kind: Kind) -> bool:
        """Whether a write would replace a stored ${env.X} that another store can keep."""
        return False

    def static_among(self, kind: Kind, names: Collection[str]) -> dict[str, Stored]:
        """Where the server does not list its static entities, the name must do."""
        if (self.cluster.lists_static and not self.is_mending) or not kind.has_static:
            return {}
        built_in = [name for name in names if name.startswith(STATIC_PREFIX)]
        if self.cluster.is_empty:
            # A first configuration may be a backup with such names of its own. Version 7 has none that FLX lacks.
            spans, is_flx = built_in_names(kind), self.cluster.generation == FLX
            built_in = [n for n in built_in if n in spans and not (is_flx and self.cluster.surely_lacks(spans[n]))]
        return {name: Stored({}, {}, name, static=True) for name in built_in}

    def missing_though_unread(self, kind: Kind, names: Collection[str]) -> set[str]:
        """Those that can be taken not to exist, although their type could not be read."""
        return set()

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

    def way_out(self) -> str:
        """How to change an entity that this store may not."""
        if self.cluster.generation == FLX:
            return "Use the admin certificate (client_cert and client_key), which can change it."
        if self.cluster.caller.is_admin_certificate:
            return "Set allow_reserved: true to change it."
        return "To change it, use the admin certificate (client_cert and client_key) with allow_reserved: true."

    def may_have_static(self, kind: Kind, names: Collection[str] | None) -> bool:
        """Whether the management API could list a static entity among these names."""
        is_named = names is None or any(name.startswith(STATIC_PREFIX) for name in names)
        return kind.has_static and is_named and self.cluster.lists_static and not self.is_mending

    def as_stored(self, desired: Desired) -> Values:
        """The desired values, rearranged as this server would give them back."""
        return self.with_known_types(desired.values)

    def with_known_types(self, values: Values) -> Values:
        if values.get("attributes") and self.cluster.surely_lacks(_TYPED_ATTRIBUTES):
            return {**values, "attributes": all_as_text(values["attributes"])}
        return values

    def problems(self, change: Change) -> Iterator[tuple[str | None, str]]:
        """What this store cannot express, as (field, message)."""
        yield from ()

    def warnings(self, desired: Desired) -> Iterator[str]:
        yield from ()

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

    def lacking(self, field: Field) -> str:
        return f"{self.cluster.describe()} does not have {field.name}: {field.span.describe()}."

    def unsupported(self, kind: Kind) -> Unsupported:
        return Unsupported(f"This server has no {kind.label}s, which came with {release_name(kind.span.since)}.")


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
