# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The one settings document of versions 6 and 7, sg_config."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from .._base.errors import SearchGuardError
from .._base.releases import V6
from .._entities.fields import Values
from .._server.answer import Answer
from .._server.cluster import API
from .._server.rehearsal import REHEARSAL_KEY, send_rehearsal
from .document import CLASSIC_DOCUMENT, Document
from .nested_data import without_defaults
from .sg_config import DEFAULTS, lost_login


class ClassicDocument(Document):
    """Only ever read and PUT. A PATCH of sg_config turns every disabled login method on."""

    @cached_property
    def content(self) -> Values:
        is_version6 = self.cluster.generation == V6
        body = self.cluster.client.get_retrying(f"{API}/sgconfig").expect_ok("read sg_config")
        content: Values = body.get("searchguard" if is_version6 else CLASSIC_DOCUMENT) or {}
        return content

    def arranged(self, settings: Values) -> Values:
        inner: Any = settings.get(CLASSIC_DOCUMENT) or settings.get("searchguard") or settings
        if not isinstance(inner, dict) or not isinstance(inner.get("dynamic", {}), dict):
            raise SearchGuardError("settings must be the mapping under 'dynamic' in sg_config.yml.")
        return inner if "dynamic" in inner else {"dynamic": inner}

    def essence(self, content: Values) -> Values:
        essence: Values = without_defaults(content, {"dynamic": DEFAULTS})
        return essence

    def replacement(self, settings: Values) -> Values:
        # The licence lives in this document too, and leaving it out would drop it.
        key = self.content.get("dynamic", {}).get("license")
        return {"dynamic": {"license": key, **settings["dynamic"]}} if key else settings

    def as_file(self) -> Values:
        if self.cluster.generation == V6:
            return {"searchguard": self.content}
        return {"_sg_meta": {"type": "config", "config_version": 2}, CLASSIC_DOCUMENT: self.content}

    def lockout(self, content: Values) -> str | None:
        return lost_login(self.cluster, self.content.get("dynamic", {}), content.get("dynamic", {}))

    def write(self, content: Values) -> None:
        answer = self.cluster.client.send_once("PUT", self._writable_path(), content)
        self._refuse_if_locked(answer)
        answer.expect_written("write sg_config")

    def rehearse(self, content: Values) -> bool:
        body = {**self.content, REHEARSAL_KEY: True}
        self._refuse_if_locked(send_rehearsal(self.cluster.client, "PUT", self._writable_path(), body))
        return True

    def _writable_path(self) -> str:
        if self.cluster.generation == V6:
            raise SearchGuardError("On Search Guard 6, sg_config is read-only here. Upload sg_config.yml with sgadmin.")
        return f"{API}/sg_config/sg_config"

    @staticmethod
    def _refuse_if_locked(answer: Answer) -> None:
        if answer.no_such_route:
            raise SearchGuardError(
                "This cluster does not allow sg_config to be written. Set "
                "searchguard.unsupported.restapi.allow_sgconfig_modification: true in elasticsearch.yml and restart."
            )
