# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The server's token endpoints, with their misleading answers set straight."""

from __future__ import annotations

import re
import time
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Iterator

from .._base.errors import SearchGuardError, Unsupported
from .._base.periods import iso_time
from .._base.secrets import register
from .._entities.fields import Values
from .._server.answer import Answer
from .._server.client import segment
from .._server.cluster import Cluster
from .._server.live_tokens import TOKENS, may

PAGE_SIZE = 500
# Longer text has no keyword in the index.
_LONGEST_KEYWORD = 256
# What Elasticsearch's analyser leaves as one lower-case word.
_ONE_WORD = re.compile(r"[a-z0-9_]+((?<=[a-z])[.'][a-z][a-z0-9_]*)*")
SERVICE_IS_OFF = "The auth token service is off. Turn it on with sg_auth_token_service."


@dataclass(frozen=True)
class Token:
    id: str
    document: Values

    @property
    def name(self) -> str | None:
        return self.document.get("token_name")

    @property
    def owner(self) -> str:
        return str(self.document.get("user_name"))

    @property
    def frozen_versions(self) -> dict[str, int]:
        """By type, the versions of the configuration that it goes by. Empty if it follows the current one."""
        frozen = (self.document.get("base") or {}).get("config") or ()
        return {str(one["type"]).lower(): int(one["version"]) for one in frozen}

    def lives_for(self, seconds: float = 0) -> bool:
        expiry = self.document.get("expires_at")
        return not self.document.get("revoked_at") and (expiry is None or expiry / 1000 > time.time() + seconds)

    def facts(self) -> Values:
        times = {name: iso_time(self.document.get(name)) for name in ("created_at", "expires_at", "revoked_at")}
        return {
            "id": self.id,
            "name": self.name,
            "owner": self.owner,
            **times,
            "requested": self.document.get("requested"),
        }


class TokenApi:
    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._client = cluster.client
        self.caller = cluster.caller
        self._state = self._client.get_retrying(f"{TOKENS}/_info")
        if self._state.no_such_route:
            raise without_tokens()
        if self.caller.is_admin_certificate:
            raise SearchGuardError(
                "The admin certificate cannot create, find or revoke tokens. Use login_user and login_password, "
                "and set client_cert and client_key to '' if they come from the environment."
            )

    def require_service(self) -> None:
        if self._state.body.get("enabled") is False:
            raise SearchGuardError(SERVICE_IS_OFF)

    def get(self, token_id: str) -> Token | None:
        answer = self._client.get_retrying(f"{TOKENS}/{segment(token_id)}")
        return None if _is_unknown(answer) else Token(token_id, _expect(answer, "read a token"))

    def find(self, owner: str | None, name: str | None = None, query: Values | None = None) -> list[Token]:
        """Revoked and expired tokens too. The server matches names loosely, so they are checked again here."""
        terms = {"user_name.keyword": owner, "token_name.keyword": name}
        filters = [{"term": {key: text}} for key, text in terms.items() if text and len(text) <= _LONGEST_KEYWORD]
        found = self._search([*filters, query] if query else filters)
        return [token for token in found if owner in (None, token.owner) and name in (None, token.name)]

    def create(self, request: Values) -> tuple[Token, str]:
        """Sent once. Raises Uncertain when a token may have been made."""
        answer = self._client.send_once("POST", TOKENS, request)
        if answer.ok:
            document = dict(answer.body)
            jwt = document.pop("token")
            register([jwt])
            return Token(document.pop("id"), document), jwt
        if "is not configured" in answer.text or "is not enabled" in answer.text:
            raise SearchGuardError(SERVICE_IS_OFF)
        if "Token limit" in answer.text or "max_tokens_per_user" in answer.text:
            raise self.limit_reached()
        if "would have no privileges" in answer.text:
            raise self.no_usable_roles()
        answer.expect_certain("create a token")
        raise _error(answer, "create a token")

    def revoke(self, token: Token) -> None:
        answer = self._client.send_retrying("DELETE", f"{TOKENS}/{segment(token.id)}")
        if answer.ok and answer.body.get("status", 200) == 200 and "partially failed" not in answer.text:
            return
        now = self.get(token.id) if answer.status != 403 else token
        if "partially failed" in answer.text:
            raise SearchGuardError(
                f"The token {token.id} is revoked, but a node missed that. Restart it.", changed=True
            )
        if now and now.lives_for():
            raise lacks_privilege("revoke the token") if _is_unknown(answer) else _error(answer, "revoke a token")

    def may(self, action: str) -> bool | None:
        return may(self._cluster, action)

    @cached_property
    def sees_all(self) -> bool | None:
        others = {"bool": {"must_not": [{"term": {"user_name": self.caller.name}}]}}
        return True if self._page({"size": 1, "query": others}) else self.may("_all/search")

    @property
    def finds_own(self) -> bool:
        """Search looks for the caller's whole name among the words of each owner's name."""
        return bool(_ONE_WORD.fullmatch(self.caller.name) or self.sees_all)

    def count_toward_limit(self) -> int:
        """As the server counts: 'ci' is charged with the tokens of 'svc-ci', which itself is charged with none."""
        return sum(1 for _unused in self._search([{"term": {"user_name": self.caller.name}}]))

    def limit_reached(self) -> SearchGuardError:
        return SearchGuardError(
            f"'{self.caller.name}' has reached the limit of tokens. Revoked tokens count until they expire. "
            "Raise max_tokens_per_user with sg_auth_token_service, and give tokens an expires_after."
        )

    def no_usable_roles(self) -> SearchGuardError:
        return SearchGuardError(
            f"The token would have no privileges. It can carry only the backend roles and the search_guard_roles of "
            f"'{self.caller.name}', and no role that comes from a mapping. Name those in roles, or give the user some."
        )

    def _search(self, filters: list[Any]) -> Iterator[Token]:
        """Pages by time: `from` ends at 10,000, and Elasticsearch 8 cannot sort by id."""
        since = 0
        seen: list[str] = []
        while True:
            conditions = {
                "filter": [*filters, {"range": {"created_at": {"gte": since}}}],
                "must_not": [{"ids": {"values": seen}}],
            }
            page = self._page({"size": PAGE_SIZE, "sort": ["created_at"], "query": {"bool": conditions}})
            yield from page
            if len(page) < PAGE_SIZE:
                return
            latest = page[-1].document["created_at"]
            seen = (seen if latest == since else []) + [one.id for one in page if one.document["created_at"] == latest]
            since = latest

    def _page(self, search: Values) -> list[Token]:
        body = _expect(self._client.send_retrying("POST", f"{TOKENS}/_search", search), "search tokens")
        if body.get("timed_out") or body.get("_shards", {}).get("failed"):
            raise SearchGuardError("The search for tokens gave only a part of them. Check the cluster's health.")
        return [Token(hit["_id"], hit["_source"]) for hit in body["hits"]["hits"]]


def without_tokens() -> Unsupported:
    return Unsupported("This server has no auth tokens. They came with Search Guard 7 release 49, Enterprise edition.")


def _is_unknown(answer: Answer) -> bool:
    """Some releases say 404 only inside an answer of 200."""
    return "No such auth token" in str(answer.body.get("error"))


def lacks_privilege(doing: str) -> SearchGuardError:
    return SearchGuardError(
        f"This login may not {doing}. Its own tokens need SGS_CREATE_MANAGE_OWN_AUTH_TOKEN among the cluster "
        "permissions, and those of others need SGS_MANAGE_ALL_AUTH_TOKEN. A token normally cannot create tokens. "
        "FLX also refuses a login whose roles use a ${user.attrs.…} that it lacks."
    )


def _error(answer: Answer, doing: str) -> SearchGuardError:
    return lacks_privilege(doing) if answer.status == 403 else answer.error(doing)


def _expect(answer: Answer, doing: str) -> Values:
    if not answer.ok:
        raise _error(answer, doing)
    return answer.body
