# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Password hashes, by bcrypt."""

from __future__ import annotations

import os
import re
from concurrent.futures import ThreadPoolExecutor
from typing import Callable, Sequence, TypeVar

from .errors import SearchGuardError
from .libraries import optional, require
from .placeholders import is_reference

BCRYPT_HASH = re.compile(r"\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./A-Za-z0-9]{53}", re.ASCII)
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


def is_malformed_hash(text: str) -> bool:
    return not (BCRYPT_HASH.fullmatch(text) or is_reference(text))
