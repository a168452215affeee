"""The endpoints that describe the cluster or the caller, and those that flush caches."""

from tests.support.standin.callers import Caller
from tests.support.standin.cluster import ENTITY_TYPES
from tests.support.standin.wire import Reply, api, null_pointer

_ENDPOINTS = (*ENTITY_TYPES, "authtoken", "cache", "license", "permissionsinfo", "sgconfig", "systeminfo")
_METHODS = ["GET", "POST", "PUT", "DELETE", "OPTIONS", "HEAD", "PATCH", "TRACE", "CONNECT"]


def health(cluster, request):
    mode = request.query.get("mode", "strict")
    if mode == "strict" and not cluster.initialised:
        return Reply(503, {"message": "Not initialized", "mode": mode, "status": "DOWN"})
    return Reply(200, {"message": None, "mode": mode, "status": "UP"})


def authinfo(cluster, request):
    if not cluster.flx and not cluster.initialised:
        return Reply(500, {"error": "java.lang.NullPointerException"})
    caller = _as_logged_in(cluster, request.caller)
    attributes = [] if cluster.flx else [f"attr.internal.{name}" for name in caller.attributes]
    answer = {
        "user": str(caller),
        "user_name": caller.name,
        "user_requested_tenant": None,
        "remote_address": caller.address and f"{caller.address}:{request.address[1]}",
        "backend_roles": caller.backend_roles,
        "attribute_names": [],
        "sg_roles": caller.roles,
        "sg_tenants": caller.tenants,
        "principal": request.certificate and f"CN={request.certificate}",
        "peer_certificates": "2" if request.certificate else "0",
    }
    if cluster.flx < 4:
        answer["custom_attribute_names"] = attributes
    if cluster.flx >= 3 and not cluster.active.get("frontend_multi_tenancy", {}).get("enabled"):
        answer["sg_tenants"] = {}
    return Reply(200, answer | ({"cluster_name": cluster.name} if cluster.flx else {"sso_logout_url": None}))


def permissions_info(cluster, request):
    caller = _as_logged_in(cluster, request.caller)
    access = "SGS_ALL_ACCESS" in caller.roles
    disabled = {} if access else dict.fromkeys(map(str.upper, _ENDPOINTS), _METHODS)
    return Reply(
        200, {"user": str(caller), "user_name": caller.name, "has_api_access": access, "disabled_endpoints": disabled}
    )


def permission(cluster, request):
    if request.caller.is_admin_certificate:
        raise null_pointer()  # it has no remote address
    caller = _as_logged_in(cluster, request.caller)
    asked = filter(None, request.query.get("permissions", "").split(","))
    return Reply(200, {"permissions": {action: caller.may(action) for action in asked}})


def components(cluster, request):
    """Only the part that tells the version of each loaded document."""
    request.caller.require("cluster:admin/searchguard/components/state")
    parts = [{"name": kind, "config": {"version": str(one.version)}} for kind, one in cluster.documents.items()]
    return Reply(200, {"components": [{"name": "config_repository", "parts": parts}]})


def _as_logged_in(cluster, caller):
    """These endpoints see neither a token's roles nor its limits: only what is mapped to the owner's name."""
    if not caller.token:
        return caller
    via = "/sg_auth_token" if cluster.flx else "sg_auth_token/sg_auth_token"
    return Caller(caller.name, via, cluster.active, caller.address, token=caller.token)


def root(cluster, request):
    request.caller.require("cluster:monitor/main")
    version = {"number": cluster.dialect.elasticsearch}
    return Reply(200, {"name": "node", "cluster_name": cluster.name, "cluster_uuid": cluster.uuid, "version": version})


def cluster_health(cluster, request):
    request.caller.require("cluster:monitor/health")
    return Reply(200, {"cluster_name": cluster.name, "status": "green", "number_of_nodes": 1})


def cluster_state(cluster, request):
    request.caller.require("cluster:monitor/state")
    return Reply(200, {"cluster_name": cluster.name, "cluster_uuid": cluster.uuid, "version": 1})


def index_metadata(cluster, request):
    """The stand-in has no indices, so the filtered answer is empty."""
    request.caller.require("cluster:monitor/state")
    return Reply(200, {})


def plugins(cluster, request):
    request.caller.require("cluster:monitor/nodes/info")
    dialect = cluster.dialect
    plugin = {"name": dialect.plugin, "version": dialect.version, "elasticsearch_version": dialect.elasticsearch}
    node = {"name": "node", "version": dialect.elasticsearch, "plugins": [plugin], "modules": []}
    return Reply(200, {"cluster_name": cluster.name, "nodes": {cluster.uuid: node}})


def flush_cache(cluster, request):
    cluster.reload()
    return api(200, "Cache flushed successfully.")


def flush_login_cache(cluster, request):
    request.caller.require("cluster:admin:searchguard:cache/delete")
    return Reply(200, {"successful_nodes": 1, "failed_nodes": 0})
