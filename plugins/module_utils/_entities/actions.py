# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which list of a role the server consults for an action."""

from __future__ import annotations

import difflib
import re

from .._base.patterns import matches
from .._base.releases import ALWAYS, SINCE_FLX, SINCE_FLX_3, V7, Span

MANAGEMENT_API = "cluster:admin:searchguard:configrestapi"
# From these releases on, they are checked against cluster_permissions, whatever their prefix says.
_CLUSTER_LEVEL = {
    ALWAYS: """
        data/write/bulk data/write/reindex data/read/mget data/read/msearch data/read/mtv data/read/scroll
        data/read/scroll/clear admin/template/get admin/template/put admin/template/delete
    """,
    Span((V7, 39)): """
        data/read/search/template data/read/msearch/template data/read/async_search/submit data/read/async_search/get
        data/read/async_search/delete data/read/sql data/read/sql/translate data/read/sql/close_cursor
        admin/index_template/get admin/index_template/put admin/index_template/delete
    """,
    SINCE_FLX: "monitor/recovery searchguard:async_search/_all_owners",
    SINCE_FLX_3: "data/read/close_point_in_time data/read/sql/async/get",
}
CLUSTER_LEVEL = {f"indices:{name}": span for span, names in _CLUSTER_LEVEL.items() for name in names.split()}
_CLUSTER_LEVEL_FAMILIES = ("indices:admin/template", "indices:admin/index_template")
_ON_AN_INDEX = [
    "data/read/search",
    "data/read/get",
    "data/write/index",
    "data/write/update",
    "data/write/delete",
    "admin/create",
    "admin/delete",
]
_CLUSTER_ONLY_GROUPS = ("SGS_CLUSTER_ALL", "SGS_CLUSTER_MONITOR")
_INDEX_GROUP = re.compile(r"(SGS_)?(READ|WRITE|CRUD|SEARCH|GET|INDEX|DELETE|MANAGE|DATA_ACCESS|INDICES_\w+)")
_STARTS = ("admin", "monitor", "data")
_PREFIX_ONLY = re.compile(r"(cluster|indices|kibana):((admin|monitor|data|data/read|data/write)|[^*?]*/|)")


def may_be_cluster_action(pattern: str) -> bool:
    if not pattern.startswith("indices:") or pattern.startswith(_CLUSTER_LEVEL_FAMILIES):
        return True
    return any(matches(pattern, name) for name in CLUSTER_LEVEL)


def is_aimed_at_indices(pattern: str) -> bool:
    """Such as indices:data/write/*, although that matches a few actions of the cluster too."""
    return pattern.startswith("indices:") and any(matches(pattern, f"indices:{name}") for name in _ON_AN_INDEX)


def may_be_index_action(pattern: str) -> bool:
    return not pattern.startswith(("cluster:", "kibana:")) and pattern not in _CLUSTER_ONLY_GROUPS


def may_be_tenant_action(pattern: str) -> bool:
    return not pattern.startswith("indices:")


def is_index_group(name: str) -> bool:
    return bool(_INDEX_GROUP.fullmatch(name))


def has_unknown_start(pattern: str) -> bool:
    """Only a near miss counts, since a plugin may bring actions of any name."""
    start = re.match(r"(cluster|indices):([a-z]+)/", pattern)
    return bool(start and start[2] not in _STARTS and difflib.get_close_matches(start[2], _STARTS, cutoff=0.7))


def is_only_a_prefix(pattern: str) -> bool:
    return bool(_PREFIX_ONLY.fullmatch(pattern))


def covers_management_api(member: str) -> bool:
    """Whether an exclusion looks as if it closed that API."""
    return member in ("SGS_CLUSTER_ALL", "SGS_UNLIMITED") or bool(matches(member, MANAGEMENT_API))
