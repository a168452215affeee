# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Holds settings to their table. No message quotes a value, since it may be a secret."""

from __future__ import annotations

import difflib
import re
from typing import Any, Iterator, NamedTuple

from .._base.placeholders import has_env, is_filled_in
from .._base.releases import FLX, V6, Abilities, Span
from .._base.secrets import shown_key
from .keys import ANY_NAME, Key, Type

# FLX takes one value for a list. Version 7 does so only inside config.
_CLASSIC = Span(until=(FLX,))
FILLS_IN_ENV = Span((V6, 25))
_CLASSIC_FORMS = "Version 7 takes ${env.NAME}, and a default only of letters and digits"
_MAY_BE_PADDED = re.compile(r"(description|message|sep[ae]rator|split|join|license)$")
# In a regular expression for addresses: a network, a list, white space or a doubled backslash.
NO_ADDRESS_PATTERN = re.compile(r"[0-9](/[0-9]|, *[0-9]+\\?\.)|\s|\\\\")
_LARGEST_NUMBER = 2**31 - 1


class Fault(NamedTuple):
    text: str
    # Whether the server refuses the document, or cannot run on it.
    is_fatal: bool = False


def faults_in(table: Key, content: Any, server: Abilities) -> Iterator[Fault]:
    return _Walk(server).faults(table, content, "", is_checked=True)


def is_placeholder(text: str, server: Abilities) -> bool:
    """Whether this server puts something else in its place, which cannot be judged here."""
    if server.surely_has(_CLASSIC):
        return has_env(text) and not server.surely_lacks(FILLS_IN_ENV)
    return is_filled_in(text) and not has_env(text)


def is_padded(text: str) -> bool:
    """As YAML's | and > leave it. Text of several lines, such as PEM, is meant to end in a line break."""
    return text != text.strip() and "\n" not in text.strip()


class _Walk:
    def __init__(self, server: Abilities) -> None:
        self._server = server
        self._is_classic = server.surely_has(_CLASSIC)

    def faults(self, key: Key, value: Any, path: str, is_checked: bool) -> Iterator[Fault]:
        """`is_checked` says that the server looks at the value when it loads the document, and not only at a login."""
        if value is None or (isinstance(value, str) and is_placeholder(value, self._server)):
            return
        if isinstance(value, str) and "${env" in value:
            forms = _CLASSIC_FORMS if self._is_classic else "Write #{env:NAME} as the whole value"
            yield Fault(f"{path} has a placeholder that this release keeps as text. {forms}.")
        if isinstance(value, str) and is_padded(value) and not _MAY_BE_PADDED.search(path):
            yield Fault(f"{path} has white space or a line break around it, which counts. Remove that.")
        if not _has_type(key, value):
            yield Fault(f"{path} must be {key.type.value}.", is_checked)
        elif key.type is Type.NUMBER and self._is_classic and not key.lowest <= value <= _LARGEST_NUMBER:
            yield Fault(f"{path} must be between {key.lowest} and {_LARGEST_NUMBER}.", is_checked)
        elif key.choices and str(value).lower() not in key.choices:
            yield Fault(f"{path} is none of {', '.join(key.choices)}, so it does not do what it says.")
        elif key.type is Type.GROUP:
            yield from self._of_group(key, value, f"{path}." if path else "", is_checked)
        elif key.type is Type.GROUPS:
            for place, member in enumerate(value if isinstance(value, list) else [value]):
                yield from self._of_group(key, member, f"{path}[{place}].", is_checked)

    def _of_group(self, key: Key, group: dict[str, Any], prefix: str, is_checked: bool) -> Iterator[Fault]:
        is_strict = bool(key.strict and self._server.surely_has(key.strict))
        if self._is_classic and key.strict is None and ANY_NAME not in key.keys:
            is_checked = False
        members = group if key.takes_dots and (is_strict or ANY_NAME in key.keys) else _one_level(group)
        for name, value in members.items():
            child = key.keys.get(name) or key.keys.get(ANY_NAME)
            if child is None or self._server.surely_lacks(child.span):
                yield Fault(self._about_unknown(key, prefix, name, child, is_strict), is_strict)
            elif value is None and is_strict and self._is_classic and child.default is True:
                yield Fault(f"{prefix}{name} is null, which turns it off once it is stored. Write true or false.", True)
            else:
                yield from self.faults(child, value, prefix + name, is_checked)
        for name, child in key.keys.items():
            if child.is_required and members.get(name) is None:
                yield Fault(f"{prefix}{name} is missing.", is_checked)

    def _about_unknown(self, key: Key, prefix: str, name: str, child: Key | None, is_strict: bool) -> str:
        shown = shown_key(name)
        effect = (
            "the server cannot load the document" if is_strict else "the server ignores it, unless a plugin reads it"
        )
        if child:
            return f"{prefix}{shown} is no key of this release ({child.span.describe()}), so {effect}."
        close = difflib.get_close_matches(shown, list(key.keys), n=1)
        advice = f" Did you mean '{close[0]}'?" if close else ""
        return f"{prefix}{shown} is not a known key, so {effect}.{advice}"


def _has_type(key: Key, value: Any) -> bool:
    if key.type is Type.FLAG:
        return isinstance(value, bool)
    if key.type is Type.NUMBER:
        return isinstance(value, int) and not isinstance(value, bool)
    if key.type is Type.GROUP:
        return isinstance(value, dict)
    if key.type is Type.GROUPS:
        return all(isinstance(member, dict) for member in (value if isinstance(value, list) else [value]))
    if key.type is Type.TEXT:
        return not isinstance(value, (dict, list))
    return key.type is Type.ANY or not isinstance(value, dict)


def _one_level(group: dict[str, Any]) -> dict[str, Any]:
    """With the first part of each dotted key as a key of its own."""
    members: dict[str, Any] = {}
    for dotted, value in group.items():
        name, dot, rest = dotted.partition(".")
        value = {rest: value} if dot else value
        both_are_groups = isinstance(value, dict) and isinstance(members.get(name), dict)
        members[name] = {**members[name], **value} if both_are_groups else value
    return members
