# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which list of a role the server consults for an action."""

from __future__ import annotations

import re

from .._base.patterns import matches

# Some release checks these against cluster_permissions, whatever their prefix says.
_CLUSTER_LEVEL = """
    data/write/bulk data/write/reindex data/read/mget data/read/msearch data/read/mtv data/read/scroll
    data/read/scroll/clear data/read/search/template data/read/msearch/template data/read/close_point_in_time
    data/read/async_search/submit data/read/async_search/get data/read/async_search/delete
    data/read/sql data/read/sql/translate data/read/sql/close_cursor data/read/sql/async/get
    monitor/recovery searchguard:async_search/_all_owners admin/template/get admin/index_template/get
"""
_CLUSTER_LEVEL_FAMILIES = ("indices:admin/template", "indices:admin/index_template")
_CLUSTER_ONLY_GROUPS = ("SGS_CLUSTER_ALL", "SGS_CLUSTER_MONITOR")
_PREFIX_ONLY = re.compile(r"(cluster|indices|kibana):((admin|monitor|data|data/read|data/write)|[^*?]*/|)")


def may_be_cluster_action(pattern: str) -> bool:
    if not pattern.startswith("indices:") or pattern.startswith(_CLUSTER_LEVEL_FAMILIES):
        return True
    return any(matches(pattern, f"indices:{name}") for name in _CLUSTER_LEVEL.split())


def may_be_index_action(pattern: str) -> bool:
    return not pattern.startswith(("cluster:", "kibana:")) and pattern not in _CLUSTER_ONLY_GROUPS


def may_be_tenant_action(pattern: str) -> bool:
    return not pattern.startswith("indices:")


def is_only_a_prefix(pattern: str) -> bool:
    return bool(_PREFIX_ONLY.fullmatch(pattern))
