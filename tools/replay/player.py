"""Sends recorded requests, with this server's tokens, ids and etags in place of the recorded ones."""

from __future__ import annotations

import base64
import re
from typing import Any

from tests.support.server import ADMIN_CERT, Server
from tools.replay.recordings import Answer, Exchange, Request

_TOKENS = "/_searchguard/authtoken"
_TOKEN_PATH = re.compile(_TOKENS + r"/([\w-]{22})")
_WITH_CERT = " with cert"


class Player:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._etags: dict[str, str] = {}  # the recorded one, and ours
        self._ids: dict[str, str] = {}  # likewise
        self._jwts: dict[str, str] = {}  # by our id
        self._unnamed_id: str | None = None
        # A recording hides its tokens. It means the one that was last made, or last asked for by id.
        self._jwt = "no-token-was-made"

    def play(self, exchange: Exchange) -> Answer:
        answer = self.send(exchange.request)
        if exchange.request.path == _TOKENS and answer.status == 200:
            self._learn_token(exchange.answer.body, answer.body)
        self._learn_etags(exchange.answer.body, answer.body)
        self._learn_etags(exchange.answer.headers, answer.headers)
        return answer

    def send(self, request: Request) -> Answer:
        headers = self._with_our_etags(request.headers)
        login: Any = None
        if request.login == "cert" or request.login.endswith(_WITH_CERT):
            login = ADMIN_CERT
        if request.login.startswith("Bearer "):
            login = self._jwt
        elif ":" in request.login:
            credentials = request.login.removesuffix(_WITH_CERT).encode()
            headers["Authorization"] = f"Basic {base64.b64encode(credentials).decode()}"
        path, body = self._with_our_id(request.path), self._with_our_etags(request.body)
        response = self._server.request(request.method, path, body, login=login, headers=headers)
        is_json = "json" in response.headers.get("Content-Type", "")
        return Answer(response.status_code, response.json() if is_json else response.text, dict(response.headers))

    def _learn_token(self, recorded: Any, ours: dict[str, str]) -> None:
        self._jwt = self._jwts[ours["id"]] = ours["token"]
        if isinstance(recorded, dict) and "id" in recorded:
            self._ids[recorded["id"]] = ours["id"]
        else:  # an excerpt left the id out, so the next unknown one is this
            self._unnamed_id = ours["id"]

    def _with_our_id(self, path: str) -> str:
        match = _TOKEN_PATH.fullmatch(path)
        if not match:
            return path
        if match[1] not in self._ids and self._unnamed_id:
            self._ids[match[1]], self._unnamed_id = self._unnamed_id, None
        if match[1] not in self._ids:
            return path
        self._jwt = self._jwts[self._ids[match[1]]]
        return f"{_TOKENS}/{self._ids[match[1]]}"

    def _learn_etags(self, recorded: Any, ours: Any) -> None:
        if not isinstance(recorded, dict) or not isinstance(ours, dict):
            return
        theirs, mine = _etag_in(recorded), _etag_in(ours)
        if theirs and mine:
            self._etags[theirs] = mine
        for key in recorded.keys() & ours.keys():
            self._learn_etags(recorded[key], ours[key])

    def _with_our_etags(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {
            key: self._etags.get(str(item), item) if key in ("etag", "If-Match") else self._with_our_etags(item)
            for key, item in value.items()
        }


def _etag_in(values: dict[str, Any]) -> str | None:
    for key in ("_etag", "etag", "ETag"):
        if key in values:
            return str(values[key])
    if {"_primary_term", "_seq_no"} <= values.keys():
        return f"{values['_primary_term']}.{values['_seq_no']}"
    return None
