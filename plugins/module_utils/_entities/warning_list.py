# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Warnings about entities. What many of them have in common is said once."""

from __future__ import annotations

from collections import defaultdict
from typing import Iterable

from .._base.errors import listed
from .fields import Kind
from .model import Desired
from .no_effect import Remark


class WarningList:
    def __init__(self) -> None:
        self._plain: dict[str, None] = {}
        self._names: dict[str, list[str]] = defaultdict(list)
        self._remarks: dict[tuple[Kind, str, str], list[tuple[Desired, Remark]]] = defaultdict(list)

    def texts(self) -> list[str]:
        by_names = [f"{text}: {listed(names)}." for text, names in self._names.items() if names]
        return [*self._plain, *by_names, *map(_of_remarks, self._remarks.values())]

    def say(self, text: str) -> None:
        self._plain[text] = None

    def add(self, text: str, names: Iterable[str]) -> None:
        self._names[text] += names

    def found(self, desired: Desired, remark: Remark) -> None:
        self._remarks[desired.kind, remark.part, remark.text].append((desired, remark))


def _of_remarks(alike: list[tuple[Desired, Remark]]) -> str:
    (desired, first), *others = alike
    subject = first.part if first.member is None else f"in {first.part}, '{first.member}'"
    text = desired.problem(f"{subject} {first.text}.", first.field)
    places = {_place(*other) for other in others} - {_place(desired, first)}
    return f"{text} The same goes for {listed(places)}." if places else text


def _place(desired: Desired, remark: Remark) -> str:
    return desired.name if remark.member is None else f"{remark.member}' in '{desired.name}"
