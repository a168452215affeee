# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the login methods of an sg_config do together: which cannot work, and which let anybody in."""

from __future__ import annotations

import re
from typing import Any, Iterator, NamedTuple

from .._base.addresses import addresses_in
from .._base.java_regex import java_regex_fault
from .._base.patterns import is_regex, matches
from .._base.placeholders import is_filled_in
from .._base.releases import V6, Abilities
from .._base.truth import is_on
from .._entities.compare import flattened
from .._entities.fields import Values
from .classic_keys import INTERNAL_BACKEND, PRIVATE_ADDRESSES
from .criteria import list_slip
from .validation import NO_ADDRESS_PATTERN, Fault, is_placeholder

TOKEN_DOMAIN_TYPE = "sg_auth_token"
INTERNAL_BACKEND_NAMES = ("intern", "internal", INTERNAL_BACKEND)
# Without their sort of credentials, these answer with a challenge, which ends the search.
CHALLENGERS = ("basic", "kerberos", "saml", "jwt", "openid", TOKEN_DOMAIN_TYPE)
_PROXIES = ("proxy", "proxy2")
_AUTHENTICATORS = (*CHALLENGERS, *_PROXIES, "clientcert")
_BACKENDS = (*INTERNAL_BACKEND_NAMES, "noop", "ldap", "ldap2", TOKEN_DOMAIN_TYPE)
_NEEDED = {
    "proxy": "user_header",
    "proxy2": "user_header",
    "jwt": "signing_key",
    "openid": "openid_connect_url",
    "saml": "kibana_url",
}
_SHORTEST_SECRET = 32
_STRANGERS = ("8.8.8.8", "203.0.113.9")


class Domain(NamedTuple):
    """A login method, or a source of backend roles."""

    name: str
    # By their dotted paths.
    settings: Values

    @property
    def authenticator(self) -> str:
        return str(self.settings.get("http_authenticator.type", ""))

    @property
    def backend(self) -> str:
        named = str(self.settings.get("authentication_backend.type", INTERNAL_BACKEND))
        return "noop" if named.endswith(".NoOpAuthenticationBackend") else named

    @property
    def order(self) -> int:
        order = str(self.settings.get("order") or 0)
        return int(order) if re.fullmatch(r"-?[0-9]+", order) else 0

    @property
    def challenges(self) -> bool:
        return self.authenticator in CHALLENGERS and is_on(self.settings.get("http_authenticator.challenge"), True)

    @property
    def is_enabled(self) -> bool:
        return all(is_on(self.settings.get(key), True) for key in ("enabled", "http_enabled"))

    @property
    def admits_an_address(self) -> bool:
        networks = _texts(self.settings.get("enabled_only_for_ips"))
        return not networks or any(map(_is_network, networks))

    @property
    def loads(self) -> bool:
        return _is_type(self.authenticator, _AUTHENTICATORS) and _is_type(self.backend, _BACKENDS)


def all_domains(dynamic: Values, section: str) -> list[Domain]:
    named = dynamic.get(section)
    return [
        Domain(name, dict(flattened(one)))
        for name, one in (named if isinstance(named, dict) else {}).items()
        if isinstance(one, dict)
    ]


def enabled_domains(dynamic: Values, section: str = "authc") -> list[Domain]:
    """Those that are on for HTTP, in the order in which they are tried."""
    return sorted((one for one in all_domains(dynamic, section) if one.is_enabled), key=lambda domain: domain.order)


def is_anonymous(dynamic: Values) -> bool:
    return is_on(dict(flattened(dynamic)).get("http.anonymous_auth_enabled"))


def has_logins(dynamic: Values) -> bool:
    return any(domain.loads and domain.admits_an_address for domain in enabled_domains(dynamic))


def login_faults(dynamic: Values, server: Abilities) -> Iterator[Fault]:
    is_version6 = server.generation == V6
    flat = dict(flattened(dynamic))
    has_xff = is_on(flat.get("http.xff.enabled"), is_version6)
    for key in ("http.xff.internalProxies", "http.xff.trustedProxies"):
        fault = not is_placeholder(str(flat.get(key)), server) and java_regex_fault(str(flat.get(key, "")))
        if fault:
            effect = "every login would fail after the next restart" if has_xff else "xff cannot be turned on"
            yield Fault(f"{key} is not a valid regular expression ({fault}), so {effect}.", has_xff)
    if has_xff and flat.get("http.xff.remoteIpHeader") == "":
        yield Fault("http.xff.remoteIpHeader is blank, so no proxy is recognised. Leave it out.")
    if not is_version6:
        yield from _of_listeners(dynamic.get("auth_failure_listeners"))
    for section in ("authc", "authz", *(() if is_version6 else ("auth_failure_listeners",))):
        entries = dynamic.get(section)
        for name, entry in entries.items() if isinstance(entries, dict) else ():
            if entry is None:
                yield Fault(f"{section}.{name} has nothing under it, which stops every login. Remove the name.", True)
    domains = enabled_domains(dynamic)
    for domain in domains:
        texts = [
            *_of_domain(domain, flat),
            *(_of_proxy(domain, flat, has_xff) if domain.authenticator in _PROXIES else ()),
        ]
        yield from (Fault(f"The login method '{domain.name}' {text}.") for text in texts)
    for domain in enabled_domains(dynamic, "authz"):
        if not _is_type(str(domain.settings.get("authorization_backend.type", "noop")), _BACKENDS):
            yield Fault(f"authz.{domain.name} has an unknown type of backend, so the server skips it.")
    yield from map(Fault, _of_order([one for one in domains if one.loads], is_anonymous(dynamic)))


def _of_domain(domain: Domain, flat: Values) -> Iterator[str]:
    kind, backend, settings = domain.authenticator, domain.backend, domain.settings
    if not domain.loads:
        unknown = backend if _is_type(kind, _AUTHENTICATORS) else kind
        if kind:
            yield f"has the unknown type '{unknown}', so the server skips it"
        else:
            yield "has no http_authenticator with a type, so it serves no HTTP login"
        return
    if kind == "basic" and backend == "noop":
        yield "has the backend noop, so any name logs in with any password. Use intern or ldap"
    if kind != "basic" and kind in _AUTHENTICATORS and backend in (*INTERNAL_BACKEND_NAMES, "ldap", "ldap2"):
        yield f"has a backend that needs a password, which {kind} does not give, so nobody logs in by it. Use noop"
    if kind in _NEEDED and not settings.get(f"http_authenticator.config.{_NEEDED[kind]}"):
        yield f"has no {_NEEDED[kind]} in its config, so nobody logs in by it"
    if kind == "jwt" and not _may_be_a_key(str(settings.get("http_authenticator.config.signing_key", ""))):
        yield (
            "has a signing_key that is neither base64 nor a public key in PEM, so nobody logs in by it. "
            "Use the filter b64encode for a secret, and the public key of a certificate"
        )
    elif kind == "jwt" and _is_short_secret(str(settings.get("http_authenticator.config.signing_key", ""))):
        yield f"has a signing_key of less than {_SHORTEST_SECRET} bytes, so nobody logs in by it"
    for key in ("jwt_header", "subject_key"):
        if settings.get(f"http_authenticator.config.{key}") == "":
            yield f"has a blank {key}, so nobody logs in by it. Leave it out"
    if "*" in _texts(settings.get("skip_users")):
        yield "has * in skip_users, so nobody logs in by it"
    if settings.get("enabled_only_for_ips") == []:
        yield "has an empty enabled_only_for_ips, so it serves every address. Unless that is meant, check its variable"
    slip = list_slip(settings.get("skip_users", []))
    if slip:
        yield f"has skip_users, which {slip}"
    if settings.get("http_authenticator.config.roles_key") == "":
        yield "has a blank roles_key, so its users get no backend roles. Name the claim, or leave it out"
    if kind == "saml" and not domain.challenges:
        yield "needs challenge: true, since SAML redirects in its challenge"
    if kind == TOKEN_DOMAIN_TYPE and backend == "noop":
        yield f"has the backend noop, so revoked tokens go on working. Use {TOKEN_DOMAIN_TYPE}"
    if "{0}" not in str(settings.get("authentication_backend.config.usersearch", "{0}")):
        yield "has no {0} in usersearch, so every name is checked against the same entry"
    if not all(map(_is_network, _texts(settings.get("enabled_only_for_ips")))):
        yield "has an entry in enabled_only_for_ips that is no address or network, which the server drops"
    if any(is_regex(text) and java_regex_fault(text[1:-1]) for text in _texts(settings.get("skip_users"))):
        yield "has a broken regular expression in skip_users, so logins pass it by"


def _of_proxy(domain: Domain, flat: Values, has_xff: bool) -> Iterator[str]:
    mode = (
        str(domain.settings.get("http_authenticator.config.auth_mode", "both"))
        if domain.authenticator == "proxy2"
        else "ip"
    )
    proxies = str(flat.get("http.xff.internalProxies", PRIVATE_ADDRESSES))
    if mode in ("ip", "both") and not has_xff:
        yield "needs http.xff.enabled: true, and lets nobody in without it"
    elif mode in ("ip", "either") and has_xff:
        if any(matches(f"/{proxies}/", address) for address in _STRANGERS):
            yield "trusts every address in http.xff.internalProxies, so anybody may name a user. List your proxies"
        elif not proxies.strip() or NO_ADDRESS_PATTERN.search(proxies.strip()):
            yield "trusts no proxy: http.xff.internalProxies is one regular expression, such as 10\\.0\\.0\\.[12]"
        elif proxies == PRIVATE_ADDRESSES:
            yield "trusts every private address, so anybody there may name a user. Set http.xff.internalProxies"


def _of_order(domains: list[Domain], has_anonymous: bool) -> Iterator[str]:
    for earlier, later in zip(domains, domains[1:]):
        if earlier.order == later.order:
            yield f"The login methods '{earlier.name}' and '{later.name}' have the same order, so the server drops one."
    for place, earlier in enumerate(domains):
        if has_anonymous or not earlier.challenges or earlier.settings.get("enabled_only_for_ips"):
            continue
        # Wrong credentials go on to the next method. Only missing ones get the challenge.
        same = earlier.authenticator if earlier.authenticator in ("basic", "saml") else None
        for later in (one for one in domains[place + 1 :] if one.authenticator != same):
            yield (
                f"The login method '{later.name}' is never reached, since '{earlier.name}' comes first and challenges. "
                "Give it a lower order, or set challenge: false there."
            )
        if same is None:
            return


def _of_listeners(listeners: Any) -> Iterator[Fault]:
    for name, listener in listeners.items() if isinstance(listeners, dict) else ():
        kind, tries = (listener.get(key) if isinstance(listener, dict) else None for key in ("type", "allowed_tries"))
        if (kind and not _is_type(str(kind), ("ip", "username"))) or (isinstance(tries, int) and tries < 1):
            advice = "needs the type ip or username, and allowed_tries of 1 or more"
            yield Fault(f"auth_failure_listeners.{name} {advice}. Otherwise the server cannot load the document.", True)
        elif kind == "username" and not listener.get("authentication_backend"):
            yield Fault(f"auth_failure_listeners.{name} has no authentication_backend, so it never blocks anybody.")


def _may_be_a_key(text: str) -> bool:
    # Base64 may be wrapped into lines, and a passphrase has short words.
    is_base64 = re.fullmatch(r"\s*([A-Za-z0-9+/=]{16,}\s+)*[A-Za-z0-9+/=]*\s*", text)
    return is_filled_in(text) or "-----BEGIN PUBLIC KEY" in text or bool(is_base64)


def _is_short_secret(text: str) -> bool:
    # Four characters of base64 are three bytes.
    return not is_filled_in(text) and 0 < len(text.strip().rstrip("=")) * 3 // 4 < _SHORTEST_SECRET


def _is_network(text: str) -> bool:
    return is_filled_in(text) or bool(addresses_in(text))


def _is_type(name: str, known: tuple[str, ...]) -> bool:
    # A class's name has dots, and so has a placeholder.
    return name in known or "." in name


def _texts(value: Any) -> list[str]:
    return [str(member) for member in value] if isinstance(value, list) else []
