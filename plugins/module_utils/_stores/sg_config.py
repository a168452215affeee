# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The two ways to sg_config on versions 6 and 7: the management API, and Search Guard's own index."""

from __future__ import annotations

from .._base.errors import SearchGuardError, Unloadable
from .._base.releases import V6
from .._base.type_names import CONFIG
from .._entities.fields import Values
from .._server.client import API
from .._server.readiness import is_up
from .._server.rehearsal import REHEARSAL_KEY, send_rehearsal
from .._settings.classic_document import ClassicDocument, root_key_of
from .apis import Apis
from .document_store import DocumentStore
from .reloading import NO_RELOAD, NODE_FAILED, Reloader

_PATH = f"{API}/sg_config/sg_config"


class SgConfigApi(DocumentStore):
    """Only ever read and PUT. A PATCH of sg_config turns every disabled login method on."""

    def __init__(self, apis: Apis) -> None:
        super().__init__(apis)
        self._is_version6 = self.cluster.generation == V6

    def _read(self) -> ClassicDocument:
        generation = self.cluster.generation
        body = self.apis.sg_config.expect_ok("read sg_config")
        return ClassicDocument(generation, body.get(root_key_of(generation)) or {}, is_resolved=True)

    def write(self, content: Values, needs_logins: bool) -> None:
        self._require_route(not self._is_version6)
        answer = self.cluster.client.send_once("PUT", _PATH, content)
        self._require_route(not answer.no_such_route)
        if NODE_FAILED in answer.text:
            self._take_back(content, "a node fails on one of its settings")
        answer.expect_written("write sg_config")
        if needs_logins and self._has_stopped_logins():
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
        return self.cluster.caller.is_admin_certificate and not is_up(self.cluster.client)

    def _take_back(self, content: Values, fault: str) -> None:
        """This API has no guard, so a read must show that nobody has written since."""
        if not SgConfigApi(Apis(self.cluster)).document.holds(content):
            raise Unloadable(
                f"The new sg_config was stored, and {fault}. Somebody else has replaced it since.", changed=True
            )
        answer = self.cluster.client.send_retrying("PUT", _PATH, self.document.content)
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


class SgConfigIndex(DocumentStore):
    """Only here is a write guarded, and a placeholder kept."""

    @property
    def is_reachable(self) -> bool:
        return self.cluster.is_empty or self.apis.index.is_writable(CONFIG)

    @property
    def is_unloaded(self) -> bool:
        return self.cluster.is_empty or self.apis.index.is_marked(CONFIG)

    def _read(self) -> ClassicDocument:
        if not self.is_reachable:
            raise self.apis.index.unreadable("Changing sg_config on this cluster")
        generation = self.cluster.generation
        stored = self.apis.index.read(CONFIG).content or {}
        return ClassicDocument(generation, stored.get(root_key_of(generation)) or {}, is_unloaded=self.is_unloaded)

    def write(self, content: Values, needs_logins: bool) -> None:
        self.rehearse(content)
        root_key = root_key_of(self.cluster.generation)
        Reloader(self.cluster, self.apis.index, needs_logins).write(CONFIG, {root_key: content})

    def rehearse(self, content: Values) -> bool:
        """The server checks nothing here, so the table of sg_config is the judge."""
        if not (self.cluster.is_empty or self.cluster.has_management_api):
            raise SearchGuardError(NO_RELOAD)
        return True

    def finish(self, needs_logins: bool) -> None:
        Reloader(self.cluster, self.apis.index, needs_logins).finish(CONFIG)
