"""Release 53 reads JSON into typed objects, which fill in defaults and refuse unknown fields."""

import copy
from dataclasses import dataclass

from tests.support.standin.wire import api


@dataclass(frozen=True)
class Each:
    """A list or a map of objects."""

    container: type
    fields: dict


INTERNAL_BACKEND = "com.floragunn.searchguard.auth.internal.InternalAuthenticationBackend"

# A field's default gives its type. None is an optional string, a tuple an enumeration, {} a free map.
_FLAGS = {"reserved": False, "hidden": False}
_COMMON = {**_FLAGS, "description": None, "static": False}
_INDEX = {"index_patterns": [], "dls": None, "fls": [], "masked_fields": [], "allowed_actions": []}
_SWITCHES = {"http_enabled": True, "transport_enabled": True, "description": None}
_AUTHC = {
    **_SWITCHES,
    "order": 0,
    "http_authenticator": {"challenge": True, "type": None, "config": {}},
    "authentication_backend": {"type": INTERNAL_BACKEND, "config": {}},
    "skip_users": [],
}
_AUTHZ = {**_SWITCHES, "authorization_backend": {"type": "noop", "config": {}}, "skipped_users": []}
_DYNAMIC = {
    "filtered_alias_mode": "warn",
    "disable_rest_auth": False,
    "disable_intertransport_auth": False,
    "respect_request_indices_options": False,
    "license": None,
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
            "internalProxies": "|".join(
                [
                    r"10\.\d{1,3}\.\d{1,3}\.\d{1,3}",
                    r"192\.168\.\d{1,3}\.\d{1,3}",
                    r"169\.254\.\d{1,3}\.\d{1,3}",
                    r"127\.\d{1,3}\.\d{1,3}\.\d{1,3}",
                ]
                + [rf"172\.{block}{{1}}\.\d{{1,3}}\.\d{{1,3}}" for block in ("1[6-9]", "2[0-9]", "3[0-1]")]
            ),
            "remoteIpHeader": "X-Forwarded-For",
        },
    },
    "authc": Each(dict, _AUTHC),
    "authz": Each(dict, _AUTHZ),
    "auth_failure_listeners": {},
    "do_not_fail_on_forbidden": False,
    "multi_rolespan_enabled": True,
    "hosts_resolver_mode": "ip-only",
    "transport_userrname_attribute": None,
    "do_not_fail_on_forbidden_empty": False,
    "field_anonymization_salt2": None,
    "auth_token_provider": {},
    "support_aliases_in_index_privileges": True,
}
BEANS = {
    "internalusers": {"hash": None, **_COMMON, "backend_roles": [], "attributes": {}, "search_guard_roles": []},
    "roles": {
        **_COMMON,
        "cluster_permissions": [],
        "index_permissions": Each(list, _INDEX),
        "tenant_permissions": Each(list, {"tenant_patterns": [], "allowed_actions": []}),
        "exclude_cluster_permissions": [],
        "exclude_index_permissions": Each(list, {"index_patterns": [], "actions": []}),
    },
    "rolesmapping": {
        **_FLAGS,
        "backend_roles": [],
        "hosts": [],
        "users": [],
        "and_backend_roles": [],
        "description": None,
    },
    "actiongroups": {**_COMMON, "allowed_actions": [], "type": None},
    "tenants": _COMMON,
    "blocks": {"type": ("ip", "name", "net_mask"), "verdict": ("allow", "disallow"), "value": [], "description": None},
    "config": {"dynamic": _DYNAMIC},
}


def pad(kind, entity):
    """The entity as GET shows it."""
    padded = _read(BEANS[kind], entity)
    if kind == "blocks" and "value" not in entity:
        del padded["value"]
    return padded


def prune(kind, entity):
    """The entity as PATCH sees it. Every false goes, even one whose default is true."""
    return _prune(BEANS[kind], entity)


def _failure(name, text):
    return api(500, f"Error while processing request: com.fasterxml.jackson.databind.exc.{name}Exception: {text}")


def _expect(kind, value):
    if not isinstance(value, kind):
        raise _failure("MismatchedInput", f"Cannot deserialize value from {type(value).__name__} value")
    return value


def _read(spec, value):
    if isinstance(spec, Each):
        items = _expect(spec.container, spec.container() if value is None else value)
        if spec.container is list:
            return [_read(spec.fields, item) for item in items]
        return {name: _read(spec.fields, item) for name, item in items.items()}
    if spec and isinstance(spec, dict):
        value = _expect(dict, {} if value is None else value)
        for key in value.keys() - spec.keys():
            raise _failure("UnrecognizedProperty", f'Unrecognized field "{key}", not marked as ignorable')
        fields = {key: _read(field, value.get(key)) for key, field in spec.items()}
        return {key: item for key, item in fields.items() if item is not None}
    if value is None:
        return None if isinstance(spec, tuple) else copy.copy(spec)
    if isinstance(spec, tuple):
        if value not in spec:
            raise _failure("InvalidFormat", f'"{value}": not one of the values accepted for Enum class: {list(spec)}')
        return value
    if isinstance(spec, list):
        return [_read(None, item) for item in _expect(list, value)]
    if isinstance(spec, dict):
        return {key: item for key, item in _expect(dict, value).items() if item is not None}
    if isinstance(spec, int):
        return _expect(int, value)
    return str(value).lower() if isinstance(value, bool) else str(_expect((str, int, float), value))


def _prune(spec, value):
    if isinstance(spec, Each):
        if spec.container is list:
            return [_prune(spec.fields, item) for item in value]
        return {name: _prune(spec.fields, item) for name, item in value.items()}
    if spec and isinstance(spec, dict):
        return {key: _prune(spec.get(key), item) for key, item in value.items() if item}
    return value
