# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The parts of sg_config that the token service uses."""

from __future__ import annotations

import re

from .._entities.fields import Values

TOKEN_PROVIDER = "auth_token_provider"
# A change of any of these makes every issued token invalid.
TOKEN_KEYS = (
    "jwt_signing_key",
    "jwt_signing_key_hs512",
    "jwt_encryption_key",
    "jwt_encryption_key_a256kw",
    "jwt_aud_claim",
)


def authenticator(domain: Values) -> Values:
    return domain.get("http_authenticator") or {}


def order_of(domain: Values) -> int:
    order = str(domain.get("order") or 0)
    return int(order) if re.fullmatch(r"-?[0-9]+", order) else 0


def domains_of(dynamic: Values, section: str = "authc") -> dict[str, Values]:
    domains = dynamic.get(section)
    return {name: one for name, one in domains.items() if isinstance(one, dict)} if isinstance(domains, dict) else {}
