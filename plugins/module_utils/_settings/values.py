# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Settings with the types and the defaults that their table gives them."""

from __future__ import annotations

import re
from typing import Any

from .._base.placeholders import is_filled_in
from .._base.releases import Abilities
from .._base.truth import truth_of
from .keys import ANY_NAME, Key, Type


def typed(key: Key | None, value: Any) -> Any:
    """Variables from -e, INI files and lookups are text, so a flag arrives as "True" or "yes", and a number as "5"."""
    if isinstance(value, dict):
        return {name: typed(key and key.child(name), member) for name, member in value.items()}
    if isinstance(value, list):
        return [typed(key, member) if isinstance(member, dict) else member for member in value]
    if not isinstance(value, str) or is_filled_in(value):
        return value
    # Under an unknown key, only Python's own spelling shows that it was a flag.
    is_flag = key.type is Type.FLAG if key else value in ("True", "False")
    if is_flag and truth_of(value) is not None:
        return truth_of(value)
    if key and key.type is Type.NUMBER and re.fullmatch(r"-?[0-9]{1,18}", value):
        return int(value)
    return [value] if key and key.type is Type.TEXTS and value else value


def defaults_of(key: Key) -> Any:
    """As a tree, in which * stands for any name."""
    if key.type is not Type.GROUP:
        return key.default
    below = {name: defaults_of(child) for name, child in key.keys.items()}
    return {name: default for name, default in below.items() if default not in (None, {})}


def padded(key: Key | None, value: Any, server: Abilities) -> Any:
    """With the defaults filled in, as version 7 shows its sg_config."""
    if key is None or key.type is not Type.GROUP or not isinstance(value, dict):
        return value
    filled: dict[str, Any] = {
        name: {} if child.type is Type.GROUP else child.default
        for name, child in key.keys.items()
        if name != ANY_NAME and server.surely_has(child.span)
        if child.default is not None or (key.strict and child.type is Type.GROUP)
    }
    return {name: padded(key.child(name), member, server) for name, member in {**filled, **value}.items()}
