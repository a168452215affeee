# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_auth_token_service: a document of its own on FLX, and a part of sg_config with a login domain on classic."""

from __future__ import annotations

import hashlib
import re
from typing import Any

from .._ansible.options import LOCKOUT_OPTION
from .._ansible.task import Operation, Result, Task
from .._base.errors import LoginRefused, SearchGuardError, listed
from .._base.patterns import matches
from .._base.periods import seconds_in
from .._base.releases import FLX, Span
from .._base.truth import is_on
from .._checks.token_effects import named_tokens
from .._engine.one_document import edit_document
from .._entities.fields import Kind, Values
from .._entities.no_effect import values_without_effect
from .._entities.unenforced import unenforced_fields, unenforced_text
from .._server.cluster import Cluster
from .._server.live_tokens import TOKENS, live_tokens, may_miss_tokens
from .._settings.classic_logins import TOKEN_DOMAIN_TYPE
from .._settings.document import Document
from .._settings.flx_keys import FLX_TABLES
from .._settings.masking import masked
from .._settings.nested_data import merged
from .._settings.sg_config import TOKEN_KEYS, TOKEN_PROVIDER, authenticator, domains_of, order_of
from .._settings.tables import TOKEN_SERVICE, service_document, service_in
from .._settings.token_service import FREEZE_CHOICES, SHORT_KEYS, key_bytes
from .._snapshot.snapshot import Snapshot
from .._tokens.api import without_tokens
from .._tokens.groups import actions_in, open_api_warnings, unknown_group_warnings
from .._tokens.privileges import CREATE_ACTION, EXCLUSIONS, checked

_SERVICE = Kind("services", TOKEN_SERVICE, "", EXCLUSIONS)
_SINCE_FLX_1_6 = Span((FLX, 1, 6))
_SAMPLE_KEY_DIGEST = "ec0e553cb8f8f2d35b62cd64e589c4ebc4a7dc284a2b01fc781ad5e6fc1d6ea5"
# The server copies these into a token when it makes one.
_FOR_NEW_TOKENS = (*(field.name for field in EXCLUSIONS), "max_validity", "freeze_privileges")
_DOMAIN_NAME = "sg_issued_jwt_auth_domain"

_SETTINGS: dict[str, Any] = {
    "enabled": {"type": "bool"},
    **{short: {"type": "str", "no_log": True} for short in SHORT_KEYS},
    **{full: {"type": "dict", "no_log": False} for full, _unused in SHORT_KEYS.values()},
    "jwt_aud_claim": {"type": "str"},
    "max_validity": {"type": "str"},
    "max_tokens_per_user": {"type": "int", "no_log": False},
    **{field.name: field.option() for field in EXCLUSIONS},
    "freeze_privileges": {"type": "str", "choices": list(FREEZE_CHOICES)},
    "token_cache": {
        "type": "dict",
        "no_log": False,
        "options": {
            "enabled": {"type": "bool"},
            "expire_after_write": {"type": "str"},
            "expire_after_access": {"type": "str"},
            "max_size": {"type": "int"},
        },
    },
}


def _configure(task: Task) -> Result:
    patch = _patch(task)
    cluster = task.cluster
    if cluster.client.get_retrying(f"{TOKENS}/_info").no_such_route:
        raise without_tokens()
    for name, span in (*((field.name, field.span) for field in EXCLUSIONS), ("token_cache", _SINCE_FLX_1_6)):
        if patch.get(name) and cluster.surely_lacks(span):
            raise SearchGuardError(f"{cluster.describe()} does not have {name}: {span.describe()}.")

    def edit(document: Document, before: Snapshot) -> Values:
        # A JSON Web Key is replaced whole: members of an old key must not mix with a new one.
        old = {
            key: value
            for key, value in service_in(before, document.base_for_merging()).items()
            if key not in TOKEN_KEYS or key not in patch
        }
        service = merged(old, patch)
        _require_signing_key(before, service)
        return service if before.generation == FLX else _with_provider(document.content, service)

    planned = edit_document(task, service_document(cluster), edit)
    before, after = (service_in(cluster, content) for content in (planned.stored.content, planned.after))
    was_in_use = is_on(before.get("enabled")) or any(before.get(key) for key in TOKEN_KEYS)
    if planned.changes and was_in_use and any(before.get(key) != after.get(key) for key in TOKEN_KEYS):
        task.warn("A key or the audience of the token service changes, so every token issued so far stops working.")
    elif was_in_use:
        _warn_of_earlier_tokens(task, before, after)
    if is_on(after.get("enabled")) and not task.check_mode and not _is_running(cluster):
        task.warn("The settings are stored, but the server says that the token service is off. See the node's log.")
    _warn_of_exclusions(task, {field.name: patch[field.name] for field in EXCLUSIONS if patch.get(field.name)})
    for _unused, field in unenforced_fields(_SERVICE, after, cluster):
        task.warn(f"{unenforced_text(field)}.")
    result = {"changed": planned.changes, "settings": masked(FLX_TABLES[TOKEN_SERVICE], after)}
    return {**result, "diff": planned.diff()} if planned.changes else result


def _warn_of_exclusions(task: Task, given: Values) -> None:
    excluded = given.get(EXCLUSIONS[0].name)
    if excluded and not any(matches(pattern, CREATE_ACTION) for pattern in actions_in(task.cluster, excluded)):
        task.warn(f"exclude_cluster_permissions replaces the default, so tokens can make tokens. Add {CREATE_ACTION}.")
    for remark in values_without_effect(_SERVICE, TOKEN_SERVICE, given, task.cluster):
        task.warn(f"In {remark.field}, '{remark.member or remark.part}' {remark.text}.")
    task.warn(*unknown_group_warnings(task.cluster, _SERVICE, given), *open_api_warnings(task.cluster, given))


def _null_warnings(arguments: Values) -> list[str]:
    nulls = [name for name in _SETTINGS if arguments.get(name, "") is None]
    return [f"{name} is null, so the stored value stays. To leave it out, use default(omit)." for name in nulls]


def _warn_of_earlier_tokens(task: Task, before: Values, after: Values) -> None:
    lifted = [name for name in _FOR_NEW_TOKENS if before.get(name) and not after.get(name)]
    if lifted:
        task.warn(
            f"This removes {listed(lifted)}, so new tokens may do more. Unless that is meant, check its variable."
        )
    settings = [name for name in _FOR_NEW_TOKENS if after.get(name) and after[name] != before.get(name)]
    tokens = live_tokens(task.cluster) if settings else {}
    if tokens or (settings and may_miss_tokens(task.cluster, tokens)):
        known = f", such as {named_tokens(tokens)}," if tokens else ""
        task.warn(
            f"The change of {listed(settings)} applies to new tokens only. Earlier ones{known} stay as they are "
            "until they are revoked, or replaced with force: true."
        )


def _is_running(cluster: Cluster) -> bool:
    try:
        return cluster.client.get_retrying(f"{TOKENS}/_info").body.get("enabled") is not False
    except LoginRefused:
        # The change has locked the caller out, as allow_lockout permits.
        return True


def _patch(task: Task) -> Values:
    """The named settings as a merge patch, in which None removes."""
    given = {name: task.params[name] for name in _SETTINGS if task.params[name] is not None}
    given.update(checked(_SERVICE, TOKEN_SERVICE, task.params))
    if given.get("max_validity"):
        seconds_in(given["max_validity"], "max_validity")
    if given.get("token_cache"):
        given["token_cache"] = {
            key: value if value != "" else None for key, value in given["token_cache"].items() if value is not None
        }
    for short, (full, size) in SHORT_KEYS.items():
        if given.get(short):
            # openssl wraps its output.
            given[short] = "".join(given[short].split())
            task.secrets.add(given[short])
            _require_size(short, given[short], size)
            given[full] = ""
        elif given.get(full):
            wrapping = re.fullmatch(r"A(128|192|256)KW", str(given[full].get("alg")))
            if wrapping:
                _require_size(f"k in {full}", str(given[full].get("k")), int(wrapping[1]) // 8)
            given[short] = ""
    # An empty exclude_cluster_permissions is a setting of its own: it turns the default exclusion off.
    return {
        name: None if value in ("", {}, []) and name != EXCLUSIONS[0].name else value for name, value in given.items()
    }


def _require_size(option: str, key: str, size: int) -> None:
    """The server takes an AES key of any size, and then fails to make tokens."""
    length, is_exact = key_bytes(key), "encryption" in option
    if length < size or (is_exact and length > size):
        amount = f"exactly {size} random bytes" if is_exact else f"{size} random bytes or more"
        raise SearchGuardError(
            f"{option} must be {amount} in base64url. Make one with: openssl rand -base64 {size} | tr '/+' '_-'"
        )


def _require_signing_key(server: Snapshot, service: Values) -> None:
    if not is_on(service.get("enabled")) or service.get("jwt_signing_key"):
        return
    key = str(service.get("jwt_signing_key_hs512") or "")
    if not key and server.surely_lacks(_SINCE_FLX_1_6):
        raise SearchGuardError("Before FLX 1.6 the token service needs a signing key. Set jwt_signing_key_hs512.")
    if hashlib.sha256(key.encode()).hexdigest() == _SAMPLE_KEY_DIGEST:
        raise SearchGuardError(
            "The signing key is the vendor's sample key, which everybody knows. Set jwt_signing_key_hs512."
        )


def _with_provider(content: Values, service: Values) -> Values:
    dynamic = {**content.get("dynamic", {}), TOKEN_PROVIDER: service}
    if is_on(service.get("enabled")):
        domains = domains_of(dynamic)
        own = [name for name, domain in domains.items() if authenticator(domain).get("type") == TOKEN_DOMAIN_TYPE]
        if not own:
            domain = {
                "http_enabled": True,
                "transport_enabled": False,
                # Ahead of every domain that would answer a token with its own challenge.
                "order": min(map(order_of, domains.values()), default=1) - 1,
                "http_authenticator": {"type": TOKEN_DOMAIN_TYPE, "challenge": False},
                "authentication_backend": {"type": TOKEN_DOMAIN_TYPE},
            }
            dynamic["authc"] = {**domains, _DOMAIN_NAME: domain}
        elif not any(is_on(domains[name].get("http_enabled"), True) for name in own):
            dynamic["authc"] = {**domains, own[0]: {**domains[own[0]], "http_enabled": True}}
    return {**content, "dynamic": dynamic}


AUTH_TOKEN_SERVICE = Operation(
    _configure,
    {**_SETTINGS, **LOCKOUT_OPTION},
    {"mutually_exclusive": [(short, full) for short, (full, _unused) in SHORT_KEYS.items()]},
    inspect_arguments=_null_warnings,
)
