# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The warnings about a plan. Each is given once, with all the entities that it concerns."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Iterable

from ._compare import is_ordered, with_defaults
from ._declare import is_malformed_hash
from ._entities import ROLE
from ._errors import listed
from ._model import Change, Desired, Stored
from ._passwords import SIGNIFICANT_BYTES
from ._plan import plan_entity
from ._releases import FLX
from ._store import Store


class Notes:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._names: dict[str, list[str]] = defaultdict(list)

    def warnings(self) -> list[str]:
        return [f"{text}: {listed(names)}." for text, names in self._names.items() if names]

    def add(self, text: str, names: Iterable[str]) -> None:
        self._names[text] += names

    def about(self, desired: Desired, text: str) -> None:
        self.add(f"{text}. This concerns the {desired.kind.label}s", [desired.name])

    def review(self, desired: Desired, stored: Stored | None, change: Change | None) -> None:
        if desired.absent:
            return
        for text in self._store.warnings(desired):
            self.about(desired, text)
        self._review_credential(desired, change)
        if stored:
            self._review_existing(desired, stored, change)
        if change and change.after and change.kind is ROLE and self._store.cluster.generation < FLX:
            entries = change.after.get("index_permissions", ())
            if any(is_ordered(entry.get("index_patterns", [])) for entry in entries):
                self.about(desired, "Before FLX, an index pattern that starts with '-' excludes nothing")

    def _review_credential(self, desired: Desired, change: Change | None) -> None:
        credential = desired.credential
        if credential is None:
            if change and change.kind.has_password and change.stored is None:
                self.about(desired, "No hash is given, so no password will log in")
        elif credential.key == "hash":
            if is_malformed_hash(credential.value):
                self.about(desired, "A hash that is not bcrypt is stored as it is, and no password logs in with it")
        elif len(credential.value.encode()) > SIGNIFICANT_BYTES:
            self.about(desired, f"Only the first {SIGNIFICANT_BYTES} bytes of a password count, and this is longer")

    def _review_existing(self, desired: Desired, stored: Stored, change: Change | None) -> None:
        for field in desired.kind.fields:
            if field.default and field.name not in stored.values and field.name not in desired.values:
                self.about(desired, f"A {desired.kind.label} without a {field.name} does nothing, so set one")
        if self._store.shows_resolved(desired.kind) and "${env" in str(desired.values):
            planned = change.changed_fields if change else []
            literal = plan_entity(replace(desired, values=with_defaults(desired.values)), stored)
            if literal and literal.changed_fields != planned:
                text = "The server shows only what it made of ${env…}, so the stored text is taken to be that"
                self.about(desired, text)
