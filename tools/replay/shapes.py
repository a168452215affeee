"""Compares two JSON values by their keys, types, lengths and booleans. Texts and most numbers may differ."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

FLAGS = ("reserved", "hidden", "static")
_TYPES = {dict: "an object", list: "a list", str: "a string", bool: "a boolean", type(None): "null"}
# A client decides by these values: the kind of an error, a status inside a 200, and the size of a search's result.
_TELLING_TEXTS = (".error.type",)
_TELLING_NUMBERS = (".status", ".total.value", ".len(hits)")


def differences(recorded: Any, ours: Any, *, partial: bool, where: str = "answer") -> Iterator[str]:
    """With `partial`, the recording may have left keys out, though not a flag that is set beside one it kept."""
    if _type(recorded) != _type(ours):
        yield f"{where}: recorded {_type(recorded)}, stand-in {_type(ours)}"
    elif isinstance(recorded, dict):
        shows_flags = any(flag in recorded for flag in FLAGS)
        for key, item in recorded.items():
            if key in ours:
                yield from differences(item, ours[key], partial=partial, where=f"{where}.{key}")
            else:
                yield f"{where}.{key}: only recorded"
        for key, item in ours.items():
            if key not in recorded and (not partial or (shows_flags and key in FLAGS and item)):
                yield f"{where}.{key}: only in the stand-in"
    elif isinstance(recorded, list):
        if len(recorded) != len(ours):
            yield f"{where}: recorded {len(recorded)} items, stand-in {len(ours)}"
        for number, pair in enumerate(zip(recorded, ours, strict=False)):
            yield from differences(*pair, partial=partial, where=f"{where}[{number}]")
    elif recorded != ours and _value_counts(recorded, where):
        yield f"{where}: recorded {json.dumps(recorded)}, stand-in {json.dumps(ours)}"


def _type(value: Any) -> str:
    return _TYPES.get(type(value), "a number")


def _value_counts(value: Any, where: str) -> bool:
    return isinstance(value, bool) or where.endswith(_TELLING_TEXTS if isinstance(value, str) else _TELLING_NUMBERS)
