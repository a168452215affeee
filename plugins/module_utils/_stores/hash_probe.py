# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Compares hashes that the caller cannot read, with patches that test them and are never applied."""

from __future__ import annotations

import math
from typing import Collection

from .._server.answer import Answer
from .._server.client import segment
from .._server.cluster import Cluster
from .._server.rehearsal import found_nothing_else, send_rehearsal
from .patches import DROPS_FAILED_PATCHES, SPOIL_BULK, SPOIL_ONE, Patch, fits_pointer, pointer

# Enough to settle any 20 users, or to find one or two among 10,000. Each is a refused request in the audit log.
MOST_QUESTIONS = 40


class HashProbe:
    """A failed test quotes the stored hash, so no answer's text is used."""

    def __init__(self, cluster: Cluster, users_path: str) -> None:
        self._cluster = cluster
        self._client = cluster.client
        self._path = users_path
        self._questions_left: float = MOST_QUESTIONS
        self.unasked: list[str] = []

    def matching(self, hashes: dict[str, str], must_know: Collection[str]) -> set[str] | None:
        """The keys of the users that have the given hash, or None where the server cannot be asked.

        The search gives up when many differ. What it has not settled is then in `unasked`, and counts as different.
        """
        matching = self._matching_among([key for key in hashes if fits_pointer(key)], hashes)
        self._questions_left = math.inf
        matching |= self._matching_among([key for key in self.unasked if key in must_know], hashes)
        self.unasked = [key for key in self.unasked if key not in must_know]
        for key in (key for key in hashes if not fits_pointer(key)):
            test = {"op": "test", "path": "/hash", "value": hashes[key]}
            patch = [test, SPOIL_ONE]
            # A reserved user answers 403 here, whatever its hash is.
            if found_nothing_else(self._ask(f"{self._path}/{segment(key)}", patch)):
                matching.add(key)
        return matching if self._cluster.has_patch else None

    def _matching_among(self, keys: list[str], hashes: dict[str, str]) -> set[str]:
        """One request when all match. Otherwise the halves are tried."""
        if not keys or not self._cluster.has_patch:
            return set()
        if self._questions_left <= 0:
            self.unasked += keys
            return set()
        self._questions_left -= 1
        tests = [{"op": "test", "path": pointer(key, "hash"), "value": hashes[key]} for key in keys]
        if self._passes(self._path, [*tests, SPOIL_BULK]):
            return set(keys)
        if len(keys) == 1:
            return set()
        middle = len(keys) // 2
        return self._matching_among(keys[:middle], hashes) | self._matching_among(keys[middle:], hashes)

    def _passes(self, path: str, patch: Patch) -> bool:
        answer = self._ask(path, patch)
        if not (answer.ok or answer.status == 400 or self._cluster.shows_no_patch(answer)):
            raise answer.error("compare password hashes by a PATCH of the users")
        return found_nothing_else(answer)

    def _ask(self, path: str, patch: Patch) -> Answer:
        if self._cluster.surely_has(DROPS_FAILED_PATCHES):
            return self._client.send_retrying("PATCH", path, patch)
        return send_rehearsal(self._client, "PATCH", path, patch)
