# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Globs, and the part of Java's regular expressions whose meaning is certain, as trees."""

from __future__ import annotations

import re
import string
from typing import NamedTuple, Union

LONGEST_EXPRESSION = 2000
DEEPEST_NESTING = 20
WIDEST_RANGE = 1000


class TooHard(Exception):
    """The pattern is outside the subset, or too large to decide."""


class Chars(NamedTuple):
    members: frozenset[str]
    negated: bool = False

    def has(self, char: str) -> bool:
        return (char in self.members) != self.negated


class Series(NamedTuple):
    parts: list[Tree]


class Choice(NamedTuple):
    branches: list[Tree]


class Repeat(NamedTuple):
    body: Tree
    least: int
    most: int | None


class Lookahead(NamedTuple):
    body: Tree
    wanted: bool


Tree = Union[Chars, Series, Choice, Repeat, Lookahead]

ANY_CHAR = Chars(frozenset(), negated=True)
ANY_TEXT = Repeat(ANY_CHAR, 0, None)
_DOT = Chars(frozenset("\n\r\x85\u2028\u2029"), negated=True)
_CLASSES = {"d": string.digits, "w": f"{string.ascii_letters}{string.digits}_", "s": " \t\n\x0b\f\r"}
_CONTROLS = {"t": "\t", "n": "\n", "r": "\r", "f": "\f"}
_SIMPLE_BOUNDS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
# A reluctant quantifier matches the same whole texts as a greedy one.
_QUANTIFIER = re.compile(r"(?:([*+?])|\{([0-9]{1,4})(,([0-9]{0,4}))?\})\??")
_GROUP = re.compile(r"\((\?:|\?=|\?!|\?<[A-Za-z][A-Za-z0-9]*>|(?!\?))")


def glob_tree(glob: str) -> Tree:
    wildcards: dict[str, Tree] = {"*": ANY_TEXT, "?": ANY_CHAR}
    return Series([wildcards.get(char, Chars(frozenset(char))) for char in re.sub(r"\*+", "*", glob)])


def regex_tree(expression: str) -> Tree:
    if len(expression) > LONGEST_EXPRESSION:
        raise TooHard
    return _Parser(expression).whole()


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._position = 0
        self._anchors = 0
        self._ignores_case = self._take("(?i)")

    def whole(self) -> Tree:
        tree = self._choice(depth=0, at_start=True)
        if self._peek():
            raise TooHard
        return tree

    def _choice(self, depth: int, at_start: bool) -> Tree:
        if depth > DEEPEST_NESTING:
            raise TooHard
        branches = [self._series(depth, at_start)]
        while self._take("|"):
            branches.append(self._series(depth, at_start))
        return Choice(branches)

    def _series(self, depth: int, at_start: bool) -> Tree:
        parts: list[Tree] = []
        while self._peek() not in ("", "|", ")"):
            if at_start and self._take("^"):
                self._anchors += 1
                continue
            parts.append(self._repeated(depth, at_start))
            at_start = at_start and isinstance(parts[-1], Lookahead)
        return Series(parts)

    def _repeated(self, depth: int, at_start: bool) -> Tree:
        anchors = self._anchors
        body = self._atom(depth, at_start)
        found = _QUANTIFIER.match(self._text, self._position)
        if not found:
            return body
        self._position = found.end()
        least, most = _bounds(found)
        if self._anchors != anchors or (most is not None and most < least):
            raise TooHard
        return Repeat(body, least, most)

    def _atom(self, depth: int, at_start: bool) -> Tree:
        group = _GROUP.match(self._text, self._position)
        if group:
            self._position = group.end()
            body = self._choice(depth + 1, at_start)
            if not self._take(")"):
                raise TooHard
            return Lookahead(body, wanted=group[1] == "?=") if group[1] in ("?=", "?!") else body
        char = self._next()
        if char in "(*+?{^":
            raise TooHard
        if char == "$":
            return Lookahead(ANY_CHAR, wanted=False)
        if char == ".":
            return _DOT
        if char == "[":
            return self._class()
        return self._folded(self._escape() if char == "\\" else Chars(frozenset(char)))

    def _class(self) -> Chars:
        negated = self._take("^")
        members: set[str] = set()
        while not (members and self._take("]")):
            low = self._class_member()
            if self._peek() == "-" and self._peek(1) != "]":
                self._position += 1
                members |= _range(low, self._class_member())
            else:
                members |= low
        return self._folded(Chars(frozenset(members), negated))

    def _class_member(self) -> frozenset[str]:
        char = self._next()
        chars = self._escape() if char == "\\" else Chars(frozenset(char))
        # Java's unions and intersections of classes have changed their meaning between its versions.
        if char in "[]" or (char == "&" and self._peek() == "&") or chars.negated:
            raise TooHard
        return chars.members

    def _escape(self) -> Chars:
        char = self._next()
        if char.lower() in _CLASSES:
            return Chars(frozenset(_CLASSES[char.lower()]), negated=char.isupper())
        if char.isalnum() and char not in _CONTROLS:
            raise TooHard
        return Chars(frozenset(_CONTROLS.get(char, char)))

    def _folded(self, chars: Chars) -> Chars:
        if not self._ignores_case:
            return chars
        return Chars(chars.members | {char.swapcase() for char in chars.members if char.isascii()}, chars.negated)

    def _peek(self, ahead: int = 0) -> str:
        return self._text[self._position + ahead : self._position + ahead + 1]

    def _next(self) -> str:
        char = self._peek()
        if not char:
            raise TooHard
        self._position += 1
        return char

    def _take(self, text: str) -> bool:
        is_there = self._text.startswith(text, self._position)
        if is_there:
            self._position += len(text)
        return is_there


def _bounds(quantifier: re.Match[str]) -> tuple[int, int | None]:
    sign, least, comma, most = quantifier.groups()
    if sign:
        return _SIMPLE_BOUNDS[sign]
    if not comma:
        return int(least), int(least)
    return int(least), int(most) if most else None


def _range(low: frozenset[str], high: frozenset[str]) -> set[str]:
    first, last = ord(min(low)), ord(min(high))
    if len(low) > 1 or len(high) > 1 or not 0 <= last - first <= WIDEST_RANGE:
        raise TooHard
    return set(map(chr, range(first, last + 1)))
