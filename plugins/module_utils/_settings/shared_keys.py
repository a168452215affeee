# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The parts of the tables that versions 6 and 7 have in common with FLX."""

from __future__ import annotations

from .keys import ANY, FLAG, JWK, NUMBER, SECRET, TEXT, TEXTS, by_name, each, group, list_of

TOKEN_KEYS = {
    **each(JWK, "jwt_signing_key jwt_encryption_key"),
    **each(SECRET, "jwt_signing_key_hs512 jwt_encryption_key_a256kw"),
}
TOKEN_SERVICE = {
    **TOKEN_KEYS,
    "enabled": FLAG,
    "jwt_aud_claim": TEXT,
    "max_validity": TEXT,
    "max_tokens_per_user": NUMBER,
    "freeze_privileges": TEXT,
    "exclude_cluster_permissions": TEXTS,
    "exclude_index_permissions": list_of(group(each(TEXTS, "index_patterns actions"))),
}
IDP_LIMITS = each(
    NUMBER,
    "idp_request_timeout_ms idp_queued_thread_timeout_ms refresh_rate_limit_time_window_ms refresh_rate_limit_count",
)
SAML_IDP = {
    **each(TEXT, "entity_id metadata_url"),
    **each(ANY, "min_refresh_delay max_refresh_delay refresh_delay_factor"),
}
SAML_SP = {
    **each(TEXT, "entity_id signature_algorithm"),
    **each(SECRET, "signature_private_key signature_private_key_password"),
    "forceAuthn": FLAG,
}
# Any setting of the library java-saml, among which is a private key.
SAML_VALIDATOR = by_name(SECRET)
LDAP_VALIDATION = group(
    each(FLAG, "enabled for_background_checks on_create after_authentication on_checkout on_release on_exception"),
    dn=TEXT,
    max_response_time=NUMBER,
)
LDAP_PRUNING = group(
    each(NUMBER, "min_available_connections min_duration_millis_exceeding_min_available_connections"), enabled=FLAG
)
