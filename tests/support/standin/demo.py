"""The demo configuration that a new cluster starts with."""

from tests.support.standin.values import hash_password

_BACKEND_ROLES = {
    "admin": ["admin"],
    "kibanaserver": [],
    "kibanaro": ["kibanauser", "readall"],
    "logstash": ["logstash"],
    "readall": ["readall"],
    "snapshotrestore": ["snapshotrestore"],
}
_MAPPINGS = {
    "SGS_ALL_ACCESS": {"backend_roles": ["admin"]},
    "SGS_OWN_INDEX": {"users": ["*"]},
    "SGS_LOGSTASH": {"backend_roles": ["logstash"]},
    "SGS_KIBANA_USER": {"backend_roles": ["kibanauser"]},
    "SGS_READALL": {"backend_roles": ["readall"]},
    "SGS_MANAGE_SNAPSHOTS": {"backend_roles": ["snapshotrestore"]},
    "SGS_KIBANA_SERVER": {"users": ["kibanaserver"]},
}
_RESERVED_ON_CLASSIC = (
    "admin",
    "kibanaserver",
    "SGS_ALL_ACCESS",
    "SGS_READALL",
    "SGS_MANAGE_SNAPSHOTS",
    "SGS_KIBANA_SERVER",
)


def documents(flx):
    return _flx_documents(flx) if flx else _classic_documents()


def _users():
    return {
        name: {"hash": hash_password(name), **({"backend_roles": roles} if roles else {}), "description": "A demo user"}
        for name, roles in _BACKEND_ROLES.items()
    }


def _flx_documents(flx):
    role = {
        "cluster_permissions": ["SGS_CLUSTER_MONITOR"],
        "index_permissions": [{"index_patterns": ["*"], "allowed_actions": ["SGS_INDICES_MONITOR"]}],
    }
    tenants = {}
    if flx == 1:
        tenants = {name: {"description": "A demo tenant"} for name in ("admin_tenant", "mytenant")}
        role["tenant_permissions"] = [{"tenant_patterns": ["mytenant"], "allowed_actions": ["SGS_KIBANA_ALL_READ"]}]
    group = {"reserved": False, "allowed_actions": ["indices:data/read/search*"], "type": "index"}
    return {
        "internalusers": _users(),
        "rolesmapping": _MAPPINGS,
        "roles": {"EXAMPLE_ROLE": role},
        "actiongroups": {"EXAMPLE_ACTION_GROUP": group},
        "tenants": tenants,
        "authc": {"debug": False, "auth_domains": [{"type": "basic/internal_users_db"}]},
        "authz": {"ignore_unauthorized_indices.enabled": True, "debug": False},
    }


def _classic_documents():
    dynamic = {
        "authc": {
            "jwt_auth_domain": _domain(0, "jwt"),
            "sg_issued_jwt_auth_domain": _domain(1, "sg_auth_token", "sg_auth_token"),
            "clientcert_auth_domain": _domain(2, "clientcert"),
            "proxy_auth_domain": _domain(3, "proxy"),
            "basic_internal_auth_domain": _domain(4, "basic", "intern", enabled=True, challenge=True),
            "ldap": _domain(5, "basic", "ldap"),
            "kerberos_auth_domain": _domain(6, "kerberos", challenge=True),
        },
        "auth_token_provider": {"enabled": False, "max_validity": "1y", "max_tokens_per_user": 100},
    }
    return {
        "internalusers": _with_reserved(_users()),
        "rolesmapping": _with_reserved(_MAPPINGS),
        "roles": {},
        "actiongroups": {},
        "tenants": {"admin_tenant": {"reserved": False, "description": "A demo tenant"}},
        "blocks": {},
        "config": {"sg_config": {"dynamic": dynamic}},
    }


def _with_reserved(entities):
    return {name: {"reserved": name in _RESERVED_ON_CLASSIC, **entity} for name, entity in entities.items()}


def _domain(order, authenticator, backend="noop", *, enabled=False, challenge=False):
    return {
        "http_enabled": enabled,
        "transport_enabled": enabled,
        "order": order,
        "http_authenticator": {"type": authenticator, "challenge": challenge},
        "authentication_backend": {"type": backend},
    }
