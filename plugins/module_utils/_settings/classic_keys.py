# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The table of sg_config, from the source of releases 24, 38 and 53."""

from __future__ import annotations

from dataclasses import replace

from .._base.releases import SINCE_7, V7, Span
from . import shared_keys
from .keys import (
    ANY,
    FLAG,
    JWK,
    NUMBER,
    PUBLIC,
    SECRET,
    TEXT,
    Key,
    Type,
    amount,
    by_name,
    each,
    flag,
    group,
    number,
    text,
)

_ONLY_6 = Span(until=(V7,))
# These came at some release between 39 and 52.
_AFTER_38 = Span((V7, 39))
INTERNAL_BACKEND = "com.floragunn.searchguard.auth.internal.InternalAuthenticationBackend"
PRIVATE_ADDRESSES = (
    r"10\.\d{1,3}\.\d{1,3}\.\d{1,3}|192\.168\.\d{1,3}\.\d{1,3}|169\.254\.\d{1,3}\.\d{1,3}"
    r"|127\.\d{1,3}\.\d{1,3}\.\d{1,3}|172\.1[6-9]{1}\.\d{1,3}\.\d{1,3}"
    r"|172\.2[0-9]{1}\.\d{1,3}\.\d{1,3}|172\.3[0-1]{1}\.\d{1,3}\.\d{1,3}"
)


def _bean(*parts: dict[str, Key], **keys: Key) -> Key:
    """Version 7 reads it into a Java class, and cannot load a document that has another key there."""
    return replace(group(*parts, keys), strict=SINCE_7, takes_dots=True)


_TLS = {
    **each(FLAG, "enable_ssl enable_start_tls enable_ssl_client_auth trust_all verify_hostnames"),
    **each(TEXT, "pemtrustedcas_filepath pemtrustedcas_content pemcert_filepath pemcert_content pemkey_filepath"),
    **each(TEXT, "cert_alias ca_alias"),
    **each(SECRET, "pemkey_content pemkey_password"),
    **each(ANY, "enabled_ssl_protocols enabled_ssl_ciphers"),
}
_JWT = {
    **each(TEXT, "jwt_header jwt_url_parameter subject_key roles_key"),
    **each(text(span=_AFTER_38), "subject_path roles_path subject_pattern"),
    "map_claims_to_user_attrs": by_name(PUBLIC, _AFTER_38),
}
_AUTHENTICATOR_CONFIG = group(
    # clientcert, proxy and proxy2
    each(TEXT, "username_attribute roles_attribute user_header roles_header roles_separator auth_mode"),
    each(ANY, "allowed_dn_s attribute_headers"),
    {"map_headers_to_user_attrs": by_name(PUBLIC, _AFTER_38)},
    # jwt and openid
    _JWT,
    shared_keys.IDP_LIMITS,
    each(text(span=Span((V7, 53))), "required_audience required_issuer"),
    {"signing_key": SECRET, "openid_connect_url": TEXT, "cache_jwks_endpoint": FLAG},
    {"openid_connect_idp": group(_TLS), "proxy": Key(Type.ANY, keys=each(PUBLIC, "host port scheme"))},
    # saml
    {"kibana_url": TEXT, "exchange_key": SECRET, "roles_seperator": TEXT, "check_issuer": FLAG},
    {"idp": group(shared_keys.SAML_IDP, _TLS, metadata_file=TEXT), "validator": shared_keys.SAML_VALIDATOR},
    {"sp": group(shared_keys.SAML_SP, signature_private_key_filepath=TEXT), "jwt": group(_JWT, expiry=TEXT, key=JWK)},
    # kerberos
    each(FLAG, "krb_debug strip_realm_from_principal"),
)
_LDAP_SEARCHES = by_name(group(base=TEXT, search=TEXT, order=NUMBER))
_BACKEND_CONFIG = group(
    _TLS,
    each(TEXT, "bind_dn userbase usersearch username_attribute fakelogin_dn connection_strategy"),
    each(TEXT, "rolebase rolesearch rolename userrolename userroleattribute"),
    each(SECRET, "password fakelogin_password"),
    each(FLAG, "search_all_bases fakelogin_enabled rolesearch_enabled resolve_nested_roles"),
    each(NUMBER, "connect_timeout response_timeout custom_attr_maxval_len max_nested_depth"),
    each(ANY, "hosts custom_attr_whitelist skip_users nested_role_filter"),
    each(_LDAP_SEARCHES, "users roles"),
    each(PUBLIC, "pruning validation"),
    each(by_name(PUBLIC, _AFTER_38), "map_ldap_attrs_to_user_attrs map_db_attrs_to_user_attrs"),
    pool=group(
        each(NUMBER, "min_size max_size"),
        enabled=FLAG,
        type=TEXT,
        health_check=group(
            enabled=FLAG,
            interval_millis=NUMBER,
            validation=shared_keys.LDAP_VALIDATION,
            pruning=shared_keys.LDAP_PRUNING,
        ),
    ),
)
_DOMAIN = {
    "enabled": flag(True, _ONLY_6),
    "http_enabled": flag(True),
    "transport_enabled": flag(True),
    # Version 6 ignores it, which is all that it is for.
    "description": TEXT,
}
_AUTHC = _bean(
    _DOMAIN,
    order=number(0),
    skip_users=Key(Type.TEXTS, [], _AFTER_38),
    enabled_only_for_ips=Key(Type.TEXTS, span=_AFTER_38),
    http_authenticator=_bean(type=TEXT, challenge=flag(True), config=_AUTHENTICATOR_CONFIG),
    authentication_backend=_bean(type=text(INTERNAL_BACKEND), config=_BACKEND_CONFIG),
)
_AUTHZ = _bean(
    _DOMAIN,
    skipped_users=Key(Type.TEXTS, [], _AFTER_38),
    authorization_backend=_bean(type=text("noop"), config=_BACKEND_CONFIG),
)
_LISTENER = _bean(
    type=Key(Type.TEXT, is_required=True),
    authentication_backend=TEXT,
    allowed_tries=number(10),
    time_window_seconds=amount(3600),
    block_expiry_seconds=amount(600),
    max_blocked_clients=amount(100_000),
    max_tracked_clients=amount(100_000),
)


def _sg_config(is_version6: bool) -> Key:
    xff = _bean(
        each(text(span=_ONLY_6), "proxiesHeader trustedProxies"),
        enabled=flag(is_version6),
        internalProxies=text(PRIVATE_ADDRESSES),
        remoteIpHeader=text("X-Forwarded-For"),
    )
    kibana = _bean(
        multitenancy_enabled=flag(True),
        server_username=text("kibanaserver"),
        index=text(".kibana"),
        do_not_fail_on_forbidden=flag(False, _ONLY_6),
        rbac_enabled=flag(False, _AFTER_38),
    )
    dynamic = _bean(
        each(flag(False), "disable_rest_auth disable_intertransport_auth do_not_fail_on_forbidden"),
        each(flag(False, SINCE_7), "respect_request_indices_options do_not_fail_on_forbidden_empty"),
        filtered_alias_mode=text("warn", "nowarn", "disallow"),
        hosts_resolver_mode=text("ip-only", "ip-hostname", "ip-hostname-lookup"),
        multi_rolespan_enabled=flag(not is_version6),
        support_aliases_in_index_privileges=flag(True, Span((V7, 53))),
        transport_userrname_attribute=TEXT,
        license=SECRET,
        field_anonymization_salt2=replace(SECRET, span=_AFTER_38),
        auth_token_provider=group(shared_keys.TOKEN_SERVICE, span=Span((V7, 49))),
        kibana=kibana,
        http=_bean(anonymous_auth_enabled=flag(False), xff=xff),
        authc=by_name(_AUTHC),
        authz=by_name(_AUTHZ),
        auth_failure_listeners=by_name(_LISTENER, SINCE_7),
    )
    return _bean(dynamic=dynamic)


SG_CONFIG_6, SG_CONFIG_7 = _sg_config(is_version6=True), _sg_config(is_version6=False)
