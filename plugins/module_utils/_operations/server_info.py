# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_server_info: what the server is and who the caller is."""

from __future__ import annotations

from .._ansible.task import Operation, Result, Task
from .._base.releases import GENERATION_NAMES
from .._entities.kinds import BLOCK
from .._server.client import API
from .._server.cluster import Cluster
from .._server.live_tokens import TOKENS
from .._server.login_advice import client_chain
from .._server.readiness import HEALTH, MayBeEmpty


def _server_info(task: Task) -> Result:
    task.may_be_empty = MayBeEmpty.ANYWHERE if task.params["accept_empty"] else MayBeEmpty.ON_FLX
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
        "health": client.get_retrying(HEALTH, may_be_empty=cluster.caller.is_admin_certificate).body.get("status"),
        "license": cluster.license(),
        "caller": {
            "name": caller.name,
            "backend_roles": sorted(caller.backend_roles),
            "roles": sorted(caller.roles),
            "admin_certificate": caller.is_admin_certificate,
        },
        "certificates": {
            "node": client.node_certificate and client.node_certificate.facts(),
            "client": next((certificate.facts() for certificate in client_chain(client.connection.tls)), None),
        },
        "api_access": cluster.has_api_access(),
        "features": {
            "management_api": cluster.has_management_api,
            "blocks": _has_blocks(cluster),
            "auth_tokens": has_tokens,
        },
    }


def _has_blocks(cluster: Cluster) -> bool:
    if cluster.is_unsure_of(BLOCK.span) and cluster.is_empty:
        # Only its API could tell, and a release without a number is a recent one.
        return True
    if cluster.is_unsure_of(BLOCK.span):
        return not cluster.client.get_retrying(f"{API}/{BLOCK.api_name}").no_such_route
    return cluster.surely_has(BLOCK.span)


SERVER_INFO = Operation(_server_info, {"accept_empty": {"type": "bool", "default": False}})
