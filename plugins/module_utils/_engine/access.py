# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Judges what a plan does to access: the review, and the rules that may stop it."""

from __future__ import annotations

from typing import Mapping, Sequence

from .._access.evaluator import Evaluator
from .._ansible.task import Result, Task
from .._base.collector import collector_paused
from .._base.errors import SHOWN_NAMES, SearchGuardError
from .._entities.fields import Values
from .._review.review import Review
from .._review.rules import Rule, doubts_about, rules_of, violations_of
from .._review.wording import lines_of, markdown_of, printable, surprises_in
from .._server.config_index import CONFIG
from .access_reading import AccessReading
from .outlook import Outlook

_LOGINS_LEFT_OUT = (
    "The settings change too. The review does not tell who can then log in, or with which backend roles: read the diff."
)


def judge_plan(task: Task, outlook: Outlook, new_settings: Mapping[str, Values] | None = None) -> Result:
    """Call it before any write. `new_settings` has each settings document that the task will replace, by name."""
    rules = rules_of(task.params.get("access_rules") or ())
    reading = AccessReading(task, outlook, new_settings)
    result: Result = {"assumptions": reading.assumptions()}
    if task.params.get("review_access"):
        touches_logins = any(name in (new_settings or ()) for name in (CONFIG, "authc")) and not task.cluster.is_empty
        result.update(_review(task, reading, result["assumptions"], touches_logins))
    violations = check_rules(task, rules, reading.after)
    if violations:
        raise SearchGuardError(_refusal(violations), violations=violations, **result)
    return result


def check_rules(task: Task, rules: Sequence[Rule], evaluator: Evaluator) -> list[Values]:
    if not rules:
        return []
    violations = violations_of(rules, evaluator)
    for doubt in doubts_about(rules, evaluator):
        task.warn(doubt)
    return violations


@collector_paused()
def _review(task: Task, reading: AccessReading, assumptions: list[str], touches_logins: bool) -> Result:
    review = Review(reading.before, reading.after)
    effects = review.effects()
    lines, surprises = lines_of(review, effects), surprises_in(review, effects)
    if touches_logins:
        surprises.append(_LOGINS_LEFT_OUT)
    for surprise in surprises:
        task.warn(surprise)
    return {
        "access_changes": [change for effect in effects for change in effect.changes()],
        "access_review": lines,
        "access_review_markdown": markdown_of(lines, surprises, assumptions),
    }


def _refusal(violations: Sequence[Values]) -> str:
    lines = [f"- {printable(violation['msg'])}" for violation in violations[:SHOWN_NAMES]]
    if len(violations) > SHOWN_NAMES:
        lines.append(f"- and {len(violations) - SHOWN_NAMES} more, listed in 'violations'")
    advice = "Change the configuration or the rule."
    if any(violation["verdict"] == "unknown" for violation in violations):
        advice += " What cannot be decided counts as a violation, unless the rule has allow_unknown: true."
    return "\n".join(["The configuration would break its access rules:", *lines, advice])
