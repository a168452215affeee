# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a check can find, and the findings of all checks together."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Collection, Iterable, NamedTuple, Union

from .._base.errors import SearchGuardError, raise_problems
from .._entities.fields import Values
from .._entities.model import Desired
from .._entities.no_effect import Remark
from .._entities.warning_list import WarningList


class Problem(NamedTuple):
    """Fails the task, in one error with all other problems."""

    text: str


class Refusal(NamedTuple):
    """Fails the task with an error of its own."""

    error: SearchGuardError


class Notice(NamedTuple):
    """A warning. With `names`, all notices of one text become one warning that lists the names."""

    text: str
    names: Collection[str] | None = None


class ValueNotice(NamedTuple):
    """A warning about one value of an entity. It says where that was declared."""

    desired: Desired
    remark: Remark


class Details(NamedTuple):
    """Entries for the task's result."""

    values: Values


Finding = Union[Problem, Refusal, Notice, ValueNotice, Details]


def notice_about(desired: Desired, text: str) -> Notice:
    return Notice(f"{text}. This concerns the {desired.kind.label}s", [desired.name])


@dataclass
class Findings:
    problems: list[str] = field(default_factory=list)
    refusal: SearchGuardError | None = None
    warnings: list[str] = field(default_factory=list)
    details: Values = field(default_factory=dict)

    @property
    def is_refused(self) -> bool:
        return bool(self.problems or self.refusal)

    def add(self, of_one_check: Iterable[Finding]) -> None:
        warnings = WarningList()
        for finding in of_one_check:
            if isinstance(finding, Problem):
                self.problems.append(finding.text)
            elif isinstance(finding, Refusal):
                self.refusal = finding.error
            elif isinstance(finding, Details):
                self.details.update(finding.values)
            elif isinstance(finding, ValueNotice):
                warnings.found(finding.desired, finding.remark)
            elif finding.names is None:
                warnings.say(finding.text)
            else:
                warnings.add(finding.text, finding.names)
        self.warnings += warnings.texts()

    def raise_if_refused(self) -> None:
        raise_problems(self.problems)
        if self.refusal:
            raise self.refusal
