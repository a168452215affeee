# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a task has changed, or in check mode would, and how its result shows that."""

from __future__ import annotations

from dataclasses import dataclass, field

from .._entities.diff import diff_of, entity_diff
from .._entities.fields import Kind, Values
from .._entities.kinds import KINDS
from .._entities.summary import VERBS
from .._plan.plan import Plan, Writes


@dataclass
class Report:
    # The last one that was made before any write.
    plan: Plan | None = None
    written: Writes = field(default_factory=Writes)
    # The types whose earlier write this run has put into effect.
    reloaded: set[Kind] = field(default_factory=set)
    # What the checks have for the result, such as the review.
    details: Values = field(default_factory=dict)

    @property
    def has_changed(self) -> bool:
        return any(self.written) or bool(self.reloaded)

    def names_by_verb(self) -> Values:
        summary: Values = {plural: {verb: [] for verb in reversed(VERBS)} for plural in KINDS}
        for change in sorted(self.written.entities, key=lambda change: change.name):
            summary[change.kind.plural][change.verb].append(change.name)
        return summary

    def spared(self) -> dict[str, list[str]]:
        kinds = self.plan.kinds if self.plan else {}
        return {kind.plural: sorted(planned.spared) for kind, planned in kinds.items() if planned.spared}

    def entity_diffs(self, with_origins: bool = False) -> list[dict[str, str]]:
        deletions_first = sorted(self.written.entities, key=lambda change: change.after is not None)
        return [
            _from(entity_diff(one), one.desired.origin.at() if with_origins and one.desired.origin else None)
            for one in deletions_first
        ]

    def settings_diffs(self, with_origins: bool = False) -> list[dict[str, str]]:
        diffs = [_from(one.diff(), one.desired.path if with_origins else None) for one in self.written.documents]
        return diffs + [diff_of(f"variable '{name}'", "", "value: (changed)\n") for name in self.written.variables]

    def review_diffs(self) -> list[dict[str, str]]:
        if "access_review" not in self.details:
            return []
        from .._review.wording import NO_CHANGE

        return [{"prepared": "\n".join([*(self.details["access_review"] or [NO_CHANGE]), ""])}]


def _from(diff: dict[str, str], origin: str | None) -> dict[str, str]:
    return {**diff, "after_header": f"{diff['after_header']}, from {origin}"} if origin else diff
