# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The one list of checks. A check is a pure function from a plan to its findings."""

from __future__ import annotations

from functools import partial
from typing import Callable, Iterable, NamedTuple

from .._plan.plan import Plan
from . import (
    cautions,
    covered_removals,
    filtered_aliases,
    left_out,
    links,
    lockout,
    member_effects,
    on_demand,
    refusals,
    sessions,
    token_effects,
    unloaded,
    variable_values,
)
from .findings import Finding, Findings


class Check(NamedTuple):
    find: Callable[[Plan], Iterable[Finding]]
    # Its problems are reported together with those before it. Other checks are left out once a plan is refused.
    finds_problems: bool = False


CHECKS = (
    Check(refusals.unplanned_input, finds_problems=True),
    Check(links.missing_variables, finds_problems=True),
    Check(variable_values.unfit_variables, finds_problems=True),
    Check(on_demand.faulty_documents, finds_problems=True),
    Check(refusals.impossible_changes, finds_problems=True),
    Check(links.broken_links, finds_problems=True),
    Check(unloaded.cut_off_settings),
    Check(left_out.parts_left_out),
    Check(cautions.doubtful_entities),
    Check(links.dead_ends),
    Check(links.deletions_in_use),
    Check(on_demand.role_effects),
    Check(covered_removals.covered_removals),
    Check(filtered_aliases.bypassed_alias_filters),
    Check(on_demand.names_that_open_indices),
    Check(member_effects.member_effects),
    Check(token_effects.outliving_tokens),
    Check(token_effects.spoilt_token_exclusions),
    Check(sessions.outliving_sessions),
    Check(on_demand.access_review_and_rules),
    Check(lockout.caller_stays_in),
    Check(on_demand.approved_plan),
)


def run_checks(plan: Plan, with_reads: Callable[[Callable[[], list[Finding]]], list[Finding]]) -> Findings:
    """`with_reads` calls a function, and adds to the snapshot what that turns out to need."""
    findings = Findings()
    for check in CHECKS:
        if check.finds_problems or not findings.is_refused:
            findings.add(with_reads(partial(_all_findings, check, plan)))
    return findings


def run_every_check(plan: Plan) -> Findings:
    """For a snapshot of files, which is whole. Its warnings are wanted beside the problems."""
    findings = Findings()
    for check in CHECKS:
        findings.add(check.find(plan))
    return findings


def _all_findings(check: Check, plan: Plan) -> list[Finding]:
    return list(check.find(plan))
