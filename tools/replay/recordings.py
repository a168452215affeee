"""Reads a folder of recordings: one TOPIC.jsonl for each topic, with one exchange a line.

A line has `as`, `method`, `path`, `status` and `answer`, and may have `note`, `body`, `headers`, `answer_headers`
and `excerpt`. `as` is "cert", "nobody", "Bearer <jwt>", "USER:PASSWORD" or "USER:PASSWORD with cert".
"""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# It holds configurations and what their users could do, and the stand-in has no data to try that on.
_NOT_EXCHANGES = "access.jsonl"


class RecordingError(Exception):
    pass


@dataclass(frozen=True)
class Request:
    login: str
    method: str
    path: str
    body: Any = None
    headers: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Answer:
    status: int
    body: Any
    headers: dict[str, str]


@dataclass(frozen=True)
class Exchange:
    topic: str
    line: int
    note: str
    request: Request
    answer: Answer
    is_excerpt: bool

    def __str__(self) -> str:
        note = f" ({self.note})" if self.note else ""
        return f"{self.topic}.jsonl:{self.line}: {self.request.method} {self.request.path}{note}"


def read_topics(folder: Path) -> list[list[Exchange]]:
    files = sorted(file for file in folder.glob("*.jsonl") if file.name != _NOT_EXCHANGES)
    topics = [topic for topic in map(_read_topic, files) if topic]
    if not topics:
        raise RecordingError(f"{folder} holds no recorded exchanges.")
    return topics


def _read_topic(file: Path) -> list[Exchange]:
    exchanges = []
    for number, line in enumerate(file.read_bytes().splitlines(), 1):
        if not line.strip():
            continue
        try:
            exchanges.append(_exchange(file.stem, number, json.loads(line)))
        except KeyError as error:
            raise RecordingError(f"{file}:{number}: the key {error} is missing.") from None
        except (AttributeError, TypeError, ValueError) as error:
            raise RecordingError(f"{file}:{number}: not an exchange ({error}).") from None
    return exchanges


def _exchange(topic: str, line: int, record: dict[str, Any]) -> Exchange:
    request = Request(record["as"], record["method"], record["path"], record.get("body"), record.get("headers", {}))
    if not request.path.startswith("/"):
        raise ValueError("the path must start with a slash")
    answer = Answer(record["status"], record["answer"], record.get("answer_headers", {}))
    return Exchange(topic, line, record.get("note", ""), request, answer, record.get("excerpt", False))
