# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The live auth tokens and login sessions that a caller may see, for the tasks that take access away."""

from __future__ import annotations

import time
from typing import Mapping

from .._base.errors import NoAnswer, Uncertain
from .._base.releases import HAS_TOKENS
from .._entities.fields import Values
from .cluster import Cluster

TOKENS = "/_searchguard/authtoken"
_INDEX = "/.searchguard_authtokens"
_SESSIONS = "/.searchguard_sessions"
_MOST_TOKENS = 10_000


def live_tokens(cluster: Cluster) -> dict[str, Values]:
    """By id. They only make for a warning, so a server that does not show them stops no task."""
    if cluster.is_empty or cluster.surely_lacks(HAS_TOKENS):
        return {}
    # The token API fails on the admin certificate, which may read the index.
    return _live(cluster, _INDEX if cluster.caller.is_admin_certificate else TOKENS, ("expires_at",))


def users_with_sessions(cluster: Cluster) -> set[str] | None:
    """FLX keeps a login session as a token, in an index that only the admin certificate may read."""
    if not cluster.caller.is_admin_certificate:
        return None
    sessions = _live(cluster, _SESSIONS, ("expires_at", "dynamic_expires_at"))
    return {str(session.get("user_name")) for session in sessions.values()}


def _live(cluster: Cluster, path: str, expiries: tuple[str, ...]) -> dict[str, Values]:
    now = int(time.time() * 1000)
    dead = [{"exists": {"field": "revoked_at"}}, *({"range": {field: {"lte": now}}} for field in expiries)]
    search = {"size": _MOST_TOKENS, "query": {"bool": {"must_not": dead}}}
    try:
        answer = cluster.client.send_once("POST", f"{path}/_search", search)
    except (NoAnswer, Uncertain):
        return {}
    return {hit["_id"]: hit["_source"] for hit in answer.body.get("hits", {}).get("hits", ())}


def may_miss_tokens(cluster: Cluster, found: Mapping[str, Values]) -> bool:
    """Whether other users may have live tokens that `live_tokens` has not shown to this caller."""
    if cluster.is_empty or cluster.caller.is_admin_certificate or cluster.surely_lacks(HAS_TOKENS):
        return False
    if any(token.get("user_name") != cluster.caller.name for token in found.values()):
        return False
    service = cluster.client.get_retrying(f"{TOKENS}/_info")
    return not (service.no_such_route or service.body.get("enabled") is False or may(cluster, "_all/search"))


def may(cluster: Cluster, action: str) -> bool | None:
    """None where the server cannot tell. For a token it looks only at the roles mapped to the owner's name."""
    name = f"cluster:admin:searchguard:authtoken/{action}"
    answer = cluster.client.get_retrying(f"/_searchguard/permission?permissions={name}")
    verdict: bool | None = (answer.body.get("permissions") or {}).get(name)
    return None if cluster.caller.token_id and not verdict else verdict
