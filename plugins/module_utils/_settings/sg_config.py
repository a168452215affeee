# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the collection knows about the inside of classic Search Guard's sg_config."""

from __future__ import annotations

import re
from typing import Iterator

from .._base.addresses import in_network
from .._base.errors import listed
from .._base.patterns import matches
from .._base.truth import is_on
from .._entities.fields import Values
from .._server.cluster import Cluster
from .._server.login_methods import INTERNAL_BACKEND, INTERNAL_BACKEND_NAMES, TOKEN_DOMAIN_TYPE

TOKEN_PROVIDER = "auth_token_provider"
# A change of any of these makes every issued token invalid.
TOKEN_KEYS = (
    "jwt_signing_key",
    "jwt_signing_key_hs512",
    "jwt_encryption_key",
    "jwt_encryption_key_a256kw",
    "jwt_aud_claim",
)
# These answer a login of another sort with a challenge, which ends the search.
_CHALLENGERS = ("basic", "kerberos", "saml", "jwt", "openid")
_BACKENDS = (*INTERNAL_BACKEND_NAMES, "noop", "ldap", "ldap2", TOKEN_DOMAIN_TYPE)
_TYPES = {
    "http_authenticator": (*_CHALLENGERS, "proxy", "proxy2", "clientcert", TOKEN_DOMAIN_TYPE),
    "authentication_backend": _BACKENDS,
    "authorization_backend": _BACKENDS,
}

# What the server fills in, and then shows, when a setting is left out.
DEFAULTS: Values = {
    "filtered_alias_mode": "warn",
    "disable_rest_auth": False,
    "disable_intertransport_auth": False,
    "respect_request_indices_options": False,
    "do_not_fail_on_forbidden": False,
    "do_not_fail_on_forbidden_empty": False,
    "multi_rolespan_enabled": True,
    "hosts_resolver_mode": "ip-only",
    "support_aliases_in_index_privileges": True,
    "kibana": {
        "multitenancy_enabled": True,
        "server_username": "kibanaserver",
        "index": ".kibana",
        "rbac_enabled": False,
    },
    "http": {
        "anonymous_auth_enabled": False,
        "xff": {
            "enabled": False,
            "remoteIpHeader": "X-Forwarded-For",
            "internalProxies": (
                r"10\.\d{1,3}\.\d{1,3}\.\d{1,3}|192\.168\.\d{1,3}\.\d{1,3}|169\.254\.\d{1,3}\.\d{1,3}"
                r"|127\.\d{1,3}\.\d{1,3}\.\d{1,3}|172\.1[6-9]{1}\.\d{1,3}\.\d{1,3}"
                r"|172\.2[0-9]{1}\.\d{1,3}\.\d{1,3}|172\.3[0-1]{1}\.\d{1,3}\.\d{1,3}"
            ),
        },
    },
    "authc": {
        "*": {
            "http_enabled": True,
            "transport_enabled": True,
            "order": 0,
            "skip_users": [],
            "http_authenticator": {"challenge": True},
            "authentication_backend": {"type": INTERNAL_BACKEND},
        }
    },
    "authz": {
        "*": {
            "http_enabled": True,
            "transport_enabled": True,
            "skipped_users": [],
            "authorization_backend": {"type": "noop"},
        }
    },
    "auth_failure_listeners": {
        "*": {
            "allowed_tries": 10,
            "time_window_seconds": 3600,
            "block_expiry_seconds": 600,
            "max_blocked_clients": 100_000,
            "max_tracked_clients": 100_000,
        }
    },
}

VERSION_6_DEFAULTS = {**DEFAULTS, "multi_rolespan_enabled": False}
# Beside those with a default.
_OTHER_KEYS = (
    "license",
    "transport_userrname_attribute",
    "field_anonymization_salt2",
    "auth_token_provider",
    "description",
    "type",
    "config",
    "enabled_only_for_ips",
    "authentication_backend",
    # Version 6 only.
    "enabled",
    "do_not_fail_on_forbidden",
    "proxiesHeader",
    "trustedProxies",
)


def misspellings(content: Values, before: Values) -> Iterator[str]:
    """Warnings of those that are new."""
    keys = set(_unknown_keys(content)) - set(_unknown_keys(before))
    if keys:
        yield f"These keys of sg_config may be misspelt, or belong to another release: {listed(keys)}."
    types = set(_unknown_types(content)) - set(_unknown_types(before))
    if types:
        yield f"These types in sg_config may be misspelt, and the server skips such a login method: {listed(types)}."


def _unknown_types(content: Values) -> Iterator[str]:
    dynamic = content.get("dynamic")
    if not isinstance(dynamic, dict):
        return
    for domain in (*domains_of(dynamic).values(), *domains_of(dynamic, "authz").values()):
        for key, known in _TYPES.items():
            name = domain[key].get("type") if isinstance(domain.get(key), dict) else None
            # A class's name has dots, and so has a placeholder.
            if name and name not in known and "." not in str(name):
                yield str(name)


def _unknown_keys(tree: Values, known: Values | None = None, path: str = "") -> Iterator[str]:
    """Version 6 ignores such keys in silence. Version 7 cannot read them, and tells that only to its log."""
    known = {"dynamic": DEFAULTS} if known is None else known
    for key, value in tree.items():
        below = known.get(key, known.get("*"))
        if below is None and key not in _OTHER_KEYS:
            yield f"{path}{key}"
        elif isinstance(below, dict) and isinstance(value, dict):
            yield from _unknown_keys(value, below, f"{path}{key}.")


def authenticator(domain: Values) -> Values:
    return domain.get("http_authenticator") or {}


def order_of(domain: Values) -> int:
    order = str(domain.get("order") or 0)
    return int(order) if re.fullmatch(r"-?[0-9]+", order) else 0


def domains_of(dynamic: Values, section: str = "authc") -> dict[str, Values]:
    domains = dynamic.get(section)
    return {name: one for name, one in domains.items() if isinstance(one, dict)} if isinstance(domains, dict) else {}


def lost_login(cluster: Cluster, before: Values, after: Values) -> str | None:
    """Why the caller could no longer log in, if so."""
    caller = cluster.caller
    if caller.is_admin_certificate:
        return None
    if is_on(after.get("disable_rest_auth")) and not is_on(before.get("disable_rest_auth")):
        return "it turns every REST login off"
    old, new = (side.get(TOKEN_PROVIDER) or {} for side in (before, after))
    if caller.token_id and not (is_on(new.get("enabled")) and all(old.get(k) == new.get(k) for k in TOKEN_KEYS)):
        return "the token that this task logs in with would die"
    ways_before, ways_after = (_ways_in(cluster, side) for side in (before, after))
    # Not every release says which backend took the login, so each one that could have must stay.
    for way, name in ways_before.items():
        if way not in ways_after and not (caller.is_internal and way[1] != "internal"):
            return f"the login method '{name}' would be off or out of reach"
    return None


def _ways_in(cluster: Cluster, dynamic: Values) -> dict[tuple[str, str], str]:
    """The domains that the caller's sort of login reaches, by (authenticator, backend)."""
    login, caller = cluster.client.login, cluster.caller
    if caller.token_id:
        types: tuple[str, ...] = (TOKEN_DOMAIN_TYPE,)
    else:
        types = ("basic",) if login.user else ("jwt", "openid", "saml") if login.token else ("clientcert",)
    ways = {}
    for name, domain in sorted(domains_of(dynamic).items(), key=lambda pair: order_of(pair[1])):
        networks = domain.get("enabled_only_for_ips")
        if not is_on(domain.get("http_enabled"), True):
            continue
        if networks and not any(in_network(caller.address, network) for network in networks):
            continue
        sort = str(authenticator(domain).get("type"))
        if sort not in types and is_on(authenticator(domain).get("challenge"), True) and sort in _CHALLENGERS:
            break
        if sort in types and not any(matches(pattern, caller.name) for pattern in domain.get("skip_users") or ()):
            backend = str((domain.get("authentication_backend") or {}).get("type") or INTERNAL_BACKEND)
            ways[sort, "internal" if backend in INTERNAL_BACKEND_NAMES else backend] = name
    return ways
