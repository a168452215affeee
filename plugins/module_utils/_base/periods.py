# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The server's periods, such as "1y 6M" or "1h 30m", and its times."""

from __future__ import annotations

import datetime
import re

from .errors import SearchGuardError

_DAY = 86400
_SECONDS = {"y": 365 * _DAY, "M": 30 * _DAY, "w": 7 * _DAY, "d": _DAY, "h": 3600, "m": 60, "s": 1, "ms": 0.001}
_FORMS = [
    re.compile("".join(f"(?:(?P<{unit}>[0-9]{{1,9}}){unit} *)?" for unit in units))
    for units in (("y", "M", "w", "d"), ("w", "d", "h", "m", "s", "ms"))
]


def is_period(text: str) -> bool:
    return text == "0" or any(form.fullmatch(text) for form in _FORMS)


def seconds_in(period: str, option: str, may_be_zero: bool = False) -> float:
    """Counts a month as 30 days and a year as 365. The server uses the calendar."""
    parts = next(filter(None, (form.fullmatch(period) for form in _FORMS)), None)
    if not is_period(period):
        raise SearchGuardError(
            f"{option} '{period}' is not a period. Write whole numbers with units, largest first: "
            "either y, M, w, d (as in '1y 6M') or w, d, h, m, s (as in '1d 12h')."
        )
    seconds = sum(int(count) * _SECONDS[unit] for unit, count in (parts.groupdict() if parts else {}).items() if count)
    if not seconds and not may_be_zero:
        raise SearchGuardError(f"{option} is zero or empty, so tokens would expire at once. Give a period such as 30d.")
    return seconds


def iso_time(milliseconds: int | None) -> str | None:
    if milliseconds is None:
        return None
    moment = datetime.datetime.fromtimestamp(min(milliseconds // 1000, 253402300799), datetime.timezone.utc)
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")
