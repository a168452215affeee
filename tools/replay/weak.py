"""Answers that came from how a recorded server was built, and that no release gives.

FLX 1.6 and 4.1 were built from source, with older copies of two libraries that are not published.
"""

from __future__ import annotations

import re

from tools.replay.recordings import Exchange

_FILLED_IN = re.compile("No such path: |Test failed at ")


def excuse(exchange: Exchange, dialect: str) -> str | None:
    """Why this exchange is not evidence. Only refusals qualify, so leaving one out changes no later answer."""
    request = exchange.request
    seen = (dialect, request.method, request.path, exchange.answer.status)
    if seen == ("standin-flx4", "GET", "/", 405):
        return "the build of 4.1 lacked Elasticsearch's route for GET /"
    if seen == ("standin-flx1", "POST", "/_searchguard/authtoken", 500) and (
        "exclude_index_permissions" in str(request.body) and "codova" in str(exchange.answer.body)
    ):
        return "the library in the build of 1.6 could not write a token's index exclusions"
    if dialect.startswith("standin-flx") and request.method == "PATCH" and _FILLED_IN.search(str(exchange.answer.body)):
        return "the build's own JSON Patch refused what the vendor's library answers with 200"
    return None
