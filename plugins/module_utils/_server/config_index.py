# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Search Guard's own index on versions 6 and 7: one document for each type, which only the admin certificate sees.

The server checks nothing that is written here, and goes on with the old configuration until it is told to reload. So
each write carries a mark until the reload is confirmed, and any later run can finish it.
"""

from __future__ import annotations

import base64
import json
import re
import time
from dataclasses import dataclass, field
from typing import Any

from .._base.errors import Conflict, SearchGuardError
from .._base.type_names import CONFIG, META
from .answer import Answer
from .client import API, Client, plugin_version, segment

# The compliance log takes the field that comes first in a Java HashMap for the content. This one comes last.
MARK_FIELD = "sgops_in_flight"
# The values of the mark: a cluster's first configuration, and any other write.
FIRST, LATER = "first", "later"
_DOCUMENTS = (CONFIG, "internalusers", "roles", "rolesmapping", "actiongroups", "tenants", "blocks")
_NODES_INDEX_IS_MISSING = "Search Guard index not initialized"
_MAPPING_FAULT = re.compile("strict_dynamic_mapping|mapper_parsing|immense term|routing_missing")
_SHARD_SECONDS = 10


@dataclass
class IndexedDocument:
    # None when there is no such document.
    content: dict[str, Any] | None = field(repr=False)
    # The query that lets a write through only while the document is still this one.
    guard: str
    mark: str | None = None


@dataclass
class IndexMemory:
    """What a task knows about the index, from one round to the next."""

    is_in_use: bool = False
    # By document: the content that this task wrote, and what was there before its first write.
    written: dict[str, tuple[dict[str, Any], dict[str, Any]]] = field(default_factory=dict, repr=False)


class ConfigIndex:
    """Keeps what it has read and written."""

    def __init__(self, client: Client, is_version6: bool, memory: IndexMemory | None = None, name: str = "") -> None:
        self._client = client
        self._is_version6 = is_version6
        self._memory = memory or IndexMemory()
        self._name = name or client.connection.config_index
        self._path = f"/{segment(self._name)}"
        self._documents: dict[str, IndexedDocument] = {}

    def read(self, name: str) -> IndexedDocument:
        """Raises for an index that the node does not run on."""
        document = self.peek(name)
        if document.content is not None and not self._memory.is_in_use:
            if self._is_in_use() is False:
                raise SearchGuardError(
                    f"{self.wrong_name()} Then delete '{self._name}': Search Guard does not protect it, so whoever may "
                    "read all indices can read the password hashes in it."
                )
            self._memory.is_in_use = True
        return document

    def peek(self, name: str) -> IndexedDocument:
        """Not to be trusted."""
        if name not in self._documents:
            answer = self._client.get_retrying(self._path_of(name))
            source = answer.body.get("_source") or {}
            if source.get(name):
                content = json.loads(base64.b64decode(source[name])) or {}
                self._documents[name] = IndexedDocument(content, self._guard(answer.body), source.get(MARK_FIELD))
            else:
                self._documents[name] = IndexedDocument(None, "op_type=create")
        return self._documents[name]

    def is_marked(self, name: str) -> bool:
        if name in self._documents:
            return bool(self._documents[name].mark)
        answer = self._client.get_retrying(f"{self._path_of(name)}?_source={MARK_FIELD}")
        return MARK_FIELD in (answer.body.get("_source") or {})

    def forget(self, name: str) -> None:
        self._documents.pop(name, None)

    def is_writable(self, name: str) -> bool:
        content = self.read(name).content
        if content is not None and not self._is_version6 and META not in content:
            raise unmigrated()
        return content is not None

    def create(self) -> None:
        """For a cluster without a configuration. It leaves no new index behind that the node cannot or will not use."""
        if self._memory.is_in_use and self.trouble() is None:
            return
        answer = self._client.send_retrying("PUT", f"{self._path}?timeout={_SHARD_SECONDS}s", self._definition())
        is_new = "resource_already_exists" not in answer.text
        if is_new:
            answer.expect_ok("create Search Guard's index, which an index template may be the cause of")
        fault = self.trouble() or (self.wrong_name() if self._is_in_use(is_new) is False else None)
        if fault and is_new:
            self._client.send_retrying("DELETE", self._path)
        if fault:
            raise SearchGuardError(fault)
        self._memory.is_in_use = True

    def store(self, name: str, entries: dict[str, Any], mark: str | None) -> None:
        old = self.read(name)
        meta = {} if self._is_version6 else {META: {"type": name, "config_version": 2}}
        content = {**meta, **entries}
        # The server takes the first field for the content.
        source = {name: base64.b64encode(json.dumps(content, separators=(",", ":")).encode()).decode()}
        if mark:
            source[MARK_FIELD] = mark
        if content != old.content:
            self._memory.written[name] = content, self.undo_of(name) or old.content or meta
        self.forget(name)
        answer = self._client.send_once("PUT", f"{self._path_of(name)}?refresh=true&{old.guard}", source)
        if answer.status == 409:
            raise Conflict(f"Somebody else keeps changing the {name} in Search Guard's index.")
        if answer.status == 400 and _MAPPING_FAULT.search(answer.text):
            raise SearchGuardError(
                f"The index '{self._name}' has a mapping from an index template, under which it takes no {name} "
                "document. If the cluster has never had a configuration, delete that index and run again."
            )
        answer.expect_written(f"write the {name} to Search Guard's index")
        self._documents[name] = IndexedDocument(content, self._guard(answer.body), mark)

    def undo_of(self, name: str) -> dict[str, Any] | None:
        """The content before this task's write. None unless the document still is what this task wrote."""
        written, previous = self._memory.written.get(name, (None, None))
        return previous if written is not None and written == self.read(name).content else None

    def trouble(self) -> str | None:
        """Why the index, if it is there, cannot be read or written."""
        primary = {"index": self._name, "shard": 0, "primary": True}
        shard = self._client.send_retrying("GET", "/_cluster/allocation/explain", primary).body
        if shard.get("current_state") != "unassigned":
            return None
        deciders = (one for node in shard.get("node_allocation_decisions", ()) for one in node.get("deciders", ()))
        reason = next((one.get("explanation") for one in deciders), None) or shard.get("allocate_explanation")
        return f"Elasticsearch puts the shard of the index '{self._name}' on no node: {reason}. Change that first."

    def is_another_in_use(self) -> bool:
        """For a node that is not running, and where this index holds nothing."""
        answer = self._ask_the_node()
        is_there = self._client.get_retrying(f"{self._path}/_settings").ok
        return answer.status == 500 and _NODES_INDEX_IS_MISSING not in answer.text and not is_there

    def wrong_name(self) -> str:
        return (
            f"The node does not run on the index '{self._name}'. Set config_index to the value of "
            "searchguard.config_index_name in its elasticsearch.yml."
        )

    def unreadable(self, purpose: str) -> SearchGuardError:
        return SearchGuardError(
            f"{purpose} needs Search Guard's own index, and '{self._client.connection.config_index}' does not hold its "
            "configuration. Set config_index."
        )

    def _is_in_use(self, is_new: bool = False) -> bool | None:
        """No node names its index. But its API reads that for each request, and Elasticsearch counts the reads."""
        before = self._reads("total")
        answer = self._ask_the_node()
        if _NODES_INDEX_IS_MISSING in answer.text:
            return False
        if answer.no_such_route and is_new and not self._is_version6:
            return self._is_polled()
        if self._is_version6 and not answer.no_such_route:
            # Its API answers from a cache, so it takes a reload to tell two such indices apart.
            if not self._has_look_alike():
                return True
            answer = self._client.send_retrying("DELETE", f"{API}/cache")
        after = self._reads("*") if answer.status in (200, 404) else None
        # A count starts anew when a shard moves.
        return None if before is None or after is None or after < before else after > before

    def _has_look_alike(self) -> bool:
        indices = self._client.get_retrying("/_all/_mapping/sg/field/internalusers").body
        return any(name != self._name and one.get("mappings") for name, one in indices.items() if isinstance(one, dict))

    def _is_polled(self) -> bool:
        """The Community edition has no API. Version 7 looks into its index every few seconds until it has started."""
        deadline = time.monotonic() + _SHARD_SECONDS
        while self._reads("total") == 0 and time.monotonic() < deadline:
            time.sleep(0.2)
        return self._reads("total") != 0

    def _reads(self, field_name: str) -> int | None:
        """Two readings need different paths, since the items of a loop share the answers to equal ones."""
        body = self._client.get_retrying(f"{self._path}/_stats/get?filter_path=_all.total.get.{field_name}").body
        count: int | None = body.get("_all", {}).get("total", {}).get("get", {}).get("total")
        return count

    def _ask_the_node(self) -> Answer:
        # A node takes 10 s to give up on a document that it cannot read.
        return self._client.ask_once(f"{API}/actiongroups/{META}_none", extra_seconds=10)

    def _definition(self) -> dict[str, Any]:
        """Each part overrides what an index template for * may set."""
        fields = {name: {"type": "text", "index": False} for name in (*_DOCUMENTS, MARK_FIELD)}
        mapping = {"dynamic": True, "_source": {"enabled": True}, "_routing": {"required": False}, "properties": fields}
        settings = {"number_of_shards": 1, "auto_expand_replicas": "0-all"}
        return {"settings": {"index": settings}, "mappings": {"sg": mapping} if self._is_version6 else mapping}

    def _path_of(self, name: str) -> str:
        return f"{self._path}/{'sg' if self._is_version6 else '_doc'}/{name}"

    def _guard(self, answer: dict[str, Any]) -> str:
        if self._is_version6:
            return f"version={answer['_version']}"
        return f"if_seq_no={answer['_seq_no']}&if_primary_term={answer['_primary_term']}"


def open_index(client: Client, name: str = "") -> ConfigIndex:
    """For a cluster that is not running, and so tells its generation only by its plugin."""
    return ConfigIndex(client, (plugin_version(client) or "").startswith("6."), name=name)


def unmigrated() -> SearchGuardError:
    return SearchGuardError(
        "This Search Guard 7 still runs on the configuration of version 6, which it can neither show truly nor change. "
        "Migrate it first, with: sgadmin.sh -migrate FOLDER"
    )
