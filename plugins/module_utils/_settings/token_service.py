# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What keeps the token service of version 7 from starting. The server finds that out only at its next restart."""

from __future__ import annotations

import re
from typing import Any, Iterator

from .._base.periods import is_period
from .._base.releases import Abilities
from .._base.truth import is_on
from .sg_config import TOKEN_PROVIDER
from .validation import Fault, is_placeholder

# Each short form with the JSON Web Key that overrides it, and its size in bytes.
SHORT_KEYS = {
    "jwt_signing_key_hs512": ("jwt_signing_key", 64),
    "jwt_encryption_key_a256kw": ("jwt_encryption_key", 32),
}
FREEZE_CHOICES = ("user_chooses", "always", "never")


def token_service_faults(service: Any, server: Abilities) -> Iterator[Fault]:
    if isinstance(service, dict) and is_on(service.get("enabled")):
        for text in _faults(service, server):
            yield Fault(f"{TOKEN_PROVIDER} {text}. Otherwise no token works after the next restart.", is_fatal=True)


def key_bytes(key: str) -> int:
    """0 for text that is not base64url."""
    return len(key.rstrip("=")) * 3 // 4 if re.fullmatch(r"[\w-]+={0,2}", key, re.ASCII) else 0


def _faults(service: dict[str, Any], server: Abilities) -> Iterator[str]:
    given = {name: str(value) for name, value in service.items() if value is not None}
    known = {name: text for name, text in given.items() if not is_placeholder(text, server)}
    if "jwt_signing_key" not in given and "jwt_signing_key_hs512" not in given:
        yield "needs jwt_signing_key_hs512 or jwt_signing_key"
    for short, (full, size) in SHORT_KEYS.items():
        # The server takes plain base64 too.
        if (
            short in known
            and full not in given
            and key_bytes(re.sub(r"[+/]", "-", "".join(known[short].split()))) < size
        ):
            yield f"needs {size} random bytes in base64url for {short}"
    if not is_period(known.get("max_validity", "0")):
        yield "needs a period such as 30d or 1y for max_validity"
    if known.get("freeze_privileges", "never").lower() not in FREEZE_CHOICES:
        yield f"needs one of {', '.join(FREEZE_CHOICES)} for freeze_privileges"
    if not re.fullmatch(r"-?[0-9]+", known.get("max_tokens_per_user", "0")):
        yield "needs a whole number for max_tokens_per_user"
