# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The indices, aliases and data streams of a cluster."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Collection, Mapping

from .._base.truth import is_on
from .._entities.fields import Values


@dataclass(frozen=True)
class Indices:
    """What exists in the cluster. Aliases and data streams come with the indices that they stand for."""

    names: Collection[str] = ()
    aliases: Mapping[str, Collection[str]] = field(default_factory=dict)
    data_streams: Mapping[str, Collection[str]] = field(default_factory=dict)
    hidden: Collection[str] = ()
    is_known: bool = True


def indices_in(metadata: Values) -> Indices:
    """From the cluster state."""
    indices = metadata.get("indices") or {}
    about_streams = metadata.get("data_stream") or {}
    streams = {
        name: [index["index_name"] for index in stream.get("indices", ())]
        for name, stream in (about_streams.get("data_stream") or {}).items()
    }
    aliases: dict[str, list[str]] = {}
    for name, index in indices.items():
        for alias in index.get("aliases", ()):
            aliases.setdefault(alias, []).append(name)
    for alias, about in (about_streams.get("data_stream_aliases") or {}).items():
        aliases[alias] = [index for stream in about.get("data_streams", ()) for index in streams.get(stream, ())]
    hidden = [
        name for name, index in indices.items() if is_on(index.get("settings", {}).get("index", {}).get("hidden"))
    ]
    return Indices(list(indices), aliases, streams, hidden)


def filtered_aliases_in(by_index: Values) -> dict[str, list[str]]:
    """From the answer of _alias, since the cluster state does not show filters."""
    aliases: dict[str, list[str]] = {}
    for name, index in by_index.items():
        for alias, about in (index.get("aliases") or {}).items():
            if about.get("filter"):
                aliases.setdefault(alias, []).append(name)
    return aliases
