# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Whether a new sg_config would still let the caller in."""

from __future__ import annotations

from .._base.addresses import is_within
from .._base.patterns import matches
from .._base.truth import is_on
from .._entities.fields import Values
from .._settings.classic_logins import INTERNAL_BACKEND_NAMES, TOKEN_DOMAIN_TYPE, enabled_domains
from .._settings.sg_config import TOKEN_KEYS, TOKEN_PROVIDER
from .._snapshot.snapshot import Snapshot

_AUTHENTICATORS: dict[str, tuple[str, ...]] = {
    "password": ("basic",),
    "token": ("jwt", "openid", "saml"),
    "certificate": ("clientcert",),
}


def lost_login(snapshot: Snapshot, before: Values, after: Values) -> str | None:
    """Why the caller could no longer log in, if so."""
    caller = snapshot.caller
    if caller.is_admin_certificate:
        return None
    if is_on(after.get("disable_rest_auth")) and not is_on(before.get("disable_rest_auth")):
        return "it turns every REST login off"
    old, new = (side.get(TOKEN_PROVIDER) or {} for side in (before, after))
    if caller.token_id and not (is_on(new.get("enabled")) and all(old.get(k) == new.get(k) for k in TOKEN_KEYS)):
        return "the token that this task logs in with would die"
    ways_before, ways_after = (_ways_in(snapshot, side) for side in (before, after))
    # Not every release says which backend took the login, so each one that could have must stay.
    for way, name in ways_before.items():
        if way not in ways_after and not (caller.is_internal and way[1] != "internal"):
            return f"the login method '{name}' would be off or out of reach"
    return None


def _ways_in(snapshot: Snapshot, dynamic: Values) -> dict[tuple[str, str], str]:
    """The domains that the caller's sort of login reaches, by (authenticator, backend)."""
    caller = snapshot.caller
    types = (TOKEN_DOMAIN_TYPE,) if caller.token_id else _AUTHENTICATORS[snapshot.login_method]
    ways = {}
    for domain in enabled_domains(dynamic):
        networks, skipped = (domain.settings.get(key) or () for key in ("enabled_only_for_ips", "skip_users"))
        if networks and not any(is_within(caller.address, network) for network in networks):
            continue
        if domain.authenticator not in types and domain.challenges:
            break
        if domain.authenticator in types and not any(matches(pattern, caller.name) for pattern in skipped):
            backend = "internal" if domain.backend in INTERNAL_BACKEND_NAMES else domain.backend
            ways[domain.authenticator, backend] = domain.name
    return ways
