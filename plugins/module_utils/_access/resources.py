# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The indices, aliases and data streams that exist or could."""

from __future__ import annotations

from collections import defaultdict
from typing import Collection, Iterable, Mapping, NamedTuple

from .._patterns.names import Names
from .._patterns.patterns import Pattern, pattern_of
from .._snapshot.indices import Indices

INDEX, ALIAS, DATA_STREAM, TENANT, CLUSTER = "index", "alias", "data stream", "tenant", "cluster"
INDEX_KINDS = (INDEX, ALIAS, DATA_STREAM)

_NEVER = '\x00- A-Z\\\\/*?"<>|,#:\x7f-\xa0\u2028\u2029'
INDEX_NAME = pattern_of(f"/[^{_NEVER}_+-][^{_NEVER}]*/")


class Resource(NamedTuple):
    """An existing index, or a name as it would be if it were created as this kind."""

    name: str
    kind: str = INDEX
    aliases: tuple[str, ...] = ()
    data_streams: tuple[str, ...] = ()
    is_hidden: bool = False
    exists: bool = False


class Inventory:
    def __init__(self, indices: Indices) -> None:
        self.is_known = indices.is_known
        self._aliases = sorted(indices.aliases)
        self._aliases_of = _inverted(indices.aliases)
        self._streams_of = _inverted(indices.data_streams)
        self._hidden = frozenset(indices.hidden)
        # The first that fits becomes the example, and a system index makes a poor one.
        existing = sorted({*indices.names, *self._aliases_of, *self._streams_of}, key=lambda n: (n[0] == ".", n))
        self.names = Names(INDEX_NAME, existing, [indices.aliases, indices.data_streams], self._hidden)
        self._first_aliases: dict[Pattern, str | None] = {}

    def resources(self, names: Iterable[str], kinds: Collection[str]) -> list[Resource]:
        """A name that does not exist yet counts as an index, and as each of the other `kinds`."""
        found = []
        for name in names:
            aliases, streams = self._aliases_of.get(name, ()), self._streams_of.get(name, ())
            exists = self.names.exists(name)
            found.append(Resource(name, INDEX, tuple(aliases), tuple(streams), name in self._hidden, exists))
            if not exists:
                found += [Resource(name, kind) for kind in (ALIAS, DATA_STREAM) if kind in kinds]
        return found

    def first_alias(self, pattern: Pattern) -> str | None:
        """An alias that the pattern may match."""
        if pattern not in self._first_aliases:
            matching = (alias for alias in self._aliases if pattern.matches(alias) is not False)
            self._first_aliases[pattern] = next(matching, None)
        return self._first_aliases[pattern]


def _inverted(groups: Mapping[str, Collection[str]]) -> dict[str, list[str]]:
    parents = defaultdict(list)
    for name in sorted(groups):
        for member in groups[name]:
            parents[member].append(name)
    return parents
