# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a plan does to access: the review, and the rules that may stop it."""

from __future__ import annotations

from typing import Iterator, Sequence

from .._access.evaluator import Evaluator
from .._access.from_snapshot import assumptions_of, evaluator_of, gaps_in
from .._base.collector import collector_paused
from .._base.errors import SHOWN_NAMES, SearchGuardError
from .._base.type_names import CONFIG
from .._entities.fields import Values
from .._plan.plan import Plan
from .._review.review import Review
from .._review.rules import Rule, doubts_about, rules_of, violations_of
from .._review.wording import lines_of, markdown_of, printable, surprises_in
from .findings import Details, Finding, Notice, Refusal

_LOGINS_LEFT_OUT = (
    "The settings change too. The review does not tell who can then log in, or with which backend roles: read the diff."
)


def review_and_rules(plan: Plan) -> Iterator[Finding]:
    rules = rules_of(plan.guards.access_rules)
    after = evaluator_of(plan.after, plan.guards.assumed)
    yield from map(Notice, gaps_in(after))
    details = {"assumptions": assumptions_of(plan.after, after, plan.guards.assumed)}
    if plan.guards.review_access:
        surprises, review = _review(plan, after, details["assumptions"])
        yield from map(Notice, surprises)
        details.update(review)
    yield Details(details)
    if rules:
        violations = violations_of(rules, after)
        yield from map(Notice, doubts_about(rules, after))
        old = _old_breaches(plan, rules, after) if violations and plan.guards.allows_old_violations else set()
        known = [one["msg"] for one in violations if _breach(one) in old]
        if known:
            more = f" So are {len(known) - 1} more." if len(known) > 1 else ""
            yield Notice(f"{printable(known[0])} That was so before this task.{more}")
        violations = [one for one in violations if _breach(one) not in old]
        if violations:
            yield Refusal(SearchGuardError(_refusal(violations), violations=violations, **details))


def _old_breaches(plan: Plan, rules: Sequence[Rule], after: Evaluator) -> set[tuple[str, ...]]:
    try:
        before = evaluator_of(plan.before, plan.guards.assumed, after.inventory)
        return {_breach(one) for one in violations_of(rules, before)}
    except SearchGuardError:
        # A rule is about a tenant that the plan creates.
        return set()


def _breach(violation: Values) -> tuple[str, ...]:
    return violation["rule"], violation["clause"], violation["subject"], violation["verdict"], *violation["via"]


@collector_paused()
def _review(plan: Plan, after: Evaluator, assumptions: list[str]) -> tuple[list[str], Values]:
    """The warnings, and the entries of the result."""
    review = Review(evaluator_of(plan.before, plan.guards.assumed, after.inventory), after)
    effects = review.effects()
    lines, surprises = lines_of(review, effects), surprises_in(review, effects)
    changes_logins = CONFIG in plan.after.new_settings or "authc" in plan.after.new_settings
    if changes_logins and not plan.before.is_empty:
        surprises.append(_LOGINS_LEFT_OUT)
    return surprises, {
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
