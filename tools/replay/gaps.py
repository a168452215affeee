"""The steps that the recorder took between exchanges without recording them. Later answers show that it did."""

from __future__ import annotations

from tools.replay.recordings import Exchange, Request

_ADMIN = "admin:admin"
_ANN = "/_searchguard/api/internalusers/ann"
_BLOCK = "/_searchguard/api/blocks/b1"
_TOKENS = "/_searchguard/authtoken"


def steps_before(exchange: Exchange) -> list[Request]:
    topic, line, request = exchange.topic, exchange.line, exchange.request
    if topic == "blocks" and line == 1:  # the user to be blocked
        return [Request(_ADMIN, "PUT", _ANN, {"password": "some-pw"})]
    if topic == "blocks" and line in (17, 19, 21, 23):  # each odd block starts afresh
        return [Request("cert", "DELETE", _BLOCK)]
    if topic == "names_and_attributes" and line in (31, 33, 35, 37, 39):  # and so does each set of attributes
        return [Request(_ADMIN, "DELETE", _ANN)]
    if topic == "built_ins" and line == 4:  # the write whose traces are looked at
        return [
            Request(_ADMIN, "PUT", "/_searchguard/api/actiongroups/G1", {"allowed_actions": ["a"], "type": "index"})
        ]
    if topic == "tokens" and request == Request(_ADMIN, "GET", f"{_TOKENS}/_search"):  # enough to fill a page
        return [Request(_ADMIN, "POST", _TOKENS, {"name": "more", "requested": {"cluster_permissions": ["*"]}})] * 4
    return []
