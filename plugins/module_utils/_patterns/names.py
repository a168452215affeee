# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""All the names of one sort, existing or not, and the few that stand for them under a set of patterns."""

from __future__ import annotations

from bisect import bisect_left
from contextlib import suppress
from functools import reduce
from operator import attrgetter, or_
from typing import Collection, Iterable, Mapping, NamedTuple, Sequence

from .examples import STEPS, Search
from .patterns import Pattern, pattern_of
from .syntax import TooHard

TOO_HARD = "the patterns are too many or too intricate to compare"
FEWEST_STEPS = 4000
# Each of them can double the examples under every stem.
MOST_BROAD_PATTERNS = 4


class Samples(NamedTuple):
    names: list[str]
    # Otherwise some names may behave like none of these.
    is_complete: bool


class Names:
    """A set of existing names is an integer, with one bit for each."""

    def __init__(
        self,
        valid: Pattern,
        existing: Sequence[str] = (),
        groupings: Sequence[Mapping[str, Collection[str]]] = (),
        special: Collection[str] = (),
    ) -> None:
        """Each of the `groupings`, such as the aliases, gives existing names further ones. `special` ones differ."""
        self._valid = valid
        self._existing = existing
        self._bits = {name: 1 << number for number, name in enumerate(existing)}
        self._tables = [self._bits, *({name: self._set(group[name]) for name in group} for group in groupings)]
        self._ordered = [sorted(table) for table in self._tables]
        self._special = self._set(special)
        self._taken = {name for table in self._tables for name in table} | {".", ".."}
        self._reached: dict[Pattern, list[int]] = {}
        self._scopes: dict[Pattern, int] = {}
        self._samples: dict[tuple[Pattern, frozenset[Pattern]], Samples] = {}
        self._searched: dict[tuple[Pattern, str, tuple[Pattern, ...]], list[str]] = {}
        self._steps = STEPS

    def exists(self, name: str) -> bool:
        return name in self._bits

    def has_any(self, pattern: Pattern) -> bool:
        return any(self._reach(pattern))

    def may_overlap(self, one: Pattern, other: Pattern) -> bool:
        return one.may_overlap(other) or bool(self._scope(one) & self._scope(other))

    def samples(self, within: Pattern, patterns: Iterable[Pattern]) -> Samples:
        """The patterns treat each name `within` as they treat one of these. Existing names come first."""
        key = (within, frozenset(patterns))
        if key not in self._samples:
            ordered = sorted(key[1], key=lambda pattern: pattern.shape)
            future = self._future(within, ordered)
            self._samples[key] = Samples([*self._present(within, ordered), *future.names], future.is_complete)
        return self._samples[key]

    def _present(self, within: Pattern, patterns: list[Pattern]) -> list[str]:
        """The first existing name of each group that the patterns treat alike."""
        dividers = {self._special}
        for pattern in patterns:
            dividers.update(self._reach(pattern))
        groups = [self._scope(within)]
        for divider in dividers:
            groups = [part for group in groups for part in (group & divider, group & ~divider) if part]
        return [self._existing[position] for position in sorted(map(_lowest_bit, groups))]

    def _future(self, within: Pattern, patterns: list[Pattern]) -> Samples:
        literals = {pattern.shape for pattern in (within, *patterns) if pattern.is_literal} - self._taken
        named = [name for name in sorted(literals) if within.matches(name) is not False and self._valid.matches(name)]
        if within.is_literal:
            return Samples(named, is_complete=True)
        wildcards = [pattern for pattern in patterns if not pattern.is_literal and pattern.may_overlap(within)]
        try:
            found = self._stem_by_stem(within, wildcards)
            if found is None or not literals.isdisjoint(found):
                found = Search(self._steps).examples([self._valid, within], wildcards, self._taken.union(named))
            return Samples([*named, *found], is_complete=True)
        except TooHard:
            # Thousands of users may each have such a set, so patience runs out.
            self._steps = max(self._steps // 2, FEWEST_STEPS)
        taken = self._taken.union(named)
        for pattern in wildcards:
            with suppress(TooHard):
                named += Search(FEWEST_STEPS).examples([self._valid, within, pattern], [], taken)
        return Samples(named, is_complete=False)

    def _stem_by_stem(self, within: Pattern, wildcards: list[Pattern]) -> list[str] | None:
        """No name fits both hr-* and logs-*, so each is searched apart, and once for all who have it.

        None where it takes one search over all the patterns.
        """
        broad = tuple(pattern for pattern in wildcards if len(pattern.prefix) <= len(within.prefix))
        if len(broad) > MOST_BROAD_PATTERNS:
            return None
        by_stem = _by_stem(pattern for pattern in wildcards if pattern not in broad)
        found = self._search(within, "", broad)
        if any(name.startswith(tuple(by_stem)) for name in found):
            return None
        for stem, narrow in by_stem.items():
            found = found + self._search(within, stem, (*broad, *narrow))
        return sorted(found, key=len)

    def _search(self, within: Pattern, stem: str, patterns: tuple[Pattern, ...]) -> list[str]:
        key = (within, stem, patterns)
        if key not in self._searched:
            required = [self._valid, within, pattern_of(f"{stem}*")]
            self._searched[key] = Search(self._steps).examples(required, patterns, self._taken)
        return self._searched[key]

    def _scope(self, pattern: Pattern) -> int:
        if pattern not in self._scopes:
            self._scopes[pattern] = reduce(or_, self._reach(pattern))
        return self._scopes[pattern]

    def _reach(self, pattern: Pattern) -> list[int]:
        """The existing names that it may match: by their own name, and through each grouping."""
        if pattern.is_literal:
            return [table.get(pattern.shape, 0) for table in self._tables]
        if pattern not in self._reached:
            self._reached[pattern] = [_matching(*pair, pattern) for pair in zip(self._tables, self._ordered)]
        return self._reached[pattern]

    def _set(self, names: Iterable[str]) -> int:
        return sum(self._bits.get(name, 0) for name in set(names))


def _lowest_bit(bits: int) -> int:
    """The position of the lowest bit that is set."""
    return (bits & -bits).bit_length() - 1


def _by_stem(patterns: Iterable[Pattern]) -> dict[str, list[Pattern]]:
    """Each pattern under the shortest of their prefixes that its own starts with."""
    groups: dict[str, list[Pattern]] = {}
    stem = None
    for pattern in sorted(patterns, key=attrgetter("prefix")):
        if stem is None or not pattern.prefix.startswith(stem):
            stem = pattern.prefix
        groups.setdefault(stem, []).append(pattern)
    return groups


def _matching(table: Mapping[str, int], ordered: list[str], pattern: Pattern) -> int:
    found = 0
    for position in range(bisect_left(ordered, pattern.prefix), len(ordered)):
        name = ordered[position]
        if not name.startswith(pattern.prefix):
            break
        if pattern.matches(name) is not False:
            found |= table[name]
    return found
