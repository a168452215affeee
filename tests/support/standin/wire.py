"""Requests, and the server's several shapes of answer."""

import json
from dataclasses import dataclass
from email.message import Message
from http import HTTPStatus


class Reply(Exception):
    """An answer. Handlers return it, or raise it to stop early. A str body is sent as plain text."""

    def __init__(self, status, body, headers=None):
        super().__init__(status, body)
        self.status, self.body, self.headers = status, body, headers or {}


@dataclass
class Request:
    method: str
    path: str
    query: dict
    headers: Message
    content: bytes
    address: tuple
    certificate: str | None  # the subject's common name
    caller: object = None

    def json(self):
        try:
            return json.loads(self.content)
        except ValueError as error:
            raise refused("Could not parse content of request.", details=str(error)) from None

    def require_etag(self, current):
        if (given := self.headers.get("If-Match", current)) != current:
            text = f"Unable to update configuration due to concurrent modification:\nIf-Match: {given}; ETag: {current}"
            raise standard(412, error={"message": text})


def api(status, message):
    """The management API's answer, whose status is a word."""
    return Reply(status, {"status": HTTPStatus(status).name, "message": message})


def refused(reason, /, **details):
    """The answer of the management API's validator."""
    return Reply(400, {"status": "error", "reason": reason, **details})


def standard(status, **fields):
    """The envelope of FLX's own endpoints, whose status is a number."""
    return Reply(status, {"status": status, **fields})


def elastic(status, kind, reason, caused_by=None, **fields):
    """Elasticsearch's envelope for an exception."""
    cause = {"type": kind, "reason": reason, **fields}
    nested = {"caused_by": {"type": caused_by, "reason": reason}} if caused_by else {}
    return Reply(status, {"error": {"root_cause": [cause], **cause, **nested}, "status": status})


def null_pointer(reason=None):
    return elastic(500, "null_pointer_exception", reason)
