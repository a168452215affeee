# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The settings that bear on access: taken from those that the server shows, and assumed where it does not."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Iterator, Mapping

from .._base.releases import FLX
from .._base.truth import is_on
from .._base.type_names import CONFIG
from .._entities.compare import flattened
from .._entities.fields import Values
from .._settings.classic_keys import INTERNAL_BACKEND
from .._settings.classic_logins import INTERNAL_BACKEND_NAMES, TOKEN_DOMAIN_TYPE
from .._snapshot.snapshot import Snapshot
from .configuration import MAPPING_ONLY, Switches
from .generations import Generation, Lifting


def switches_of(snapshot: Snapshot, documents: Mapping[str, Values] | None, assumed: Values) -> Switches:
    switches = Switches(
        external_logins=None,
        enforces_restrictions=snapshot.has_management_api,
        config_index=snapshot.config_index,
    )
    if documents is not None:
        dynamic = _dynamic(documents.get(CONFIG, {}))
        switches = replace(switches, external_logins=_classic_lets_others_in(dynamic))
        switches = _by_flx(switches, documents) if snapshot.generation == FLX else _by_classic(switches, dynamic)
    return replace(switches, **dict(_overrides(assumed)))


def assumed_settings(generation: Generation, documents: Mapping[str, Values] | None, assumed: Values) -> Iterator[str]:
    """What the server does not tell, and the task does not either."""
    is_flx = generation.since[0] == FLX
    is_unread = documents is None
    has_own_mode = is_flx and documents is not None and ("authz" in documents or CONFIG not in documents)
    defaults = {
        "roles_mapping_resolution": (not has_own_mode, f"Roles come from mappings, as with {MAPPING_ONLY}"),
        "dfm_empty_overrides_all": (
            generation.lifting is Lifting.BY_NODE_SETTING,
            "A role without DLS, FLS or masking does not lift those of other roles",
        ),
        "admin_only_indices": (is_flx, "Only Search Guard's own indices are kept for the admin certificate"),
        "multi_rolespan_enabled": (is_unread and not is_flx, "sg_config could not be read, so its defaults apply"),
        "dls_implementation": (
            is_unread and generation.has_new_restrictions is None,
            "The legacy code applies DLS, FLS and masking",
        ),
        "external_logins": (is_unread, "The login methods could not be read, so others than internal users may log in"),
    }
    for option, (applies, text) in defaults.items():
        if applies and option not in assumed:
            yield f"{text}. Otherwise, set access_assume.{option}."


def _overrides(assumed: Values) -> Iterator[tuple[str, Any]]:
    plain = {
        "roles_mapping_resolution": "mapping_mode",
        "dfm_empty_overrides_all": "empty_overrides_all",
        "multi_rolespan_enabled": "spans_roles",
        "external_logins": "external_logins",
    }
    yield from ((switch, assumed[option]) for option, switch in plain.items() if option in assumed)
    if "admin_only_indices" in assumed:
        yield "protected_indices", tuple(assumed["admin_only_indices"])
    if "dls_implementation" in assumed:
        yield "uses_new_restrictions", assumed["dls_implementation"] == "flx"


def _dynamic(document: Values) -> Values:
    return (document.get("sg_config") or document.get("searchguard") or document).get("dynamic") or {}


def _by_classic(switches: Switches, dynamic: Values) -> Switches:
    flat = dict(flattened(dynamic))
    spans_roles = flat.get("multi_rolespan_enabled")
    return replace(
        switches,
        spans_roles=None if spans_roles is None else is_on(spans_roles),
        follows_aliases=is_on(flat.get("support_aliases_in_index_privileges"), True),
        reduces_requests=any(is_on(flat.get(f"{part}do_not_fail_on_forbidden")) for part in ("", "kibana.")),
        resolves_host_names=flat.get("hosts_resolver_mode") not in (None, "ip-only"),
    )


def _by_flx(switches: Switches, documents: Mapping[str, Values]) -> Switches:
    authz, dlsfls = (dict(flattened(documents.get(name, {}))) for name in ("authz", "authz_dlsfls"))
    others = switches.external_logins
    if "authc" in documents:
        internal = ("/internal_users_db", TOKEN_DOMAIN_TYPE)
        others = any(not name.endswith(internal) for name in _login_types(documents["authc"]))
    # Kibana's basic login goes by the domains in authc.
    in_kibana = {name for one in documents.get("frontend_authc", {}).values() for name in _login_types(one)}
    return replace(
        switches,
        mapping_mode=str(authz.get("role_mapping.resolution_mode") or MAPPING_ONLY).upper(),
        uses_new_restrictions=str(dlsfls.get("use_impl")).lower() == "flx",
        external_logins=others or bool(in_kibana - {"basic", "link"}),
    )


def _classic_lets_others_in(dynamic: Values) -> bool:
    if is_on(dict(flattened(dynamic)).get("http.anonymous_auth_enabled")):
        return True
    for domain in (dynamic.get("authc") or {}).values():
        settings = dict(flattened(domain or {}))
        # Version 6 has one switch for both layers.
        is_enabled = is_on(settings.get("enabled"), True)
        is_used = any(is_on(settings.get(f"{layer}_enabled"), is_enabled) for layer in ("http", "transport"))
        backend = settings.get("authentication_backend.type") or INTERNAL_BACKEND
        if is_used and backend not in (*INTERNAL_BACKEND_NAMES, TOKEN_DOMAIN_TYPE):
            return True
    return False


def _login_types(document: Any) -> list[str]:
    domains = document.get("auth_domains") if isinstance(document, dict) else None
    return [str(domain.get("type")) for domain in domains or () if is_on(domain.get("enabled"), True)]
