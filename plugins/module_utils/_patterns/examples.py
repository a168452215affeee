# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Finds a name for each way in which a set of patterns can match, so that a few names stand for all."""

from __future__ import annotations

import itertools
import string
from collections import deque
from functools import lru_cache
from typing import Collection, FrozenSet, Iterator, Sequence, Tuple

from .automata import State, start_of
from .patterns import Pattern
from .syntax import Chars, Series, TooHard

# A few tenths of a second.
STEPS = 400_000
_READABLE = f"xyz{string.ascii_lowercase}{string.digits}-_."

# The states of the required patterns, those of the undecided ones, and the patterns that match whatever follows.
# A pattern goes by its first state, so that a place means the same in every search.
_Place = Tuple[Tuple[State, ...], Tuple[Tuple[State, State], ...], FrozenSet[State]]


class Search:
    """Raises TooHard once it has used up its steps."""

    def __init__(self, steps: int = STEPS, filler: str = "x") -> None:
        self._steps = steps
        self._preferred = filler + _READABLE

    def examples(self, required: Sequence[Pattern], patterns: Sequence[Pattern], taken: Collection[str]) -> list[str]:
        """Of the names that are not `taken` and fit each required shape, one for each set of shapes that they fit."""
        starts = [pattern.start for pattern in patterns]
        avoided: set[str] = set()
        while True:
            found = list(self._walk([one.start for one in required], [*starts, *map(_only, sorted(avoided))]))
            lengths = {len(name) for name in found if name in taken and name not in avoided}
            if not lengths:
                return [name for name in found if name not in taken]
            # A taken name hides the others of its sort, until it has a pattern of its own.
            alike = (name for name in taken if len(name) in lengths)
            avoided.update(name for name in alike if all(one.start.reads(name) for one in required))
            self._spend(sum(map(len, avoided)) * 10)

    def _walk(self, required: list[State], starts: list[State]) -> Iterator[str]:
        """Breadth first through all the automata at once."""
        first: _Place = (tuple(required), tuple(zip(starts, starts)), frozenset())
        waiting, seen, outcomes = deque([("", first)]), {first}, set()
        while waiting:
            name, place = waiting.popleft()
            outcome = _outcome(place)
            if outcome is not None and outcome not in outcomes:
                outcomes.add(outcome)
                yield self._rounded_off(name, place)
            steps, moves = _moves(place, self._preferred)
            # Remembered moves cost as much as new ones, or an answer would depend on the searches before it.
            self._spend(steps)
            for char, following in moves:
                if following not in seen:
                    seen.add(following)
                    waiting.append((name + char, following))

    def _rounded_off(self, name: str, place: _Place) -> str:
        """logs-x is a better example of logs-* than logs- is."""
        longer = None if name[-1:].isalnum() else _after(place, self._preferred[0])
        return name + self._preferred[0] if longer and _outcome(longer) == _outcome(place) else name

    def _spend(self, steps: int) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise TooHard


@lru_cache(maxsize=16384)
def _moves(place: _Place, preferred: str) -> tuple[int, tuple[tuple[str, _Place], ...]]:
    """The steps that it takes to look round, and each next place with the first character that leads to it."""
    states = [*place[0], *(state for _start, state in place[1])]
    chars = _distinct_chars(frozenset().union(*(state.charsets for state in states)), preferred)
    moves: dict[_Place | None, str] = {}
    for char in chars:
        moves.setdefault(_after(place, char), char)
    steps = len(chars) * sum(state.size for state in states)
    return steps, tuple((char, following) for following, char in moves.items() if following)


def _after(place: _Place, char: str) -> _Place | None:
    required = tuple(state.after(char) for state in place[0])
    if any(state.is_dead for state in required):
        return None
    undecided, matched = [], place[2]
    for start, state in place[1]:
        following = state.after(char)
        if following.accepts_all:
            matched |= {start}
        elif not following.is_dead:
            undecided.append((start, following))
    return required, tuple(undecided), matched


def _outcome(place: _Place) -> frozenset[State] | None:
    required, undecided, matched = place
    if not all(state.accepts for state in required):
        return None
    return matched.union(start for start, state in undecided if state.accepts)


@lru_cache(maxsize=4096)
def _distinct_chars(charsets: frozenset[Chars], preferred: str) -> tuple[str, ...]:
    """One character of each sort that the sets tell apart."""
    named = {char for chars in charsets for char in chars.members}
    unnamed = next(char for char in map(chr, itertools.count(0x4E00)) if char not in named)
    sorts: dict[tuple[bool, ...], str] = {}
    for char in (*preferred, *sorted(named), unnamed):
        sorts.setdefault(tuple(chars.has(char) for chars in charsets), char)
    return tuple(sorts.values())


def _only(name: str) -> State:
    return start_of(Series([Chars(frozenset(char)) for char in name]))
