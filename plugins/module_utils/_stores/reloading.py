# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Puts a document of Search Guard's own index into effect, or else puts the old one back."""

from __future__ import annotations

import contextlib
import time

from .._base.errors import Conflict, NoAnswer, SearchGuardError, Uncertain, Unloadable
from .._base.releases import V6
from .._base.type_names import CONFIG
from .._entities.fields import Values
from .._entities.kinds import KINDS
from .._server.answer import Answer
from .._server.client import API
from .._server.cluster import Cluster
from .._server.config_index import FIRST, LATER, ConfigIndex
from .._server.readiness import is_up

# Version 7 looks for its first configuration every 3 s, and each look can take 10 s.
START_SECONDS = 30
_POLL_SECONDS = 0.3
NODE_FAILED = "Failed node"
_NOT_STARTED = "The first configuration is stored, but {}. See the node's log, correct sg_config.yml, and run again."
NO_RELOAD = (
    "This Community edition cannot be told to reload, so only its first configuration can be applied. Use sgadmin for "
    "changes, or the Enterprise modules, or upgrade to FLX."
)


def says_unreadable(text: str) -> bool:
    return "retrieving configuration" in text or "partial configuration" in text


class Reloader:
    def __init__(self, cluster: Cluster, index: ConfigIndex, needs_logins: bool = True) -> None:
        """With `needs_logins`, an sg_config that lets only the admin certificate in is of no use."""
        self._cluster = cluster
        self._client = cluster.client
        self._index = index
        self._needs_logins = needs_logins

    def write(self, name: str, content: Values) -> None:
        if not self._cluster.is_empty:
            self._index.store(name, content, LATER)
            self.finish(name)
            return
        # Nothing takes effect until the cluster has sg_config, so that goes last, and carries the mark for all.
        self._index.create()
        if name != CONFIG:
            self._index.store(name, content, None)
            return
        for kind in KINDS.values():
            # A release that hides its number may have blocks, and does not mind the document if it has none.
            if not self._cluster.surely_lacks(kind.span) and self._index.read(kind.api_name).content is None:
                self._index.store(kind.api_name, {}, None)
        self._index.store(CONFIG, content, FIRST)
        self.finish(CONFIG)

    def finish(self, name: str) -> None:
        """For a marked document. Raises Uncertain while some node has not reloaded it."""
        mark = self._index.read(name).mark
        try:
            if mark == FIRST or (self._cluster.is_empty and name == CONFIG):
                self._wait_for_start()
            elif mark:
                fault = self._reload(name)
                if fault:
                    self._undo(name, fault)
            if mark:
                self._unmark(name)
        except NoAnswer as failure:
            raise Uncertain(f"The {name} document is stored, but its reload is not confirmed. {failure}") from None

    def _reload(self, name: str) -> str | None:
        """Why the server cannot use the document, if so."""
        answer = self._flush()
        if name == CONFIG and NODE_FAILED in answer.text and not self._is_unreadable(name):
            # Once may be chance. Twice, and the node stumbles over a setting.
            answer = self._flush()
            if NODE_FAILED in answer.text:
                return "a node fails on one of its settings"
        if answer.ok:
            has_no_logins = name == CONFIG and self._needs_logins and not is_up(self._client)
            return "none of its login methods works" if has_no_logins else None
        if answer.is_server_fault and self._is_unreadable(name):
            return "the server cannot read it"
        if answer.no_such_route:
            raise SearchGuardError(NO_RELOAD)
        raise Uncertain(f"The {name} document is stored, but not every node has reloaded it ({answer.reason}).")

    def _flush(self) -> Answer:
        # A node takes 10 s to give up on a document that it cannot read.
        return self._client.send_once("DELETE", f"{API}/cache", extra_seconds=10)

    def _is_unreadable(self, name: str) -> bool:
        answer = self._client.send_once("GET", f"{API}/{'sgconfig' if name == CONFIG else name}", extra_seconds=10)
        return answer.status == 500 and says_unreadable(answer.text)

    def _undo(self, name: str, fault: str) -> None:
        """Only this task's own write is taken back: what an earlier run replaced may have been meant to go."""
        previous = self._index.undo_of(name)
        if previous is not None:
            self._index.store(name, previous, LATER)
            if not self._reload(name):
                self._unmark(name)
                raise Unloadable(f"The new {name} document was taken back, since {fault}. The node's log says more.")
        advice = "Apply a correct one with sg_apply and the admin certificate."
        raise Unloadable(
            f"The stored {name} document is of no use, since {fault}. {advice}", changed=previous is not None
        )

    def _unmark(self, name: str) -> None:
        # Whoever has written since then has a mark of their own, and a mark that stays costs one more reload.
        with contextlib.suppress(Conflict):
            self._index.store(name, self._index.read(name).content or {}, None)

    def _wait_for_start(self) -> None:
        """Version 7 starts by itself, and answers the flush only then. Version 6 needs the flush."""
        deadline = time.monotonic() + START_SECONDS + self._client.connection.timeout
        while time.monotonic() < deadline:
            answer = self._flush()
            if answer.no_such_route and self._cluster.generation == V6 and not is_up(self._client):
                raise SearchGuardError(
                    "The first configuration is stored, and this Community edition loads it only when it starts. "
                    "Check that config_index is the node's searchguard.config_index_name, restart the nodes, "
                    "and run again.",
                    changed=True,
                )
            if answer.ok and not is_up(self._client):
                raise Unloadable(_NOT_STARTED.format("none of its login methods works"), changed=True)
            if answer.ok or (answer.no_such_route and self._all_are_up()):
                return
            time.sleep(_POLL_SECONDS)
        raise Unloadable(_NOT_STARTED.format("the server has not loaded it"), changed=True)

    def _all_are_up(self) -> bool:
        for _address in self._client.connection.urls:
            if not is_up(self._client):
                return False
            self._client.use_next_address()
        return True
