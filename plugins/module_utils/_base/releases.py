# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The generations and releases of Search Guard, on one line of time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Tuple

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


class Abilities:
    """What a server has. Where it hides its release number, it may neither surely have a feature nor surely lack it."""

    if TYPE_CHECKING:
        # A subclass has each of these as a field, or finds it out when it is first needed.
        @property
        def generation(self) -> int:
            """0 where files are checked for no release in particular."""

        @property
        def is_preview(self) -> bool: ...

        @property
        def release(self) -> Release:
            """It may cost a request, so it is looked at only where the generation does not decide."""

        @property
        def side_of_flx_3(self) -> Release:
            """The same, where FLX hides its release."""

    def describe(self) -> str:
        return release_name(self.release)

    def surely_has(self, span: Span) -> bool:
        return self._is_within(span) is True

    def surely_lacks(self, span: Span) -> bool:
        return self._is_within(span) is False

    def is_unsure_of(self, span: Span) -> bool:
        return self._is_within(span) is None

    def _is_within(self, span: Span) -> bool | None:
        """None where only the server's answer to a write can tell."""
        if not self.generation:
            return None
        if span == RELEASED_FLX:
            return self.generation == FLX and not self.is_preview
        covered = span.covers(self.release if span.needs_number(self.generation) else (self.generation,))
        if covered is None and self.generation == FLX and SINCE_FLX_3.since in (span.since, span.until):
            return span.covers(self.side_of_flx_3)
        return covered


ALWAYS = Span()
SINCE_7 = Span((V7,))
HAS_TOKENS = Span((V7, 49))
SINCE_FLX = Span((FLX,))
RELEASED_FLX = Span((FLX, 1))
SINCE_FLX_3 = Span((FLX, 3))
