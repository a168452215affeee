# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which stored names somebody may have meant, when the name that they gave is not there."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Iterable, Iterator

# What is left of a list that has become text.
_BETWEEN_NAMES = re.compile(r"""[\s,;'"\[\]{}]+""")


def look_alikes(text: str, names: Iterable[str]) -> list[str]:
    """Those that differ from the text only in case or white space, or that are one of several names in it."""
    # The parts of an LDAP name are no names.
    parts = [] if "=" in text else _BETWEEN_NAMES.split(text)
    meant = {_bare(part) for part in (text, *parts)} - {""}
    return [name for name in names if _bare(name) in meant]


def twins(new: Iterable[str], names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each new name that differs from one of `names` only in case or white space, with that one."""
    by_bare = {_bare(name): name for name in names}
    return ((name, by_bare[_bare(name)]) for name in new if _bare(name) in by_bare)


@lru_cache(maxsize=None)
def _bare(text: str) -> str:
    return "".join(text.split()).strip("\ufeff\u200b").casefold()
