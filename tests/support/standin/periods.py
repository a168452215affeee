"""The grammar of a token's lifetime."""

import calendar
import datetime
import re

PERIOD_FORMS = "years to days, or weeks to milliseconds"
_CALENDAR = ("y", "M", "w", "d")
_CLOCK = ("w", "d", "h", "m", "s", "ms")
_SECONDS = {"w": 604800, "d": 86400, "h": 3600, "m": 60, "s": 1, "ms": 0.001}


def add_period(start, text):
    """`start`, in epoch milliseconds, plus a period such as "1y 6M" or "1d12h". None if it is neither form."""
    if str(text) == "0":
        return start
    for units in (_CALENDAR, _CLOCK):
        if match := re.fullmatch("".join(rf"(?:(\d+){unit})?\s*" for unit in units), str(text)):
            amounts = {unit: int(amount or 0) for unit, amount in zip(units, match.groups(), strict=True)}
            moment = datetime.datetime.fromtimestamp(start / 1000, datetime.UTC)
            year, month = divmod(12 * (moment.year + amounts.pop("y", 0)) + moment.month - 1 + amounts.pop("M", 0), 12)
            moment = moment.replace(year, month + 1, min(moment.day, calendar.monthrange(year, month + 1)[1]))
            return round(1000 * (moment.timestamp() + sum(_SECONDS[unit] * n for unit, n in amounts.items())))
    return None
