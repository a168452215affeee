# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A pattern that says of a name: it matches, it does not, or that cannot be told."""

from __future__ import annotations

import re
from functools import cached_property, lru_cache
from typing import Callable, Sequence

from .._base.patterns import is_regex
from .automata import State, start_of
from .logic import Truth, all_of, any_of, opposite
from .syntax import TooHard, glob_tree, regex_tree

Matcher = Callable[[str, str], Truth]

# What the server fills in when it loads the configuration.
_PLACEHOLDER = re.compile(r"\$\{env(?:bc|base64)?\.[^}]*\}|#\{[^}]*\}")
_BEFORE_WILDCARD = re.compile(r"[^*?]*")
# The last of these characters is left out if a quantifier makes it optional.
_BEFORE_OPERATOR = re.compile(r"\^?((?:[\w-](?![*?{]))*)")


class Pattern:
    """One with a `doubt` matches some of what its `shape` matches, and nobody knows which."""

    def __init__(self, text: str, shape: str, doubt: str = "", is_literal: bool = False) -> None:
        self.text = text
        self.shape = shape
        self.doubt = doubt
        self.is_literal = is_literal or not has_wildcard(shape)
        # Every name that matches starts with it.
        self.prefix = shape if self.is_literal else _prefix(shape)
        self._is_prefix_only = shape == f"{self.prefix}*"

    def __repr__(self) -> str:
        return f"Pattern({self.text!r})"

    @cached_property
    def start(self) -> State:
        return start_of(regex_tree(self.shape[1:-1]) if is_regex(self.shape) else glob_tree(self.shape))

    @property
    def why_unsure(self) -> str:
        return self.doubt or f"the pattern {self.text} is too hard to decide"

    def matches(self, name: str) -> Truth:
        if self.is_literal:
            fits = name == self.shape
        elif not name.startswith(self.prefix):
            return False
        else:
            try:
                fits = self._is_prefix_only or self.start.reads(name)
            except TooHard:
                return None
        return None if fits and self.doubt else fits

    def may_overlap(self, other: Pattern) -> bool:
        """A quick test. False is certain."""
        if self.is_literal:
            return other.matches(self.shape) is not False
        if other.is_literal:
            return self.matches(other.shape) is not False
        return self.prefix.startswith(other.prefix) or other.prefix.startswith(self.prefix)


def has_wildcard(text: str) -> bool:
    return "*" in text or "?" in text or is_regex(text)


def is_plain(text: str) -> bool:
    """Whether the pattern matches its own text and nothing else."""
    return not has_wildcard(text) and not _PLACEHOLDER.search(text)


@lru_cache(maxsize=None)
def pattern_of(text: str) -> Pattern:
    """The same text gives the same object, so patterns compare and hash by identity."""
    if _PLACEHOLDER.search(text):
        return with_gaps(text, _PLACEHOLDER.sub("*", text), f"the server fills in a part of {text}")
    pattern = Pattern(text, text)
    if is_regex(text) and not _is_understood(pattern):
        return with_gaps(text, text, f"the regular expression {text} is beyond the evaluator")
    return pattern


@lru_cache(maxsize=None)
def with_gaps(text: str, outline: str, doubt: str) -> Pattern:
    """A pattern of which only an outline is known, with * in each gap."""
    return Pattern(text, f"{_prefix(outline)}*" if is_regex(outline) else outline, doubt)


@lru_cache(maxsize=None)
def exactly(name: str) -> Pattern:
    return Pattern(name, name, is_literal=True)


def matches(pattern: str, name: str) -> Truth:
    return pattern_of(pattern).matches(name)


def list_matches(patterns: Sequence[str], name: str, negates: bool, match: Matcher = matches) -> Truth:
    """Where the server `negates`, a pattern that starts with - takes back what those before it matched."""
    found: Truth = False
    for pattern in patterns:
        if negates and pattern.startswith("-"):
            found = all_of((found, opposite(match(pattern[1:], name))))
        else:
            found = any_of((found, match(pattern, name)))
    return found


def _is_understood(pattern: Pattern) -> bool:
    try:
        return pattern.start is not None
    except TooHard:
        return False


def _prefix(shape: str) -> str:
    if not is_regex(shape):
        found = _BEFORE_WILDCARD.match(shape)
        return found[0] if found else ""
    found = _BEFORE_OPERATOR.match(shape[1:-1])
    return found[1] if found and "|" not in shape else ""


ANYTHING = pattern_of("*")
