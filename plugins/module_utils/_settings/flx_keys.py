# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The tables of FLX's settings documents, from the source of 1.6 and 4.1."""

from __future__ import annotations

from dataclasses import replace

from .._base.releases import FLX, SINCE_FLX, Span
from . import shared_keys
from .keys import (
    ANY,
    FLAG,
    JWK_SET,
    NUMBER,
    PUBLIC,
    REQUIRED_TEXT,
    SECRET,
    TEXT,
    TEXTS,
    Key,
    Type,
    by_name,
    each,
    flag,
    group,
    list_of,
)

# These came at some release after 1.6.
_AFTER_1 = Span((FLX, 2))
_SINCE_4 = Span((FLX, 4))


def _strict(*parts: dict[str, Key], **keys: Key) -> Key:
    return group(*parts, keys, strict=SINCE_FLX)


_DIAGNOSTICS = {"debug": FLAG, "metrics": TEXT}
_TLS = _strict(
    each(FLAG, "trust_all verify_hostnames start_tls"),
    each(ANY, "trusted_cas enabled_protocols enabled_ciphers"),
    client_auth=group(each(SECRET, "private_key private_key_password"), certificate=ANY),
)
_PROXY = Key(Type.ANY, keys=each(PUBLIC, "host port scheme"))
_CACHE = _strict(each(TEXT, "expire_after_write expire_after_access"), enabled=FLAG, max_size=NUMBER)
_CLOCK_SKEW = Key(Type.NUMBER, span=_AFTER_1)
_PUBLIC_KEY = group(each(TEXT, "certificate public_key algorithm curve kid"))
_JWT = _strict(
    each(TEXT, "header url_parameter required_audience required_issuer"),
    challenge=FLAG,
    max_clock_skew_seconds=_CLOCK_SKEW,
    signing=group(
        jwks=JWK_SET,
        rsa=_PUBLIC_KEY,
        ec=_PUBLIC_KEY,
        jwks_endpoint=group(url=TEXT, tls=_TLS, proxy=_PROXY),
        jwks_from_openid_configuration=group(url=TEXT),
        keys_from_openid_configuration=group(tls=_TLS, proxy=_PROXY, cache_jwks_endpoint=FLAG),
    ),
)
_KERBEROS = _strict(
    each(FLAG, "challenge strip_realm_from_principal debug use_system_properties"),
    acceptor_keytab=REQUIRED_TEXT,
    acceptor_principal=ANY,
    krb5_config_file=TEXT,
)
_SEARCH = {"base_dn": TEXT, "scope": TEXT, "filter": group(each(TEXT, "by_attribute raw")), "retrieve_attributes": ANY}
_LDAP = group(
    idp=group(
        each(TEXT, "bind_dn connect_timeout response_timeout connection_strategy"),
        hosts=replace(ANY, is_required=True),
        password=SECRET,
        tls=_TLS,
        follow_referrals=flag(None, _AFTER_1),
        connection_pool=group(
            each(NUMBER, "min_size max_size"),
            blocking=FLAG,
            health_check_interval=TEXT,
            validation=shared_keys.LDAP_VALIDATION,
            pruning=shared_keys.LDAP_PRUNING,
        ),
    ),
    user_search=group(_SEARCH),
    group_search=group(
        _SEARCH,
        base_dn=REQUIRED_TEXT,
        role_name_attribute=TEXT,
        cache=_CACHE,
        recursive=group(
            each(ANY, "enabled_for retrieve_attributes"), enabled=FLAG, filter=_SEARCH["filter"], max_depth=NUMBER
        ),
    ),
    fake_login=group(enabled=FLAG, dn=TEXT, password=SECRET),
)
_EXTERNAL_SESSION = _strict(hosts=ANY, tls=_TLS, proxy=_PROXY, connection_pool=group(max_connections_per_host=NUMBER))
_OIDC = _strict(
    each(TEXT, "scope logout_url required_audience required_issuer"),
    each(FLAG, "pkce get_user_info cache_jwks_endpoint"),
    shared_keys.IDP_LIMITS,
    client_id=REQUIRED_TEXT,
    client_secret=SECRET,
    use_dynamic_frontend_url=flag(None, _AFTER_1),
    max_clock_skew_seconds=_CLOCK_SKEW,
    idp=group(openid_configuration_url=REQUIRED_TEXT, tls=_TLS, proxy=_PROXY),
)
_SAML = _strict(
    check_issuer=FLAG,
    validator=shared_keys.SAML_VALIDATOR,
    idp=group(shared_keys.SAML_IDP, metadata_xml=TEXT, tls=_TLS),
    sp=group(shared_keys.SAML_SP),
)
_ADDRESSES = {"ips": ANY, "originating_ips": ANY, "trusted_ips": FLAG}
_DOMAIN = {
    "type": REQUIRED_TEXT,
    "id": TEXT,
    "description": TEXT,
    "enabled": FLAG,
    **each(group(_ADDRESSES, each(ANY, "users client_certs")), "accept skip"),
    "basic": _strict(challenge=FLAG),
    "ldap": _LDAP,
    "additional_user_information": list_of(group(type=REQUIRED_TEXT, ldap=_LDAP)),
    "user_mapping": _strict(
        user_name=_strict(each(PUBLIC, "from from_backend static")),
        roles=_strict(each(PUBLIC, "from from_comma_separated_string static")),
        attrs=group(each(PUBLIC, "from static")),
    ),
    # It is parsed and never used: the order of the list counts.
    "order": NUMBER,
}
_AUTHC = _strict(
    _DIAGNOSTICS,
    user_cache=_CACHE,
    network=_strict(
        each(group(_ADDRESSES), "accept deny"),
        trusted_proxies=ANY,
        trusted_proxies_regex=TEXT,
        http=group(remote_ip_header=TEXT),
    ),
    auth_domains=list_of(group(_DOMAIN, jwt=_JWT, kerberos=_KERBEROS, external_session=_EXTERNAL_SESSION)),
)
_FRONTEND_DOMAIN = group(
    _DOMAIN,
    each(TEXT, "label message"),
    each(FLAG, "capture_url_fragment auto_select"),
    link=_strict(url=REQUIRED_TEXT),
    oidc=_OIDC,
    saml=_SAML,
)
_FRONTEND = _strict(
    _DIAGNOSTICS,
    login_page=group(each(TEXT, "brand_image title button_style"), show_brand_image=FLAG),
    auth_domains=list_of(_FRONTEND_DOMAIN),
)

FLX_TABLES = {
    "authc": _AUTHC,
    "authz": group(
        _DIAGNOSTICS,
        ignore_unauthorized_indices=group(each(ANY, "affected_actions empty_result_allowed_for_actions"), enabled=FLAG),
        field_anonymization=group(salt=SECRET),
        role_mapping=group(resolution_mode=TEXT),
        strict=_SINCE_4,
    ),
    "authz_dlsfls": _strict(
        _DIAGNOSTICS,
        use_impl=TEXT,
        dls=group(allow_now=FLAG, mode=TEXT, force_min_doc_count_to_1=flag(None, _AFTER_1)),
        field_anonymization=_strict(salt=SECRET, personalisation=SECRET, prefix=TEXT),
    ),
    "auth_token_service": group(shared_keys.TOKEN_SERVICE, token_cache=_CACHE),
    "frontend_authc": by_name(_FRONTEND),
    "frontend_multi_tenancy": group(
        each(TEXT, "index server_user"),
        enabled=FLAG,
        global_tenant_enabled=flag(None, _AFTER_1),
        preferred_tenants=Key(Type.TEXTS, span=_AFTER_1),
        strict=_SINCE_4,
    ),
    "license_key": _strict(key=SECRET),
    "sessions": group(
        shared_keys.TOKEN_KEYS,
        each(TEXT, "metrics jwt_audience max_validity inactivity_timeout"),
        each(FLAG, "enabled refresh_session_activity_index"),
        max_sessions_per_user=NUMBER,
        required_login_privileges=TEXTS,
    ),
}
