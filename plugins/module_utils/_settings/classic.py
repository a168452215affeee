# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The one settings document of versions 6 and 7, sg_config."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Iterator

from .._base.errors import SearchGuardError
from .._base.releases import V6
from .._entities.fields import Values
from .._server.cluster import API, Cluster
from .._server.readiness import is_up
from .._server.rehearsal import REHEARSAL_KEY, send_rehearsal
from .document import CLASSIC_DOCUMENT, Document
from .nested_data import without_defaults
from .sg_config import DEFAULTS, VERSION_6_DEFAULTS, lost_login, misspellings

_PATH = f"{API}/sg_config/sg_config"


class ClassicDocument(Document):
    """Only ever read and PUT. A PATCH of sg_config turns every disabled login method on."""

    def __init__(self, cluster: Cluster) -> None:
        super().__init__(cluster, CLASSIC_DOCUMENT)
        self._is_version6 = cluster.generation == V6
        self.root_key = "searchguard" if self._is_version6 else CLASSIC_DOCUMENT

    @cached_property
    def content(self) -> Values:
        body = self.cluster.client.get_retrying(f"{API}/sgconfig").expect_ok("read sg_config")
        content: Values = body.get(self.root_key) or {}
        return content

    def arranged(self, settings: Values) -> Values:
        inner: Any = settings.get(CLASSIC_DOCUMENT) or settings.get("searchguard") or settings
        if not isinstance(inner, dict) or not isinstance(inner.get("dynamic", {}), dict):
            raise SearchGuardError("settings must be the mapping under 'dynamic' in sg_config.yml.")
        return inner if "dynamic" in inner else {"dynamic": inner}

    def essence(self, content: Values) -> Values:
        essence: Values = without_defaults(content, {"dynamic": VERSION_6_DEFAULTS if self._is_version6 else DEFAULTS})
        return essence

    def replacement(self, settings: Values) -> Values:
        # The licence lives in this document too, and leaving it out would drop it.
        key = self.content.get("dynamic", {}).get("license")
        return {"dynamic": {"license": key, **settings["dynamic"]}} if key else settings

    def as_file(self) -> Values:
        if self._is_version6:
            return {self.root_key: self.content}
        return {"_sg_meta": {"type": "config", "config_version": 2}, CLASSIC_DOCUMENT: self.content}

    def doubts(self, content: Values) -> Iterator[str]:
        return misspellings(content, self.content)

    def has_stopped_logins(self) -> bool:
        # Any other caller has the lock-out guard, and could not undo the write.
        return self.cluster.caller.is_admin_certificate and not is_up(self.cluster.client)

    def lockout(self, content: Values) -> str | None:
        return lost_login(self.cluster, self.content.get("dynamic", {}), content.get("dynamic", {}))

    def write(self, content: Values) -> None:
        self._require_route(not self._is_version6)
        answer = self.cluster.client.send_once("PUT", _PATH, content)
        self._require_route(not answer.no_such_route)
        answer.expect_written("write sg_config")

    def rehearse(self, content: Values) -> bool:
        self._require_route(self.has_route())
        return True

    def has_route(self) -> bool:
        """Version 7 has one only with a node setting that the vendor calls unsupported."""
        if self._is_version6:
            return False
        return not send_rehearsal(self.cluster.client, "PUT", _PATH, {REHEARSAL_KEY: True}).no_such_route

    def _require_route(self, is_there: bool) -> None:
        if is_there:
            return
        setting = ", or set searchguard.unsupported.restapi.allow_sgconfig_modification: true and restart"
        raise SearchGuardError(
            "sg_config is read-only for this login. Use the admin certificate (client_cert and client_key)"
            f"{'' if self._is_version6 else setting}."
        )
