# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Whether a user already has a password, told from the stored hash or from a login."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Callable, Sequence, TypeVar

from .._base.errors import LoginRefused, SearchGuardError
from .._base.libraries import optional, require
from .caller import Caller
from .client import AUTHINFO, Client
from .connection import Login

# bcrypt ignores the rest.
SIGNIFICANT_BYTES = 72
SERVER_COST = 12

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def in_threads(function: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    """bcrypt releases the interpreter's lock, so threads use every core."""
    if len(items) < 2:
        return [function(item) for item in items]
    with ThreadPoolExecutor(os.cpu_count() or 1) as pool:
        return list(pool.map(function, items))


def hash_password(password: str) -> str:
    bcrypt = require("bcrypt", "to hash a password that this server would alter")
    try:
        return str(bcrypt.hashpw(password.encode()[:SIGNIFICANT_BYTES], bcrypt.gensalt(SERVER_COST)).decode())
    except ValueError:
        raise SearchGuardError("A password has a NUL character, which needs bcrypt 4. Upgrade that library.") from None


def matches_hash(password: str, stored_hash: str) -> bool | None:
    """None without bcrypt, and where it refuses the password: before version 4, one with a NUL."""
    bcrypt = optional("bcrypt")
    try:
        return bool(bcrypt.checkpw(password.encode()[:SIGNIFICANT_BYTES], stored_hash.encode())) if bcrypt else None
    except ValueError:
        return None if "\0" in password else False


def logs_in(client: Client, name: str, password: str) -> bool | None:
    """One try. None where the answer says nothing about the internal user's password."""
    if ":" in name:
        return None
    try:
        with closing(client.as_other(Login(name, password))) as other:
            answer = other.get(AUTHINFO)
    except LoginRefused:
        return False
    except SearchGuardError as error:
        # A cluster that demands a certificate of everybody hangs up. Any other fault is no verdict.
        if client.connection.tls.client_cert and getattr(error, "status", None) is None:
            return None
        raise
    caller = Caller.from_authinfo(answer.body)
    return True if answer.ok and caller.name == name and not caller.is_external else None
