# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which of the declared passwords and hashes differ from the server's."""

from __future__ import annotations

from typing import Iterator, Mapping, Sequence

from .._base.errors import listed
from .._base.hashing import BCRYPT_HASH, in_threads, is_malformed_hash, matches_hash
from .._base.placeholders import is_reference
from .._entities.kinds import USER
from .._entities.model import Change, Credential, Desired, Stored
from .._server.login_probe import logs_in
from .._stores.store import Store


class Credentials:
    """Keeps its verdicts from one round to the next: a failed login counts against the user."""

    def __init__(self, check_mode: bool = False) -> None:
        self._check_mode = check_mode
        # None: it cannot be told.
        self._matches: dict[str, bool | None] = {}
        self._refused_logins: set[str] = set()
        # How many hashes are written without knowing that they differ.
        self._unasked = 0
        # The users whose hash check mode cannot compare.
        self._left_to_a_real_run: list[str] = []

    def differing(self, store: Store, wanted: Sequence[Desired], current: Mapping[str, Stored]) -> set[str]:
        existing = (one for one in wanted if one.name in current)
        declared = {one.name: one.credential for one in existing if one.credential and not one.keep_password}
        undecided = {name: credential for name, credential in declared.items() if name not in self._matches}
        if undecided:
            self._decide(store, undecided, current)
        return {name for name in declared if not self._matches[name]}

    def forget(self, changes: Sequence[Change]) -> None:
        for change in changes:
            if change.credential:
                self._matches.pop(change.name, None)

    def untold(self) -> list[str]:
        return [name for name, verdict in self._matches.items() if verdict is None]

    def warnings(self) -> Iterator[str]:
        if self._unasked:
            yield (
                f"Many password hashes differ, so {self._unasked} more count as changed without being compared. "
                "Use the admin certificate for an exact list."
            )
        if self._left_to_a_real_run:
            yield (
                "Check mode cannot judge password hashes on FLX with a password login, so these users count as "
                f"changed: {listed(self._left_to_a_real_run)}. A real run compares them, and so does check mode "
                "with the admin certificate."
            )
        if self.untold():
            yield (
                "It cannot be told whether these users already have the given password, so every run writes it: "
                f"{listed(self.untold())}. Use the admin certificate and no variable, or update_password: on_create."
            )

    def confirm(self, store: Store, written: Sequence[Change]) -> None:
        """A login that still fails after the write was refused for another reason, such as a block."""
        tried = [(c.name, c.credential.value) for c in written if c.credential and c.name in self._refused_logins]
        for (name, _unused), verdict in zip(tried, in_threads(lambda pair: logs_in(store.client, *pair), tried)):
            self._matches[name] = verdict or None

    def _decide(self, store: Store, declared: dict[str, Credential], current: Mapping[str, Stored]) -> None:
        verbatim = store.read_verbatim(USER) or {}
        hashes, passwords = {}, []
        for name, credential in declared.items():
            stored = str(verbatim[name].raw.get("hash") or "") if name in verbatim else None
            if credential.key == "password":
                passwords.append((name, credential.value, stored))
            elif is_reference(credential.value) and stored != credential.value:
                # The server keeps what it resolved, which says nothing about the variable as it is now.
                self._matches[name] = None
            elif stored is None:
                hashes[name] = credential.value
            else:
                self._matches[name] = stored == credential.value
        if hashes and self._check_mode and store.writes_to_compare_hashes():
            self._matches.update(dict.fromkeys(hashes, False))
            self._left_to_a_real_run += hashes
        elif hashes:
            # Writing these for nothing would be refused, or would end the caller's login.
            must_know = [name for name in hashes if current[name].protection or name == store.cluster.caller.name]
            found = store.matching_hashes(hashes, must_know)
            self._matches.update((name, None if found is None else name in found.matching) for name in hashes)
            self._unasked += found.unasked if found else 0
        verdicts = in_threads(lambda entry: self._password_matches(store, *entry), passwords)
        self._matches.update(zip((entry[0] for entry in passwords), verdicts))

    def _password_matches(self, store: Store, name: str, password: str, stored_hash: str | None) -> bool | None:
        if stored_hash is not None and is_malformed_hash(stored_hash):
            return False
        verdict = matches_hash(password, stored_hash) if stored_hash and BCRYPT_HASH.fullmatch(stored_hash) else None
        if verdict is not None:
            return verdict
        verdict = logs_in(store.client, name, password)
        if verdict is False:
            self._refused_logins.add(name)
        return verdict
