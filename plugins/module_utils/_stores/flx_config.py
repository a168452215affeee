# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""FLX's own configuration API: whole types, each guarded by its etag."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from .._base.errors import Conflict, NoAnswer, RehearsalAccepted, SearchGuardError, Uncertain
from .._base.placeholders import variables_in
from .._base.releases import FLX, Span
from .._base.type_names import VARIABLES
from .._entities.fields import Values
from .._server.answer import Answer
from .._server.cluster import Cluster
from .._server.readiness import FLX_CONFIG
from .._server.rehearsal import send_rehearsal

# No document has this primary term.
_IMPOSSIBLE_ETAG = "999999999.0"
_VALIDATES_BEFORE_ETAG = Span((FLX, 1, 6))
_REQUIRED_TYPES = ("internalusers", "roles", "rolesmapping", "actiongroups", "tenants")


class FlxConfig:
    """One reading of the whole configuration. `config_vars` is never sent back: that would replace every variable."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._client = cluster.client
        self._was_empty = cluster.is_empty
        # Those that the task is yet to write. The server cannot judge what refers to one.
        self.planned_variables: set[str] = set()

    @cached_property
    def _types(self) -> dict[str, Any]:
        if self._was_empty:
            answer = self._client.get_retrying(FLX_CONFIG, may_be_empty=True)
            if answer.is_empty_cluster:
                return {}
        return self._client.get_retrying(FLX_CONFIG).expect_ok("read the configuration")

    def exists(self, name: str) -> bool:
        return bool(self._types.get(name, {}).get("exists"))

    def knows(self, name: str) -> bool:
        return self._was_empty or name in self._types

    def content(self, name: str) -> Values:
        return self._types.get(name, {}).get("content") or {}

    def variables_by_type(self) -> dict[str, set[str]]:
        """The variables that each type refers to, if any."""
        used = {name: variables_in(self.content(name)) for name in self._types if name != VARIABLES}
        return {name: variables for name, variables in used.items() if variables}

    def objection_to(self, name: str, content: Values) -> str | None:
        """Why the server would not take the content, if so."""
        try:
            self.rehearse({name: content})
        except (NoAnswer, RehearsalAccepted):
            raise
        except SearchGuardError as error:
            return str(error)
        return None

    def write(self, contents: dict[str, Values], extra_seconds: float = 0) -> None:
        if not self._types:
            # A cluster that has the index but lacks one of these can no longer be read, so they go first and alone.
            self._put({name: {} for name in _REQUIRED_TYPES})
        self._put(contents, extra_seconds)

    def _put(self, contents: dict[str, Values], extra_seconds: float = 0) -> None:
        body: dict[str, Values] = {name: {"content": content} for name, content in contents.items()}
        for name, entry in body.items():
            if self._types.get(name, {}).get("_etag"):
                # The answer calls it _etag. Sent under that name, it would be ignored.
                entry["etag"] = self._types[name]["_etag"]
        answer = self._client.send_once("PUT", FLX_CONFIG, body, extra_seconds=extra_seconds)
        if answer.status == 412 and len(body) == 1:
            raise Conflict(f"Somebody else keeps changing {', '.join(body)}.")
        if answer.status == 412:
            raise Uncertain(f"Somebody else has changed one of {', '.join(body)}, and the others may be written.")
        answer.expect_certain(f"write {', '.join(body)}")
        if not answer.ok:
            raise _refusal(answer)
        # Older releases do not tell the new etag. With the old one, a second write of the type is a conflict.
        for name, content in contents.items():
            etag = (answer.body.get("data") or {}).get(name, {}).get("etag") or self._types.get(name, {}).get("_etag")
            self._types[name] = {"content": content, "exists": True, "_etag": etag}

    def _needs_planned_variables(self, contents: dict[str, Values]) -> bool:
        return bool(self.planned_variables and self.planned_variables & variables_in(contents))

    def rehearse(self, contents: dict[str, Values]) -> bool:
        """False where the server cannot judge the contents."""
        # On an empty cluster even a refused write creates the index.
        if not any(map(self.exists, self._types)) or self._needs_planned_variables(contents):
            return False
        body = {name: {"content": content, "etag": _IMPOSSIBLE_ETAG} for name, content in contents.items()}
        answer = send_rehearsal(self._client, "PUT", FLX_CONFIG, body)
        if answer.status != 412:
            raise _refusal(answer)
        return not self._cluster.surely_lacks(_VALIDATES_BEFORE_ETAG)


def _refusal(answer: Answer) -> SearchGuardError:
    return SearchGuardError(f"The server refused the configuration ({answer.reason}). Correct that and run again.")
