# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_server_info and sg_cache_flush."""

from __future__ import annotations

from .._base.errors import SearchGuardError
from .._base.releases import FLX, GENERATION_NAMES
from .._engine.task import Operation, Result, Task
from .._entities.kinds import BLOCK
from .._server.cluster import API, HEALTH, Cluster
from .._tokens.api import TOKENS
from .license import installed_license


def _server_info(task: Task) -> Result:
    task.may_be_empty = True
    cluster = task.cluster
    client, caller = cluster.client, cluster.caller
    # Empty for a caller who may not monitor the cluster.
    root = client.get_retrying("/").body
    has_tokens = not cluster.is_empty and not client.get_retrying(f"{TOKENS}/_info").no_such_route
    return {
        "url": client.address,
        "generation": GENERATION_NAMES[cluster.generation],
        "version": cluster.version,
        "elasticsearch_version": root.get("version", {}).get("number"),
        "cluster_name": cluster.name,
        "cluster_uuid": root.get("cluster_uuid"),
        "health": client.get_retrying(HEALTH, may_be_empty=cluster.is_empty).body.get("status"),
        "license": installed_license(cluster),
        "caller": {
            "name": caller.name,
            "backend_roles": sorted(caller.backend_roles),
            "roles": sorted(caller.roles),
            "admin_certificate": caller.is_admin_certificate,
        },
        "api_access": _has_api_access(cluster),
        "features": {
            "management_api": cluster.has_management_api,
            "blocks": _has_blocks(cluster),
            "auth_tokens": has_tokens,
        },
    }


def _has_api_access(cluster: Cluster) -> bool:
    if cluster.has_config_api or not cluster.has_management_api:
        return cluster.has_config_api
    # permissionsinfo looks at mapped roles only, which misjudges the admin certificate and tokens.
    if cluster.caller.is_admin_certificate or cluster.caller.token_id:
        return cluster.client.get_retrying(f"{API}/rolesmapping").ok
    return bool(cluster.client.get_retrying(f"{API}/permissionsinfo").body.get("has_api_access"))


def _has_blocks(cluster: Cluster) -> bool:
    if cluster.is_unsure_of(BLOCK.span):
        return not cluster.client.get_retrying(f"{API}/{BLOCK.api_name}").no_such_route
    return cluster.surely_has(BLOCK.span)


def _flush_cache(task: Task) -> Result:
    cluster = task.cluster
    is_community_flx = cluster.generation == FLX and not cluster.has_management_api
    if not is_community_flx:
        cluster.require_management_api()
    if task.check_mode:
        if not is_community_flx and not _has_api_access(cluster):
            cluster.client.get_retrying(f"{API}/rolesmapping").expect_ok("flush the cache")
        return {"changed": True}
    answer = cluster.client.send_retrying("DELETE", "/_searchguard/authc/cache" if is_community_flx else f"{API}/cache")
    if answer.no_such_route:
        raise SearchGuardError("The Community edition can flush its cache from FLX 1.2 on. Any write empties it too.")
    answer.expect_ok("flush the cache")
    return {"changed": True}


SERVER_INFO = Operation(_server_info)
CACHE_FLUSH = Operation(_flush_cache)
