# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The generations and releases of Search Guard, on one line of time."""

from __future__ import annotations

import abc
from dataclasses import dataclass
from typing import Tuple

V6, V7, FLX = 6, 7, 8
GENERATION_NAMES = {V6: "6", V7: "7", FLX: "flx"}

# The generation, then as much of the release number as is known: (V7, 46, 1), (FLX, 3, 0) or just (V7,).
Release = Tuple[int, ...]


def release_name(release: Release) -> str:
    number = ".".join(map(str, release[1:3]))
    if release[0] == FLX:
        return "the FLX preview" if release[1:] == (0,) else f"FLX {number}".strip()
    return f"Search Guard {release[0]}" + (f" release {number}" if number else "")


@dataclass(frozen=True)
class Span:
    """The releases that have a feature: from `since`, and before `until`."""

    since: Release = (V6,)
    until: Release | None = None

    def needs_number(self, generation: int) -> bool:
        return any(bound and len(bound) > 1 and bound[0] == generation for bound in (self.since, self.until))

    def covers(self, release: Release) -> bool | None:
        """None where the answer depends on a release number that the server does not tell."""
        if len(release) == 1 and self.needs_number(release[0]):
            return None
        return self.since <= release and (self.until is None or release < self.until)

    def describe(self) -> str:
        if self.since == (V6,) and self.until:
            return f"only releases before {release_name(self.until)} have it"
        return f"it came with {release_name(self.since)}" + (
            f" and is gone from {release_name(self.until)}" if self.until else ""
        )


class Abilities(abc.ABC):
    """What a server has. Where it hides its release number, it may neither surely have a feature nor surely lack it."""

    @abc.abstractmethod
    def _is_within(self, span: Span) -> bool | None: ...

    def surely_has(self, span: Span) -> bool:
        return self._is_within(span) is True

    def surely_lacks(self, span: Span) -> bool:
        return self._is_within(span) is False

    def is_unsure_of(self, span: Span) -> bool:
        return self._is_within(span) is None


ALWAYS = Span()
SINCE_7 = Span((V7,))
SINCE_FLX = Span((FLX,))
RELEASED_FLX = Span((FLX, 1))
SINCE_FLX_3 = Span((FLX, 3))
