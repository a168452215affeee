# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Compares hashes that the caller cannot read, with patches that test them and are never written."""

from __future__ import annotations

from ._client import segment
from ._cluster import Cluster
from ._patches import REHEARSAL_KEY, SPOIL_BULK, SPOIL_ONE, fits_pointer, passed, pointer
from ._releases import RELEASED_FLX


class HashTest:
    """A failed test quotes the stored hash, so no answer's text is used."""

    def __init__(self, cluster: Cluster, users_path: str) -> None:
        self._cluster = cluster
        self._client = cluster.client
        self._path = users_path

    def matching(self, hashes: dict[str, str]) -> set[str] | None:
        """The keys of the users that have the given hash, or None where the server cannot be asked."""
        if self._cluster.has(RELEASED_FLX) and not self._tests_work():
            return None
        matching = self._matching_among([key for key in hashes if fits_pointer(key)], hashes)
        for key in (key for key in hashes if not fits_pointer(key)):
            patch = [{"op": "test", "path": "/hash", "value": hashes[key]}, SPOIL_ONE]
            if passed(self._client.ask("PATCH", f"{self._path}/{segment(key)}", patch)):
                matching.add(key)
        return matching if self._cluster.has_patch else None

    def _matching_among(self, keys: list[str], hashes: dict[str, str]) -> set[str]:
        """One request when all match. Otherwise the halves are tried."""
        if not keys or not self._cluster.has_patch:
            return set()
        tests = [{"op": "test", "path": pointer(key, "hash"), "value": hashes[key]} for key in keys]
        answer = self._client.ask("PATCH", self._path, [*tests, SPOIL_BULK])
        if passed(answer):
            return set(keys)
        if self._cluster.shows_no_patch(answer) or (answer.status == 400 and len(keys) == 1):
            return set()
        if answer.status != 400:
            raise answer.error("compare password hashes by a PATCH of the users")
        middle = len(keys) // 2
        return self._matching_among(keys[:middle], hashes) | self._matching_among(keys[middle:], hashes)

    def _tests_work(self) -> bool:
        """Released FLX has a patch library of its own: trust its `test` only after seeing it pass and fail."""
        if self._cluster.tests_work is None:
            self._cluster.tests_work = self._passes(True) and not self._passes(False)
        return self._cluster.tests_work

    def _passes(self, value: bool) -> bool:
        test = {"op": "test", "path": pointer(REHEARSAL_KEY, REHEARSAL_KEY), "value": value}
        return passed(self._client.ask("PATCH", self._path, [SPOIL_BULK, test]))
