"""Cuts the stand-in's answer the way a recorded excerpt was cut, so that the two can be compared."""

from __future__ import annotations

import base64
import json
from typing import Any, NamedTuple

from tools.replay.recordings import Exchange
from tools.replay.shapes import FLAGS

_LEFT_OUT = "<left out>"
_DECODED = ", base64-decoded"


class Comparable(NamedTuple):
    recorded: Any
    ours: Any
    partial: bool  # whether the recording may lack keys


def comparable(exchange: Exchange, ours: Any) -> Comparable:
    if not exchange.is_excerpt:
        return Comparable(exchange.answer.body, ours, False)
    try:
        return _cut(exchange.request.path.partition("?")[0], exchange.answer.body, ours)
    except (AttributeError, LookupError, TypeError, ValueError):
        # The part that was cut out is not in our answer, and comparing the whole says so.
        return Comparable(exchange.answer.body, ours, False)


def _cut(path: str, recorded: Any, ours: Any) -> Comparable:
    if isinstance(recorded, list):
        return Comparable(_names(recorded), _names(ours), False)
    if list(recorded) == ["keys"]:
        return Comparable(_names(recorded["keys"]), _names(ours), False)
    if path.endswith("/api/sgconfig"):
        settings = {name: _names(document["dynamic"]) for name, document in ours.items()}
        return Comparable({name: _names(keys) for name, keys in recorded.items()}, settings, False)
    if path.endswith("/api/sg_config"):
        return Comparable(recorded, ours["sg_config"]["dynamic"]["authc"], True)
    if path.endswith("/_search"):
        return Comparable(recorded, _hits(recorded, ours["hits"]), True)
    if _lists_flags(recorded):
        return Comparable(recorded, _flags(ours), False)
    if recorded and all(map(_lists_flags, recorded.values())):
        return Comparable(recorded, {kind: _flags(ours[kind]["content"]) for kind in recorded}, False)
    if any(key.endswith(_DECODED) for key in recorded):
        decoded = {f"_source.{key}{_DECODED}": json.loads(base64.b64decode(v)) for key, v in ours["_source"].items()}
        return Comparable(recorded, decoded, True)
    return Comparable(recorded, _masked(recorded, ours), True)


def _names(keys: Any) -> dict[str, None]:
    """As an object, since the texts in a list are not compared."""
    return dict.fromkeys(keys)


def _hits(recorded: dict[str, Any], ours: dict[str, Any]) -> dict[str, Any]:
    whole = any("_source" in hit for hit in recorded.get("hits", ()))
    hits = [hit if whole else hit["_source"] for hit in ours["hits"]]
    return {**ours, "hits": hits, "len(hits)": len(hits)}


def _lists_flags(value: Any) -> bool:
    """Whether this gives just the flags that are set, for every entity that has one."""
    if not value or not isinstance(value, dict):
        return False
    return all(entity and isinstance(entity, dict) and entity.keys() <= {*FLAGS} for entity in value.values())


def _flags(entities: dict[str, Any]) -> dict[str, Any]:
    found = {name: {flag: True for flag in FLAGS if entity.get(flag)} for name, entity in entities.items()}
    return {name: flags for name, flags in found.items() if flags}


def _masked(recorded: Any, ours: Any) -> Any:
    if recorded == _LEFT_OUT:
        return _LEFT_OUT
    if isinstance(recorded, dict) and isinstance(ours, dict):
        return {key: _masked(recorded.get(key), item) for key, item in ours.items()}
    return ours
