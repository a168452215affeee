# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Logic with three values, where None is "it cannot be told"."""

from __future__ import annotations

from typing import Iterable, Optional

Truth = Optional[bool]

VERDICTS: dict[Truth, str] = {True: "granted", None: "unknown", False: "denied"}
RANK: dict[Truth, int] = {False: 0, None: 1, True: 2}


def any_of(truths: Iterable[Truth]) -> Truth:
    result: Truth = False
    for truth in truths:
        if truth:
            return True
        if truth is None:
            result = None
    return result


def all_of(truths: Iterable[Truth]) -> Truth:
    result: Truth = True
    for truth in truths:
        if truth is False:
            return False
        if truth is None:
            result = None
    return result


def opposite(truth: Truth) -> Truth:
    return None if truth is None else not truth
