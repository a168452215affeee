"""The built-in entities, and the demo configuration that a new cluster starts with."""

from tests.support.standin.values import hash_password

TOKEN_ACTION = "cluster:admin:searchguard:authtoken/"

_GROUPS = {
    "cluster": {
        "SGS_CLUSTER_ALL": ["cluster:*"],
        "SGS_CLUSTER_MONITOR": ["cluster:monitor/*"],
        "SGS_CLUSTER_COMPOSITE_OPS": ["indices:data/write/bulk", "SGS_CLUSTER_COMPOSITE_OPS_RO"],
        "SGS_CLUSTER_COMPOSITE_OPS_RO": ["indices:data/read/mget", "indices:data/read/msearch"],
        "SGS_CLUSTER_MANAGE_INDEX_TEMPLATES": ["indices:admin/template/*"],
        "SGS_MANAGE_SNAPSHOTS": ["cluster:admin/snapshot/*", "cluster:admin/repository/*"],
        "SGS_CREATE_MANAGE_OWN_AUTH_TOKEN": [TOKEN_ACTION + "_own/*", TOKEN_ACTION + "info"],
        "SGS_MANAGE_ALL_AUTH_TOKEN": [TOKEN_ACTION + end for end in ("*/get", "*/revoke", "*/search", "info")],
    },
    "index": {
        "SGS_INDICES_ALL": ["indices:*"],
        "SGS_INDICES_MONITOR": ["indices:monitor/*"],
        "SGS_CREATE_INDEX": ["indices:admin/create"],
        "SGS_READ": ["indices:data/read*"],
        "SGS_SEARCH": ["indices:data/read/search*"],
        "SGS_WRITE": ["indices:data/write*"],
        "SGS_DELETE": ["indices:data/write/delete*"],
        "SGS_CRUD": ["SGS_READ", "SGS_WRITE"],
    },
    "kibana": {
        "SGS_KIBANA_ALL_READ": ["kibana:saved_objects/*/read"],
        "SGS_KIBANA_ALL_WRITE": ["kibana:saved_objects/*/write"],
    },
    "all": {"SGS_UNLIMITED": ["*"]},
}


def _role(cluster, pattern, action):
    return {
        "cluster_permissions": cluster,
        "index_permissions": [{"index_patterns": [pattern], "allowed_actions": [action]}],
    }


def everything(kind):
    return [{f"{kind}_patterns": ["*"], "allowed_actions": ["*"]}]


def static_entities(flx):
    kinds = ["index", "tenant"] + (["alias", "data_stream"] if flx >= 3 else [])
    monitor = ["SGS_CLUSTER_MONITOR", "SGS_CLUSTER_COMPOSITE_OPS"]
    roles = {
        "SGS_ALL_ACCESS": {
            "description": "Allow full access to all indices and all cluster APIs",
            "cluster_permissions": ["*"],
            **{f"{kind}_permissions": everything(kind) for kind in kinds},
        },
        "SGS_OWN_INDEX": _role(["SGS_CLUSTER_COMPOSITE_OPS"], "${user_name}", "SGS_INDICES_ALL"),
        "SGS_READALL": _role(["SGS_CLUSTER_COMPOSITE_OPS_RO"], "*", "SGS_READ"),
        "SGS_READALL_AND_MONITOR": _role(["SGS_CLUSTER_MONITOR", "SGS_CLUSTER_COMPOSITE_OPS_RO"], "*", "SGS_READ"),
        "SGS_LOGSTASH": _role(monitor, "logstash-*", "SGS_CRUD"),
        "SGS_KIBANA_SERVER": _role(monitor, ".kibana*", "SGS_INDICES_ALL"),
        "SGS_KIBANA_USER": _role(["SGS_CLUSTER_COMPOSITE_OPS"], ".kibana*", "SGS_READ"),
        "SGS_MANAGE_SNAPSHOTS": _role(["SGS_MANAGE_SNAPSHOTS"], "*", "SGS_CREATE_INDEX"),
    }
    groups = {
        name: {"allowed_actions": actions, "type": kind}
        for kind, members in _GROUPS.items()
        for name, actions in members.items()
    }
    types = {"roles": roles, "actiongroups": groups, "tenants": {"SGS_GLOBAL_TENANT": {"description": "Global tenant"}}}
    return {
        kind: {name: {"reserved": True, "hidden": False, **entity, "static": True} for name, entity in found.items()}
        for kind, found in types.items()
    }


def _user(name, *backend_roles, reserved=False):
    roles = {"backend_roles": list(backend_roles)} if backend_roles else {}
    return {"hash": hash_password(name), "reserved": reserved, **roles, "description": f"Demo {name} user"}


def _domain(order, authenticator, backend="noop", *, enabled=False, challenge=False):
    return {
        "http_enabled": enabled,
        "transport_enabled": enabled,
        "order": order,
        "http_authenticator": {"type": authenticator, "challenge": challenge},
        "authentication_backend": {"type": backend},
    }


def documents(flx):
    entities = {
        "internalusers": {
            "admin": _user("admin", "admin", reserved=True),
            "kibanaserver": _user("kibanaserver", reserved=True),
            "kibanaro": _user("kibanaro", "kibanauser", "readall"),
            **{name: _user(name, name) for name in ("logstash", "readall", "snapshotrestore")},
        },
        "rolesmapping": {
            "SGS_ALL_ACCESS": {"reserved": True, "backend_roles": ["admin"]},
            "SGS_OWN_INDEX": {"reserved": False, "users": ["*"]},
            "SGS_LOGSTASH": {"reserved": False, "backend_roles": ["logstash"]},
            "SGS_KIBANA_USER": {"reserved": False, "backend_roles": ["kibanauser"]},
            "SGS_READALL": {"reserved": True, "backend_roles": ["readall"]},
            "SGS_MANAGE_SNAPSHOTS": {"reserved": True, "backend_roles": ["snapshotrestore"]},
            "SGS_KIBANA_SERVER": {"reserved": True, "users": ["kibanaserver"]},
        },
        "roles": {},
        "actiongroups": {},
        "tenants": {"admin_tenant": {"reserved": False, "description": "Demo tenant for admin user"}},
    }
    if flx:
        return entities | {"authc": {"auth_domains": [{"type": "basic/internal_users_db"}]}}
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
    return entities | {"blocks": {}, "config": {"sg_config": {"dynamic": dynamic}}}
