"""The built-in entities. Each release has all of its names and flags, and the gist of their permissions."""

TOKEN_ACTION = "cluster:admin:searchguard:authtoken/"
_SIGNALS = "cluster:admin:searchguard:signals:"
_WATCH = "cluster:admin:searchguard:tenant:signals:watch"

_GROUPS = {
    "cluster": {
        "SGS_CLUSTER_ALL": ["cluster:*"],
        "SGS_CLUSTER_MONITOR": ["cluster:monitor/*"],
        "SGS_CLUSTER_COMPOSITE_OPS": ["indices:data/write/bulk", "SGS_CLUSTER_COMPOSITE_OPS_RO"],
        "SGS_CLUSTER_COMPOSITE_OPS_RO": ["indices:data/read/mget", "indices:data/read/msearch"],
        "SGS_CLUSTER_MANAGE_ILM": ["cluster:admin/ilm/*"],
        "SGS_CLUSTER_READ_ILM": ["cluster:admin/ilm/get"],
        "SGS_CLUSTER_MANAGE_INDEX_TEMPLATES": ["indices:admin/template/*"],
        "SGS_CLUSTER_MANAGE_PIPELINES": ["cluster:admin/ingest/pipeline/*"],
        "SGS_CLUSTER_SQL_READ": ["indices:data/read/sql*"],
        "SGS_SEARCH_TEMPLATES": ["indices:data/read/*search/template"],
        "SGS_MANAGE_SNAPSHOTS": ["cluster:admin/snapshot/*", "cluster:admin/repository/*"],
        "SGS_PERSONAL_SESSIONS": ["cluster:admin:searchguard:session/_own/*"],
        "SGS_CREATE_MANAGE_OWN_AUTH_TOKEN": [TOKEN_ACTION + "_own/*", TOKEN_ACTION + "info"],
        "SGS_MANAGE_ALL_AUTH_TOKEN": [TOKEN_ACTION + end for end in ("*/get", "*/revoke", "*/search", "info")],
    },
    "index": {
        "SGS_INDICES_ALL": ["indices:*"],
        "SGS_INDICES_MONITOR": ["indices:monitor/*"],
        "SGS_INDICES_MANAGE_ILM": ["indices:admin/ilm/*"],
        "SGS_MANAGE": ["indices:admin/*", "indices:monitor/*"],
        "SGS_MANAGE_ALIASES": ["indices:admin/aliases*"],
        "SGS_CREATE_INDEX": ["indices:admin/create"],
        "SGS_DATA_ACCESS": ["indices:data/*"],
        "SGS_READ": ["indices:data/read*"],
        "SGS_GET": ["indices:data/read/get*", "indices:data/read/mget*"],
        "SGS_SEARCH": ["indices:data/read/search*"],
        "SGS_SUGGEST": ["indices:data/read/suggest*"],
        "SGS_SQL_READ": ["indices:data/read/sql*"],
        "SGS_WRITE": ["indices:data/write*"],
        "SGS_INDEX": [f"indices:data/write/{verb}*" for verb in ("index", "update", "bulk")],
        "SGS_DELETE": ["indices:data/write/delete*"],
        "SGS_CRUD": ["SGS_READ", "SGS_WRITE"],
        "SGS_CREATE_DATA_STREAM": ["indices:admin/data_stream/create"],
        "SGS_MANAGE_DATA_STREAMS": ["indices:*/data_stream/*"],
        "SGS_MONITOR_DATA_STREAMS": ["indices:monitor/data_stream/*"],
    },
    "kibana": {
        "SGS_KIBANA_ALL_READ": ["kibana:saved_objects/*/read"],
        "SGS_KIBANA_ALL_WRITE": ["kibana:saved_objects/*/write"],
    },
    "signals": {
        "SGS_SIGNALS_ALL": [_WATCH + "*", _SIGNALS + "*"],
        "SGS_SIGNALS_WATCH_READ": [_WATCH + "/get"],
        "SGS_SIGNALS_WATCH_MANAGE": [_WATCH + "*"],
        "SGS_SIGNALS_WATCH_EXECUTE": [_WATCH + "/execute"],
        "SGS_SIGNALS_WATCH_ACTIVATE": [_WATCH + "/activate*"],
        "SGS_SIGNALS_WATCH_ACKNOWLEDGE": [_WATCH + "/ack"],
        "SGS_SIGNALS_ACCOUNT_READ": [_SIGNALS + "account/get"],
        "SGS_SIGNALS_ACCOUNT_MANAGE": [_SIGNALS + "account/*"],
        "SGS_SIGNALS_PROXY_CONFIG_READ": [_SIGNALS + "proxies/find*"],
        "SGS_SIGNALS_PROXY_CONFIG_WRITE": [_SIGNALS + "proxies/*"],
        "SGS_SIGNALS_TRUSTSTORE_CONFIG_READ": [_SIGNALS + "truststores/find*"],
        "SGS_SIGNALS_TRUSTSTORE_CONFIG_WRITE": [_SIGNALS + "truststores/*"],
    },
    "all": {"SGS_UNLIMITED": ["*"]},
}
_SIGNALS_CONFIG = [name for name in _GROUPS["signals"] if "_CONFIG_" in name]
_DATA_STREAMS = [name for name in _GROUPS["index"] if "DATA_STREAM" in name]
# The first of the stand-in's releases that has the name.
_SINCE = {
    (1, 4): ["SGS_PERSONAL_SESSIONS", "SGS_KIBANA_USER_NO_GLOBAL_TENANT", "SGS_KIBANA_USER_NO_DEFAULT_TENANT"],
    (1, 6): _SIGNALS_CONFIG,
    (3, 1): [*_DATA_STREAMS, "SGS_KIBANA_USER_NO_MT"],
    (4, 1): ["SGS_CLUSTER_SQL_READ", "SGS_SQL_READ"],
}


def built_ins(dialect):
    """{type: {name: entity}}"""
    groups = {
        name: {"allowed_actions": actions, "type": kind}
        for kind, members in _GROUPS.items()
        for name, actions in members.items()
    }
    types = {"roles": _roles(dialect), "actiongroups": groups, "tenants": {"SGS_GLOBAL_TENANT": {}}}
    later = {name for release, names in _SINCE.items() if release > dialect.release for name in names}
    return {
        kind: {name: _flags(dialect, name) | entity for name, entity in found.items() if name not in later}
        for kind, found in types.items()
    }


def _flags(dialect, name):
    flagged = name in _SIGNALS_CONFIG if dialect.confuses_built_ins else name not in _DATA_STREAMS
    return {"reserved": True, "hidden": False, **({"static": True} if flagged else {}), "description": "Built in"}


def _roles(dialect):
    kinds = ["index", "tenant"] + (["alias", "data_stream"] if dialect.flx >= 3 else [])
    everything = {f"{kind}_permissions": [{f"{kind}_patterns": ["*"], "allowed_actions": ["*"]}] for kind in kinds}
    monitor = ["SGS_CLUSTER_MONITOR", "SGS_CLUSTER_COMPOSITE_OPS"]
    kibana_user = _role(["SGS_CLUSTER_COMPOSITE_OPS"], ".kibana*", "SGS_READ")
    return {
        "SGS_ALL_ACCESS": {"cluster_permissions": ["*"], **everything},
        "SGS_OWN_INDEX": _role(["SGS_CLUSTER_COMPOSITE_OPS"], "${user_name}", "SGS_INDICES_ALL"),
        "SGS_READALL": _role(["SGS_CLUSTER_COMPOSITE_OPS_RO"], "*", "SGS_READ"),
        "SGS_READALL_AND_MONITOR": _role(["SGS_CLUSTER_MONITOR", "SGS_CLUSTER_COMPOSITE_OPS_RO"], "*", "SGS_READ"),
        "SGS_LOGSTASH": _role(monitor, "logstash-*", "SGS_CRUD"),
        "SGS_KIBANA_SERVER": _role(monitor, ".kibana*", "SGS_INDICES_ALL"),
        "SGS_KIBANA_USER": kibana_user,
        "SGS_KIBANA_USER_NO_GLOBAL_TENANT": kibana_user,
        "SGS_KIBANA_USER_NO_DEFAULT_TENANT": kibana_user,
        "SGS_KIBANA_USER_NO_MT": kibana_user,
        "SGS_MANAGE_SNAPSHOTS": _role(["SGS_MANAGE_SNAPSHOTS"], "*", "SGS_CREATE_INDEX"),
        "SGS_XP_MONITORING": _role(["cluster:monitor/xpack/info"], ".monitor*", "SGS_INDICES_ALL"),
        "SGS_XP_ALERTING": _role(["cluster:admin/xpack/watcher*"], ".watches*", "SGS_INDICES_ALL"),
        "SGS_XP_MACHINE_LEARNING": _role(["cluster:admin/xpack/ml*"], ".ml-*", "SGS_INDICES_ALL"),
    }


def _role(cluster, pattern, action):
    return {
        "cluster_permissions": cluster,
        "index_permissions": [{"index_patterns": [pattern], "allowed_actions": [action]}],
    }
