# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the login methods of FLX's authc do together: which cannot work, and which let anybody in."""

from __future__ import annotations

import re
from typing import Any, Iterator

from .._base.addresses import addresses_in
from .._base.java_regex import java_regex_fault
from .._base.patterns import matches
from .._base.truth import is_on
from .._entities.compare import flattened
from .._entities.fields import Values
from .criteria import criteria_faults
from .nested_data import nested
from .validation import NO_ADDRESS_PATTERN, Fault

_FRONTENDS = {
    "authc": ("basic", "anonymous", "clientcert", "trusted_origin", "jwt", "kerberos"),
    "frontend_authc": ("basic", "link", "oidc", "saml"),
}
_BACKENDS = ("noop", "internal_users_db", "ldap", "external_session")
_NO_SUCH_CREDENTIAL = re.compile(r"(\$\.)?credentials\.(?!user_name$)")
_REQUIRED_CLAIMS = ("required_audience", "required_issuer")
_KEY_SOURCES = tuple(f"jwt.signing.{name}" for name in ("jwks", "rsa", "ec"))


def login_faults(document: str, content: Values) -> Iterator[Fault]:
    if document == "authc":
        yield from _of_authc(content)
    elif document == "frontend_authc":
        for name, frontend in content.items():
            for place, domain in enumerate(_domains(frontend)):
                yield from _of_type(document, f"{name}.auth_domains[{place}]", domain)


def dropped_types(before: Values, after: Values) -> set[str]:
    """Those of authc's login methods that were on, and that it no longer names."""
    enabled = {str(domain.get("type")) for domain in _domains(before) if is_on(domain.get("enabled"), True)}
    return enabled - {str(domain.get("type")) for domain in _domains(after)}


def _of_authc(content: Values) -> Iterator[Fault]:
    network = dict(flattened({key: value for key, value in content.items() if key.startswith("network")}))
    expression = str(network.get("network.trusted_proxies_regex", ""))
    fault = java_regex_fault(expression)
    if fault:
        yield Fault(f"network.trusted_proxies_regex is not a valid regular expression ({fault}).", True)
    elif expression and network.get("network.trusted_proxies"):
        yield Fault("network.trusted_proxies_regex does nothing beside trusted_proxies. Set one of the two to null.")
    elif NO_ADDRESS_PATTERN.search(expression.strip()):
        yield Fault("network.trusted_proxies_regex misses its proxies. Write one expression, like 10\\.0\\.0\\.[12].")
    if network.get("network.accept.trusted_ips") is True and not _has_proxies(network):
        yield Fault("network.accept.trusted_ips without trusted_proxies shuts out all but the admin certificate.")
    if network.get("network.http.remote_ip_header") == "":
        yield Fault("network.http.remote_ip_header is blank, so no proxy can pass an address on. Leave it out.")
    if any(not str(proxy).strip() for proxy in _as_list(network.get("network.trusted_proxies", []))):
        yield Fault("network.trusted_proxies has a blank entry, which the server takes for the node's own address.")
    yield from _of_blanks(content)
    domains = _domains(content)
    enabled = [place for place, domain in enumerate(domains) if is_on(domain.get("enabled"), True)]
    if not enabled:
        yield Fault("It has no auth_domains that are enabled, so only the admin certificate can log in. Add one.")
    elif all(domains[place].get("type") == "anonymous" for place in enabled):
        yield Fault("Its only login method is anonymous, so everybody is anonymous, administrators too.")
    for place, domain in enumerate(domains):
        path = f"auth_domains[{place}]"
        yield from _of_type("authc", path, domain)
        if place in enabled:
            texts = _of_domain(domain, network, is_last=place == enabled[-1])
            yield from (Fault(f"{path} ({domain.get('type')}) {text}.") for text in texts)


def _of_blanks(content: Values) -> Iterator[Fault]:
    """These need the nulls, which are what an empty variable leaves."""
    tree = nested(content, in_lists=True)
    if isinstance(tree.get("network"), dict):
        yield from criteria_faults("network", tree["network"])
    for place, domain in enumerate(_as_list(tree.get("auth_domains"))):
        if isinstance(domain, dict) and is_on(domain.get("enabled"), True):
            path, jwt = f"auth_domains[{place}]", domain.get("jwt")
            yield from criteria_faults(path, domain)
            if domain.get("enabled", True) is None:
                yield Fault(f"{path}.enabled is null, which turns the method on. Write true or false.")
            for key in _REQUIRED_CLAIMS:
                if isinstance(jwt, dict) and jwt.get(key, True) in (None, ""):
                    yield Fault(f"{path} has a blank jwt.{key}, so every token passes that check, or none.")


def _of_type(document: str, path: str, domain: Values) -> Iterator[Fault]:
    kind = str(domain.get("type", "."))
    frontend, _slash, backend = kind.partition("/")
    # A name with a dot is that of a plugin's class.
    if "." not in kind and (frontend not in _FRONTENDS[document] or (backend or "noop") not in _BACKENDS):
        known = f"one of {', '.join(_FRONTENDS[document])}, perhaps with /internal_users_db or /ldap"
        yield Fault(
            f"{path}.type is unknown. It must be {known}.", document == "authc" or is_on(domain.get("enabled"), True)
        )
    # Kibana's plain basic login goes by authc.
    is_unchecked = kind == "basic/noop" or (kind == "basic" and document == "authc")
    if is_unchecked and is_on(domain.get("enabled"), True):
        yield Fault(
            f"{path} ({kind}) has no backend, so any name logs in with any password. Add /internal_users_db or /ldap."
        )


def _of_domain(domain: Values, network: Values, is_last: bool) -> Iterator[str]:
    frontend, _slash, backend = str(domain.get("type")).partition("/")
    is_narrowed = any(key.startswith(("accept.", "skip.")) for key in domain)
    if frontend == "anonymous" and not (is_last or is_narrowed):
        yield "takes every request, so no later login method is reached. Put it last"
    if "*" in _as_list(domain.get("skip.users")):
        yield "skips every user, so nobody logs in by it"
    for key, path in domain.items():
        if key.startswith("user_mapping.") and _NO_SUCH_CREDENTIAL.match(str(path)):
            yield f"has a path in {key} that finds nothing. Of the credentials, there is only credentials.user_name"
    if frontend not in ("basic", "anonymous") and backend == "internal_users_db":
        yield "has a backend that needs a password, so nobody logs in by it. Use additional_user_information"
    if frontend == "jwt" and not backend and not any(key.startswith(_KEY_SOURCES) for key in domain):
        yield "has no key under jwt.signing, so nobody logs in by it"
    if any(key.startswith("jwt.signing.jwks.") for key in domain) and not domain.get("jwt.signing.jwks.keys"):
        yield "has no keys in its jwks, so nobody logs in by it. Write jwks as {keys: [...]}"
    if "#{" in str(domain.get("jwt.signing.jwks.keys")):
        yield "has a variable inside jwks, which the server does not fill in. Make all of jwks one variable"
    if (frontend == "trusted_origin" or domain.get("accept.trusted_ips") is True) and not _has_proxies(network):
        yield "needs network.trusted_proxies, and lets nobody in without them"
    is_from_headers = any(
        "request.headers" in str(value) for key, value in domain.items() if key.startswith("user_mapping.")
    )
    if frontend == "trusted_origin":
        if not any(key.startswith("user_mapping.user_name") for key in domain):
            yield "has no user_mapping.user_name, so everybody is one user"
        if _trusts_everybody(network):
            yield "trusts every address as a proxy, so anybody may name a user. List your proxies"
    elif is_from_headers and not any(key.startswith("accept.") for key in domain):
        yield "takes a name or roles from a header, which any client may send. Add accept.trusted_ips: true"


def _has_proxies(network: Values) -> bool:
    return bool(network.get("network.trusted_proxies") or network.get("network.trusted_proxies_regex"))


def _trusts_everybody(network: Values) -> bool:
    proxies = network.get("network.trusted_proxies")
    if proxies:
        found = (addresses_in(str(text)) for text in _as_list(proxies))
        return any(addresses and addresses.is_everybody for addresses in found)
    return bool(matches(f"/{network.get('network.trusted_proxies_regex', '')}/", "203.0.113.9"))


def _domains(document: Any) -> list[Values]:
    """Each with its settings by their dotted paths."""
    listed = document.get("auth_domains") if isinstance(document, dict) else None
    return [dict(flattened(one)) for one in _as_list(listed) if isinstance(one, dict)]


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
