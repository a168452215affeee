# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What read, write, delete and manage stand for, and where the server looks for an action."""

from __future__ import annotations

from typing import NamedTuple

from .._base.releases import Release
from .._entities.actions import CLUSTER_LEVEL
from .._patterns.patterns import pattern_of
from .configuration import Configuration

READ, WRITE, DELETE, MANAGE = VERBS = ("read", "write", "delete", "manage")
TENANT_VERBS = (READ, WRITE)

_READS, _WRITES, _ADMIN = "indices:data/read/", "indices:data/write/", "indices:admin/"
BULK, MGET, MTV = PREREQUISITES = (f"{_WRITES}bulk", f"{_READS}mget", f"{_READS}mtv")

# The actions that go without saying when a review has reported a verb.
FAMILIES = {
    READ: pattern_of(r"/indices:(data/read|admin/(mappings/fields/get|resolve/|analyze|shards/search_shards)).*/"),
    WRITE: pattern_of(r"/indices:(data/write|admin/mapping/(auto_)?put).*/"),
    DELETE: pattern_of(r"/indices:data/write/(delete|bulk).*/"),
    MANAGE: pattern_of(r"/indices:(admin|monitor)/.*/"),
}

INDEX_ACTION = pattern_of(r"/indices:(data/read|data/write|admin|monitor)/[a-z][\w/\[\]]*/")
TENANT_ACTION = pattern_of(r"/cluster:admin:searchguard:tenant:[a-z][\w/:]*/")
CLUSTER_ACTION = pattern_of(r"/cluster:(?!admin:searchguard:tenant:)(admin|monitor)[/:][a-z][\w/:.\[\]-]*/")
# The last step of these is open, since Elasticsearch adds actions with each release.
KNOWN_INDEX_ACTION = pattern_of(
    r"/indices:(data/read/(search|get|mget|msearch|mtv|tv|explain|field_caps|suggest|scroll|eql|esql|sql|async_search"
    r"|open_point_in_time|close_point_in_time|rank_eval|knn|terms_enum|xpack)"
    r"|data/write/(index|update|delete|bulk|reindex)"
    r"|admin/(aliases|analyze|auto_create|block|cache|close|create|data_stream|delete|exists|flush|forcemerge|freeze"
    r"|get|ilm|index_template|mapping|mappings|open|refresh|resize|resolve|rollover|settings|shards|shrink"
    r"|synced_flush|template|types|upgrade|validate|xpack)"
    r"|monitor/(data_stream|recovery|segments|settings|shard_stores|stats|upgrade))([/\[].*)?/"
)


class Way(NamedTuple):
    """All that one sort of request needs."""

    on_index: tuple[str, ...]
    on_cluster: str | None = None
    # The server refuses it where DLS, FLS or masking is in force.
    needs_full_view: bool = False


def ways_by_verb(configuration: Configuration) -> dict[str, list[Way]]:
    """Any one way is enough."""
    shard_bulk = f"{BULK}[s]"
    writes = ("index", "update") if configuration.generation.checks_updates else ("index",)
    # A request that is cut down to the permitted indices needs its own action on them too.
    is_reduced = configuration.switches.reduces_requests
    return {
        READ: [
            *(Way((_READS + name,)) for name in ("search", "get", "explain", "tv")),
            *(Way((f"{name}[shard]", name) if is_reduced else (f"{name}[shard]",), name) for name in (MGET, MTV)),
        ],
        WRITE: [Way((_WRITES + name, shard_bulk), BULK, needs_full_view=name == "update") for name in writes],
        DELETE: [Way((f"{_WRITES}delete", shard_bulk), BULK)],
        MANAGE: [Way((_ADMIN + name,)) for name in ("settings/update", "delete", "close", "open", "aliases")],
    }


def cluster_level_actions(release: Release) -> list[str]:
    """The actions named indices:… that this release looks for among the cluster permissions."""
    return [name for name, span in CLUSTER_LEVEL.items() if span.since <= release]
