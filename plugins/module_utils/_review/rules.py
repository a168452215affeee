# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Rules on who may have access, and who must."""

from __future__ import annotations

from typing import Any, Iterator, Mapping, NamedTuple, Sequence

from .._access.decisions import Verdict
from .._access.evaluator import Evaluator, Holding
from .._access.generations import Tenants
from .._access.principals import (
    ANY_NAME,
    BACKEND_ROLE_PREFIX,
    EVERYBODY,
    PREFIXES,
    USER_PREFIX,
    Principal,
    in_order,
    outsider,
    principals_of,
)
from .._access.resources import CLUSTER, INDEX, TENANT
from .._base.addresses import is_within
from .._base.errors import listed, raise_problems
from .._base.truth import truth_of
from .._entities.fields import Values
from .._entities.kinds import TENANT as TENANT_KIND
from .._patterns.patterns import is_plain, matches, pattern_of
from .question_input import input_problems, question_of, server_problems
from .questions import Answer, Inquiry, Question

ONLY, MUST = "only", "must"
_KEYS = ("name", INDEX, TENANT, "action", ONLY, MUST, "allow_unknown")


class Rule(NamedTuple):
    name: str
    question: Question
    # None where the rule has no such list. An empty `only` allows nobody.
    only: Sequence[str] | None
    must: Sequence[str]
    allow_unknown: bool


def rules_of(declared: Sequence[Mapping[str, Any]]) -> list[Rule]:
    """Raises all that is wrong with them."""
    named = [(str(rule.get("name") or f"number {number}"), rule) for number, rule in enumerate(declared, 1)]
    raise_problems([_about(name, problem) for name, rule in named for problem in _problems(rule)])
    return [
        Rule(
            name,
            question_of(rule["action"], rule.get(INDEX), rule.get(TENANT)),
            rule.get(ONLY),
            rule.get(MUST, ()),
            bool(truth_of(rule.get("allow_unknown"))),
        )
        for name, rule in named
    ]


def violations_of(rules: Sequence[Rule], evaluator: Evaluator) -> list[Values]:
    raise_problems([_about(rule.name, problem) for rule in rules for problem in _misfits(rule, evaluator)])
    # A mapping's pattern may let in both a name that a rule allows, and others.
    principals = principals_of(evaluator.configuration, {subject for rule in rules for subject in rule.only or ()})
    holdings = [evaluator.holding(principals[subject]) for subject in in_order(principals)]
    found = []
    for rule in rules:
        inquiry = Inquiry(evaluator, rule.question)
        for clause, breaches in (
            (ONLY, _intruders(rule, inquiry, holdings)),
            (MUST, _left_out(rule, inquiry, holdings)),
        ):
            for holding, answer in breaches:
                if not (rule.allow_unknown and answer.verdict.holds is None):
                    found.append(_violation(rule, clause, inquiry.described(holding, answer)))
    return found


def doubts_about(rules: Sequence[Rule], evaluator: Evaluator) -> Iterator[str]:
    """A misspelt index makes a rule that is valid, and guards nothing."""
    inventory = evaluator.inventory
    for rule in rules:
        _action, place, pattern = rule.question
        if place == INDEX and inventory.is_known and not inventory.names.has_any(pattern):
            yield _about(
                rule.name, f"no index, alias or data stream matches '{pattern.text}' today. Check its spelling."
            )


def covers(subject: str, principal: Principal) -> bool:
    """Whether a subject in a rule's list stands for this principal."""
    text = subject.partition(":")[2]
    if subject in (EVERYBODY, principal.subject):
        return True
    if subject.startswith(USER_PREFIX):
        return bool(matches(text, principal.name))
    if subject.startswith(BACKEND_ROLE_PREFIX):
        return any(matches(text, role) for role in principal.backend_roles)
    return principal.address is not None and bool(
        matches(text, principal.address) or is_within(principal.address, text)
    )


def _intruders(rule: Rule, inquiry: Inquiry, holdings: list[Holding]) -> Iterator[tuple[Holding, Answer]]:
    if rule.only is None:
        return
    evaluator = inquiry.evaluator
    generation = evaluator.configuration.generation
    aliases_grant = generation.resolves_patterns or generation.has_typed_entries
    is_blind = rule.question.place == INDEX and aliases_grant and not evaluator.inventory.is_known
    for holding in holdings:
        if not any(covers(subject, holding.principal) for subject in rule.only):
            answer = inquiry.for_some(holding)
            if answer.verdict.holds is False and is_blind and holding.principal.subject == EVERYBODY:
                reason = "any alias could grant it, and the aliases could not be read without cluster:monitor/state"
                answer = Answer(Verdict(None, reason))
            if answer.verdict.holds is not False:
                yield holding, answer


def _left_out(rule: Rule, inquiry: Inquiry, holdings: list[Holding]) -> Iterator[tuple[Holding, Answer]]:
    evaluator = inquiry.evaluator
    required = {}
    for subject in rule.must:
        covered = {one.principal.subject: one for one in holdings if covers(subject, one.principal)}
        is_one_name = is_plain(subject.partition(":")[2])
        if not covered or (is_one_name and subject not in covered):
            covered[subject] = evaluator.holding(outsider(subject))
        required.update(covered)
        holding = covered.get(subject)
        if holding and subject.startswith(USER_PREFIX) and not holding.principal.is_internal:
            required[subject] = _as_stranger(holding, evaluator)
    for holding in required.values():
        answer = inquiry.for_all(holding)
        if not answer.verdict.holds:
            yield holding, answer


def _as_stranger(holding: Holding, evaluator: Evaluator) -> Holding:
    """A mapping that still names a deleted user gives it no access."""
    external_logins = evaluator.configuration.switches.external_logins
    if external_logins or holding.gate.login.holds is False:
        return holding
    others = "nobody else can log in" if external_logins is False else "the login methods could not be read"
    login = Verdict(external_logins, f"there is no such internal user, and {others}")
    return holding._replace(gate=holding.gate._replace(login=login))


def _violation(rule: Rule, clause: str, grant: Values) -> Values:
    action, place, _pattern = rule.question
    can = {"granted": "can", "denied": "cannot", "unknown": "may be able to" if clause == ONLY else "may be unable to"}
    doing = action if ":" not in action else f"use {action}" if place == CLUSTER else f"use {action} on"
    target = "" if place == CLUSTER else f" {grant['example'] or rule.question.pattern.text}"
    why = grant["via"][0] if grant["verdict"] == "granted" else grant["reason"]
    tenant = " the tenant" if place == TENANT else ""
    return {
        "rule": rule.name,
        "clause": clause,
        **{key: grant[key] for key in ("subject", "verdict", "reason", "example", "via")},
        "msg": _about(rule.name, f"{grant['subject']} {can[grant['verdict']]} {doing}{tenant}{target} ({why})."),
    }


def _problems(rule: Mapping[str, Any]) -> Iterator[str]:
    strange = [str(key) for key in rule if key not in _KEYS]
    if strange:
        yield f"it has {listed(strange)}, and a rule takes only {', '.join(_KEYS)}."
    for key in (INDEX, TENANT):
        if key in rule and rule[key] is None:
            yield f"{key} is blank. Give a name or a pattern, or leave it out."
    yield from input_problems(rule.get("action"), rule.get(INDEX), rule.get(TENANT))
    if ONLY not in rule and MUST not in rule:
        yield "it has neither only nor must, so it asks for nothing."
    if rule.get(MUST) == []:
        yield "must is empty, so it asks for nothing. Name a subject, or leave it out."
    for clause in (ONLY, MUST):
        if clause in rule and not isinstance(rule[clause], list):
            yield f"{clause} must be a list of subjects, such as ['user:ann']."
        elif clause in rule:
            yield from (f"in {clause}, {problem}" for one in rule[clause] for problem in _subject_problems(clause, one))
    if "allow_unknown" in rule and truth_of(rule["allow_unknown"]) is None:
        yield "allow_unknown must be true or false."


def _subject_problems(clause: str, subject: Any) -> Iterator[str]:
    text = subject.partition(":")[2] if isinstance(subject, str) and subject.startswith(PREFIXES) else ""
    if subject != EVERYBODY and (not text or text != text.strip()):
        yield f"{subject!r} is no subject. Write user:NAME, backend_role:NAME, host:ADDRESS or everybody, in quotes."
    elif pattern_of(text).doubt:
        yield f"{pattern_of(text).doubt}. Write a simpler pattern."
    elif clause == ONLY and (subject == EVERYBODY or (subject.startswith(USER_PREFIX) and matches(text, ANY_NAME))):
        yield f"'{subject}' allows anybody, so the rule could never fail. Name those who may."


def _misfits(rule: Rule, evaluator: Evaluator) -> Iterator[str]:
    yield from server_problems(rule.question, evaluator)
    _action, place, pattern = rule.question
    configuration = evaluator.configuration
    is_declared = configuration.generation.tenants is not Tenants.NAMED_IN_ROLES
    if place == TENANT and is_declared and pattern.is_literal and evaluator.decider.has_tenant(pattern.text) is False:
        yield f"there is no tenant '{pattern.text}'. The tenants are {listed(configuration.of(TENANT_KIND))}."


def _about(name: str, text: str) -> str:
    return f"Access rule {name}: {text}" if name.startswith("number ") else f"Access rule '{name}': {text}"
