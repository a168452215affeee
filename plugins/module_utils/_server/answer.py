# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A server's answer, and the reason in its many shapes of error body."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from typing import Any, Mapping

from .._base.errors import Forbidden, SearchGuardError, Uncertain

LONGEST_REASON = 400
ALLOW_METHODS = "A proxy must pass GET, POST, PUT, PATCH and DELETE on."
_NOT_INITIALISED = re.compile(r"SG11|not (yet )?initialized", re.IGNORECASE)
_NO_CONFIGURATION_INDEX = re.compile(r"Search Guard index does not exist|ConfigUnavailableException.*no such index")
_NO_ROUTE = {
    400: ("no handler found", "invalid_index_name"),
    404: ("index_not_found_exception",),
    500: ("Unexpected exception indices:",),
}
_DISABLED_ENDPOINT = re.compile(r"does not have any access to endpoint (\w+) and method (\w+)")
_JAVA_NAME = re.compile(r"(\b[a-z]\w*\.)+\w*(Exception|Error)\b:? ?|`?\b(com|org|java)(\.[a-z]\w*)+\.[A-Z][\w$]*`?")


@dataclass
class Answer:
    status: int
    text: str = field(repr=False)
    headers: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Version 6 mislabels some bodies, so the Content-Type is no guide.
        parsed = _parsed(self.text)
        self.is_json = isinstance(parsed, dict)
        self.body: dict[str, Any] = parsed if self.is_json else {}

    @property
    def ok(self) -> bool:
        return 200 <= self.status < 300

    @property
    def is_page(self) -> bool:
        return self.text.lstrip().startswith("<")

    @property
    def not_initialised(self) -> bool:
        return self.is_empty_cluster or (self.status in (500, 503) and bool(_NOT_INITIALISED.search(self.text)))

    @property
    def is_empty_cluster(self) -> bool:
        """FLX's answer about its configuration when there is none."""
        return self.status == 500 and bool(_NO_CONFIGURATION_INDEX.search(self.text))

    @property
    def no_such_route(self) -> bool:
        """Elasticsearch takes an unknown route for a request about an index named _searchguard."""
        return self.status in (405, 501) or any(sign in self.text for sign in _NO_ROUTE.get(self.status, ()))

    @property
    def is_model_error(self) -> bool:
        """Classic servers answer 500 to a body that does not fit their model. Nothing is written then."""
        return "deserialize" in self.text or "Unrecognized field" in self.text

    @property
    def is_server_fault(self) -> bool:
        """A 5xx that says nothing about the request. After a write, only a read can tell what became of it."""
        return self.status >= 500 and not self.is_model_error and not self.no_such_route

    @property
    def denies_api_access(self) -> bool:
        return self.status == 403 and "access REST API" in self.text

    def keys_under(self, name: str) -> list[str]:
        """The keys that the management API's validator lists under `invalid_keys` and the like."""
        entry = self.body.get(name)
        return str(entry.get("keys", "")).split(",") if isinstance(entry, dict) else []

    @property
    def reason(self) -> str:
        if self.is_page:
            return "a web page, which comes from a proxy and not from Search Guard"
        text = _reason(self.body) if self.is_json else self.text
        text = _JAVA_NAME.sub("", re.split(r"\n\s*at ", text)[0])
        return " ".join(text.split())[:LONGEST_REASON].rstrip(". ") or "no reason given"

    def error(self, doing: str) -> SearchGuardError:
        """The error for an answer that the caller has no better words for."""
        disabled = _DISABLED_ENDPOINT.search(self.text) if self.denies_api_access else None
        if disabled:
            return endpoint_disabled(doing, *disabled.groups())
        if self.denies_api_access:
            return Forbidden(
                f"Cannot {doing}: this login may not use the management API. Give it a role that is listed in "
                f"searchguard.restapi.roles_enabled, or use the admin certificate. The server said: {self.reason}."
            )
        failure = Forbidden if self.status == 403 else SearchGuardError
        return failure(f"Cannot {doing}: the server answered {self.status} ({self.reason}).")

    def expect_certain(self, doing: str) -> None:
        """For the answer to a write."""
        if self.is_server_fault:
            raise Uncertain(str(self.error(doing)))

    def expect_written(self, doing: str) -> None:
        self.expect_certain(doing)
        self.expect_ok(doing)

    def expect_ok(self, doing: str) -> dict[str, Any]:
        if not self.ok:
            raise self.error(doing)
        return self.body


def endpoint_disabled(doing: str, endpoint: str, method: str) -> Forbidden:
    return Forbidden(
        f"Cannot {doing}: the node setting searchguard.restapi.endpoints_disabled bars this login from {method} on "
        f"{endpoint}. Change that setting, or use another login."
    )


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return None


def _reason(body: dict[str, Any]) -> str:
    error = body.get("error")
    if isinstance(error, dict):
        return _details(error.get("details")) or str(error.get("message") or error.get("reason") or "")
    if body.get("status") == "error":
        notes = [
            f"{key.replace('_', ' ')}: {note.get('keys')}" if isinstance(note, dict) else f"{key}: {note}"
            for key, note in body.items()
            if key not in ("status", "reason", "specify_one_of")
        ]
        return "; ".join([str(body.get("reason")), *notes])
    message = str(error or body.get("message") or "")
    return _details(_parsed(message)) or message


def _details(details: Any) -> str:
    """FLX's problems by attribute, less the values that they quote."""
    if not isinstance(details, dict):
        return ""
    return "; ".join(
        f"{path}: {problem.get('error')}"
        for path, problems in details.items()
        if isinstance(problems, list)
        for problem in problems
        if isinstance(problem, dict)
    )
