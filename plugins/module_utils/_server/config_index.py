# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Search Guard's own index on versions 6 and 7: one document for each type, which only the admin certificate sees.

The server checks nothing that is written here, and goes on with the old configuration until it is told to reload. So
each write carries a mark and the old content until the reload is confirmed, and any later run can finish or undo it.
"""

from __future__ import annotations

import base64
import json
import zlib
from dataclasses import dataclass, field
from typing import Any

from .._base.errors import Conflict, SearchGuardError
from .client import Client, segment

CONFIG = "config"
META = "_sg_meta"
# The compliance log takes the field that comes first in a Java HashMap for the content. These two come last.
MARK_FIELD, PREVIOUS_FIELD = "sgops_in_flight", "sgops_previous_content"
# The values of the mark: a cluster's first configuration, and any other write.
FIRST, LATER = "first", "later"


@dataclass
class IndexedDocument:
    # None when there is no such document.
    content: dict[str, Any] | None = field(repr=False)
    # The query that lets a write through only while the document is still this one.
    guard: str
    mark: str | None = None
    packed_previous: str | None = field(default=None, repr=False)

    @property
    def previous(self) -> dict[str, Any] | None:
        return json.loads(zlib.decompress(base64.b64decode(self.packed_previous))) if self.packed_previous else None


class ConfigIndex:
    """Keeps what it has read and written."""

    def __init__(self, client: Client, is_version6: bool) -> None:
        self._client = client
        self._is_version6 = is_version6
        self._path = f"/{segment(client.connection.config_index)}"
        self._documents: dict[str, IndexedDocument] = {}

    def read(self, name: str) -> IndexedDocument:
        if name not in self._documents:
            answer = self._client.get_retrying(self._path_of(name))
            source = answer.body.get("_source") or {}
            if source.get(name):
                content = json.loads(base64.b64decode(source[name])) or {}
                document = IndexedDocument(
                    content, self._guard(answer.body), source.get(MARK_FIELD), source.get(PREVIOUS_FIELD)
                )
            else:
                document = IndexedDocument(None, "op_type=create")
            self._documents[name] = document
        return self._documents[name]

    def is_marked(self, name: str) -> bool:
        if name in self._documents:
            return bool(self._documents[name].mark)
        answer = self._client.get_retrying(f"{self._path_of(name)}?_source={MARK_FIELD}")
        return MARK_FIELD in (answer.body.get("_source") or {})

    def forget(self, name: str) -> None:
        self._documents.pop(name, None)

    def is_writable(self, name: str) -> bool:
        """A version 7 that still runs on the documents of version 6 reads them in that form."""
        content = self.read(name).content
        return content is not None and (self._is_version6 or META in content)

    def create(self) -> None:
        settings = {"index": {"number_of_shards": 1, "auto_expand_replicas": "0-all"}}
        answer = self._client.send_retrying("PUT", self._path, {"settings": settings})
        if "resource_already_exists" not in answer.text:
            answer.expect_ok("create Search Guard's index")

    def store(self, name: str, entries: dict[str, Any], mark: str | None, undoable: bool = False) -> None:
        old = self.read(name)
        meta = {} if self._is_version6 else {META: {"type": name, "config_version": 2}}
        content = {**meta, **entries}
        # The server takes the first field for the content.
        source = {name: base64.b64encode(_as_bytes(content)).decode()}
        if mark:
            source[MARK_FIELD] = mark
        if undoable:
            source[PREVIOUS_FIELD] = base64.b64encode(zlib.compress(_as_bytes(old.content or meta), 1)).decode()
        self.forget(name)
        answer = self._client.send_once("PUT", f"{self._path_of(name)}?refresh=true&{old.guard}", source)
        if answer.status == 409:
            raise Conflict(f"Somebody else keeps changing the {name} in Search Guard's index.")
        answer.expect_written(f"write the {name} to Search Guard's index")
        self._documents[name] = IndexedDocument(content, self._guard(answer.body), mark, source.get(PREVIOUS_FIELD))

    def unreadable(self, purpose: str) -> SearchGuardError:
        return SearchGuardError(
            f"{purpose} needs Search Guard's own index, and '{self._client.connection.config_index}' does not hold its "
            "configuration. Set config_index. After an upgrade from version 6, migrate the configuration first."
        )

    def _path_of(self, name: str) -> str:
        return f"{self._path}/{'sg' if self._is_version6 else '_doc'}/{name}"

    def _guard(self, answer: dict[str, Any]) -> str:
        if self._is_version6:
            return f"version={answer['_version']}"
        return f"if_seq_no={answer['_seq_no']}&if_primary_term={answer['_primary_term']}"


def _as_bytes(content: dict[str, Any]) -> bytes:
    return json.dumps(content, separators=(",", ":")).encode()
