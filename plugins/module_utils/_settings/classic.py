# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The one settings document of versions 6 and 7, sg_config."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from .._base.errors import SearchGuardError, Unloadable
from .._base.releases import V6
from .._base.type_names import CLASSIC_DOCUMENT
from .._entities.fields import Values
from .._schema.values import defaults_of, padded
from .._server.client import API
from .._server.cluster import Cluster
from .._server.readiness import is_up
from .._server.rehearsal import REHEARSAL_KEY, send_rehearsal
from .._stores.reloading import NODE_FAILED
from .document import Document
from .nested_data import nested, without_defaults
from .sg_config import lost_login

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
        arranged: Values = inner if "dynamic" in inner else {"dynamic": inner}
        # Version 6 reads a.b as b inside a.
        return nested(arranged) if self._is_version6 else arranged

    def normalised(self, content: Values) -> Values:
        normalised: Values = without_defaults(content, defaults_of(self.table))
        return normalised

    def replacement(self, settings: Values) -> Values:
        # The licence lives in this document too, and leaving it out would drop it.
        key = self.content.get("dynamic", {}).get("license")
        return {"dynamic": {"license": key, **settings["dynamic"]}} if key else settings

    def as_file(self) -> Values:
        if self._is_version6:
            return {self.root_key: self.content}
        return {"_sg_meta": {"type": "config", "config_version": 2}, CLASSIC_DOCUMENT: self.content}

    def shown(self, content: Values) -> Values:
        return super().shown(content if self._is_version6 else padded(self.table, content, self.cluster))

    def lockout(self, content: Values) -> str | None:
        return lost_login(self.cluster, self.content.get("dynamic", {}), content.get("dynamic", {}))

    def write(self, content: Values) -> None:
        self._require_route(not self._is_version6)
        answer = self.cluster.client.send_once("PUT", _PATH, content)
        self._require_route(not answer.no_such_route)
        if NODE_FAILED in answer.text:
            self._take_back(content, "a node fails on one of its settings")
        answer.expect_written("write sg_config")
        if self._has_stopped_logins():
            self._take_back(content, "none of its login methods works")

    def rehearse(self, content: Values) -> bool:
        self._require_route(self._has_route())
        return True

    def _has_route(self) -> bool:
        """Version 7 has one only with a node setting that the vendor calls unsupported."""
        if self._is_version6:
            return False
        return not send_rehearsal(self.cluster.client, "PUT", _PATH, {REHEARSAL_KEY: True}).no_such_route

    def _has_stopped_logins(self) -> bool:
        # Any other caller has the lock-out guard, and could not undo the write.
        return self.needs_logins and self.cluster.caller.is_admin_certificate and not is_up(self.cluster.client)

    def _take_back(self, content: Values, fault: str) -> None:
        """This API has no guard, so a read must show that nobody has written since."""
        if not ClassicDocument(self.cluster).holds(content):
            raise Unloadable(
                f"The new sg_config was stored, and {fault}. Somebody else has replaced it since.", changed=True
            )
        answer = self.cluster.client.send_retrying("PUT", _PATH, self.content)
        if not answer.ok:
            raise Unloadable(
                f"The new sg_config is stored, {fault}, and undoing it failed ({answer.reason}).", changed=True
            )
        raise Unloadable(f"The new sg_config was taken back, since {fault}. The node's log says more.")

    def _require_route(self, is_there: bool) -> None:
        if is_there:
            return
        setting = ", or set searchguard.unsupported.restapi.allow_sgconfig_modification: true and restart"
        raise SearchGuardError(
            "sg_config is read-only for this login. Use the admin certificate (client_cert and client_key)"
            f"{'' if self._is_version6 else setting}."
        )
