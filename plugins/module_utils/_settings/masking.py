# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Settings as they may be shown. A value whose key the table lacks counts as secret, since plugins add keys."""

from __future__ import annotations

from typing import Any, Iterator

from .._base.secrets import MASK, is_secret_value
from .keys import JWK, JWK_SET, Key, Type

# Shorter text is too common to be hidden wherever it occurs, unless it is known to be a secret.
_SHORTEST_GUESS = 8


def masked(key: Key | None, value: Any) -> Any:
    if isinstance(value, dict):
        return {name: masked(_below(key, name), member) for name, member in value.items()}
    if isinstance(value, list):
        return [masked(key, member) for member in value]
    return MASK if is_secret_value(value, _hides_text(key)) else value


def secrets_in(key: Key | None, value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        for name, member in value.items():
            yield from secrets_in(_below(key, name), member)
    elif isinstance(value, list):
        for member in value:
            yield from secrets_in(key, member)
    elif is_secret_value(value, _hides_text(key)) and ((key and key.is_secret) or len(str(value)) >= _SHORTEST_GUESS):
        yield str(value)


def _below(key: Key | None, name: Any) -> Key | None:
    return key if key is None or key.is_secret else key.child(str(name))


def _hides_text(key: Key | None) -> bool:
    """Text where a mapping belongs may be that mapping with its secrets, as JSON."""
    return key is None or key.is_secret or key.type in (Type.GROUP, Type.GROUPS) or key in (JWK, JWK_SET)
