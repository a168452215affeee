# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_cache_flush: empties the login caches."""

from __future__ import annotations

from .._ansible.task import Operation, Result, Task
from .._base.errors import SearchGuardError
from .._base.releases import FLX
from .._server.client import API


def _flush_cache(task: Task) -> Result:
    cluster = task.cluster
    is_community_flx = cluster.generation == FLX and not cluster.has_management_api
    if not is_community_flx:
        cluster.require_management_api()
    if task.check_mode:
        if not is_community_flx and not cluster.has_api_access():
            cluster.client.get_retrying(f"{API}/rolesmapping").expect_ok("flush the cache")
        return {"changed": True}
    answer = cluster.client.send_retrying("DELETE", "/_searchguard/authc/cache" if is_community_flx else f"{API}/cache")
    if answer.no_such_route:
        raise SearchGuardError("The Community edition can flush its cache from FLX 1.2 on. Any write empties it too.")
    answer.expect_ok("flush the cache")
    return {"changed": True}


CACHE_FLUSH = Operation(_flush_cache)
