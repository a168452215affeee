# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which stored names somebody may have meant, when the name that they gave is not there."""

from __future__ import annotations

import contextlib
import re
import warnings
from collections import defaultdict
from typing import Iterable, Iterator

from .patterns import is_pattern, is_regex, matches

# What is left of a list that has become text.
_BETWEEN_NAMES = re.compile(r"""[\s,;:|'"\[\]{}]+""")
# The short name in an LDAP name, a mail address and a Windows login.
_LONG_FORMS = re.compile(r"(\w+=([^,]+)),.*|([^@]+)@.*|.*\\(.+)")


class Names:
    def __init__(self, names: Iterable[str]) -> None:
        self._names = list(names)
        self._by_bare: dict[str, list[str]] = defaultdict(list)
        self._by_short_form: dict[str, list[str]] = defaultdict(list)
        for name in self._names:
            self._by_bare[_bare(name)].append(name)
            for form in _short_forms(name):
                self._by_short_form[form].append(name)

    def twins_of(self, name: str) -> list[str]:
        """Those that differ from it only in case or white space."""
        return self._by_bare.get(_bare(name), [])

    def like(self, text: str) -> list[str]:
        """Its twins, its longer and shorter forms, each of several names in it, and what it matches by other rules."""
        # The parts of an LDAP name are no names.
        parts = [] if "=" in text else _BETWEEN_NAMES.split(text)
        meant = {_bare(part) for part in (text, *parts)} - {""}
        found = [name for form in (*meant, *_short_forms(text)) for name in self._by_bare.get(form, ())]
        found += [name for form in meant for name in self._by_short_form.get(form, ())]
        return sorted({*found, *(self._loosely_matched(text) if is_pattern(text) else ())})

    def _loosely_matched(self, pattern: str) -> Iterator[str]:
        search = _as_search(pattern[1:-1]) if is_regex(pattern) else _as_search(pattern) if ".*" in pattern else None
        for name in self._names:
            if (search and search.search(name)) or matches(_bare(pattern), _bare(name)):
                yield name


def _as_search(expression: str) -> re.Pattern[str] | None:
    with contextlib.suppress(re.error, FutureWarning), warnings.catch_warnings():
        warnings.simplefilter("error")
        return re.compile(expression, re.IGNORECASE)
    return None


def _short_forms(text: str) -> list[str]:
    found = _LONG_FORMS.fullmatch(_bare(text))
    return list(filter(None, found.groups())) if found else []


def _bare(text: str) -> str:
    return "".join(text.split()).strip("\ufeff\u200b").casefold()
