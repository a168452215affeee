# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Requests that the server checks in full and must then refuse, so that it judges a write without making it."""

from __future__ import annotations

from typing import Any

from .._base.errors import RehearsalAccepted
from .answer import Answer
from .client import Client

# No release knows this key.
REHEARSAL_KEY = "sgops_rehearsal"


def send_rehearsal(client: Client, method: str, path: str, body: Any, extra_seconds: float = 0) -> Answer:
    answer = client.send_retrying(method, path, body, extra_seconds=extra_seconds)
    if answer.ok:
        raise RehearsalAccepted(
            f"The server ACCEPTED a {method} of {path} that was only a rehearsal, and that every known release "
            "refuses. The configuration has probably changed, even in check mode. Compare it with your files, remove "
            f"any '{REHEARSAL_KEY}', and do not use this collection with this release."
        )
    return answer


def found_nothing_else(answer: Answer) -> bool:
    """Whether the deliberate fault was all that the management API found."""
    return REHEARSAL_KEY in answer.keys_under("invalid_keys")
