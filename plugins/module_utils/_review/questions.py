# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""May this principal do that, to some name that a pattern matches, or to all of them?"""

from __future__ import annotations

from typing import Iterator, NamedTuple, Sequence

from .._access.actions import READ, WRITE
from .._access.decisions import DENIED, Verdict, patterns_in
from .._access.evaluator import Evaluator, Gate, Holding, IndexAccess, Rights, chains
from .._access.grants import ASPECTS, Grant
from .._access.principals import in_order
from .._access.resources import CLUSTER, INDEX, TENANT
from .._access.restrictions import UNRESTRICTED, Restriction
from .._entities.fields import Values
from .._entities.kinds import TENANT as TENANT_KIND
from .._patterns.logic import RANK, VERDICTS, Truth, any_of
from .._patterns.names import TOO_HARD, Names
from .._patterns.patterns import Pattern, pattern_of

_TENANT_NAME = pattern_of("?*")


class Question(NamedTuple):
    action: str
    place: str = CLUSTER
    pattern: Pattern = pattern_of("*")


class Answer(NamedTuple):
    verdict: Verdict
    example: str | None = None
    restrictions: dict[str, Restriction] = UNRESTRICTED

    @property
    def is_restricted(self) -> Truth:
        return any_of(restriction.holds for restriction in self.restrictions.values())


class Inquiry:
    """One question, put to any number of principals."""

    def __init__(self, evaluator: Evaluator, question: Question) -> None:
        self.evaluator = evaluator
        self.question = question
        self._tenants = Names(_TENANT_NAME, sorted(evaluator.configuration.of(TENANT_KIND)))
        self._known: dict[object, tuple[list[Answer], bool]] = {}

    def for_some(self, holding: Holding) -> Answer:
        """The name on which the principal gets furthest."""
        answers, is_complete = self._answers(holding)
        best = max(answers, key=lambda one: (RANK[one.verdict.holds], -RANK[one.is_restricted]), default=Answer(DENIED))
        if best.verdict.holds is False and not is_complete:
            return Answer(holding.gate.applied_to(Verdict(None, TOO_HARD)))
        return best

    def for_all(self, holding: Holding) -> Answer:
        """The name on which the principal gets least far."""
        answers, is_complete = self._answers(holding, for_all=True)
        # A future name is served if it is served as an index, an alias or a data stream.
        by_name = {one.example: one for one in sorted(answers, key=lambda one: RANK[one.verdict.holds])}
        worst = min(by_name.values(), key=lambda one: RANK[one.verdict.holds], default=Answer(DENIED))
        return Answer(Verdict(None, TOO_HARD)) if worst.verdict.holds and not is_complete else worst

    def grants(self) -> Iterator[Values]:
        principals = self.evaluator.principals
        for subject in in_order(principals):
            holding = self.evaluator.holding(principals[subject])
            answer = self.for_some(holding)
            if answer.verdict.holds is not False:
                yield self.described(holding, answer)

    def described(self, holding: Holding, answer: Answer) -> Values:
        verdict = answer.verdict
        applied_grants = list(verdict.applied_grants)
        if verdict.prerequisite:
            applied_grants += self.evaluator.decider.on_cluster(holding.on_cluster, verdict.prerequisite).applied_grants
        is_read = self.question.place == INDEX and self.question.action == READ
        return {
            "subject": holding.principal.subject,
            "verdict": VERDICTS[verdict.holds],
            "reason": self.reason(holding, answer),
            "example": answer.example,
            "via": chains(holding, applied_grants),
            "restricted": answer.is_restricted if is_read and answer.example else None,
            "restrictions": [
                {"role": grant.role, "pattern": grant.source, "type": aspect, "rules": list(grant.rules(aspect))}
                for aspect in ASPECTS
                for grant in answer.restrictions[aspect].in_force
            ],
        }

    def reason(self, holding: Holding, answer: Answer) -> str:
        verdict = answer.verdict
        if verdict.holds:
            return _granted_by(verdict.applied_grants[0].grant)
        return verdict.reason or self._what_is_missing(holding, answer.example)

    def _answers(self, holding: Holding, for_all: bool = False) -> tuple[list[Answer], bool]:
        action, place, pattern = self.question
        if place == CLUSTER:
            return [
                Answer(holding.gate.applied_to(self.evaluator.decider.on_cluster(holding.on_cluster, action)))
            ], True
        if place == TENANT:
            grants = tuple(grant for grant in holding.on_tenants if grant.pattern.may_overlap(pattern))
            key: object = (holding.gate, grants)
            if key not in self._known:
                self._known[key] = self._on_tenants(holding.gate, grants)
        else:
            rights = self._bearing_on_action(self.evaluator.rights(holding, pattern))
            key = (rights, for_all)
            if key not in self._known:
                self._known[key] = self._on_indices(rights, for_all)
        return self._known[key]

    def _bearing_on_action(self, rights: Rights) -> Rights:
        needed = [action for way in self.evaluator.decider.ways(self.question.action) for action in way.on_index]
        grants = tuple(grant for grant in rights.grants if any(map(grant.actions.permit, needed)))
        # Restrictions come from every entry, whatever its actions.
        is_restricted = grants and self.question.action in (READ, WRITE) and any(one.restricts for one in rights.grants)
        return rights if is_restricted else rights._replace(grants=grants)

    def _on_indices(self, rights: Rights, for_all: bool) -> tuple[list[Answer], bool]:
        resources, is_complete = self.evaluator.resources(self.question.pattern, rights.grants)
        if for_all:
            # Nobody who asks for * means Search Guard's own indices.
            resources = [one for one in resources if self.evaluator.decider.protects(one) is False] or resources
        answers = []
        for resource in resources:
            access = IndexAccess(self.evaluator, rights, resource)
            verdict = access.may(self.question.action)
            is_read = self.question.action == READ and verdict.holds is not False
            answers.append(Answer(verdict, resource.name, access.restrictions if is_read else UNRESTRICTED))
        return answers, is_complete

    def _on_tenants(self, gate: Gate, grants: Sequence[Grant]) -> tuple[list[Answer], bool]:
        decider, pattern = self.evaluator.decider, self.question.pattern
        samples = self._tenants.samples(pattern, patterns_in(grants))
        answers = []
        for tenant in samples.names:
            verdict = decider.on_tenant(grants, self.question.action, tenant)
            # A wildcard stands for the tenants to come as well.
            exists = decider.has_tenant(tenant) if pattern.is_literal else True
            if exists is False:
                verdict = Verdict(False, f"the tenant {tenant} is not declared")
            elif exists is None and verdict.holds:
                verdict = verdict._replace(holds=None, reason="the tenants could not be read")
            answers.append(Answer(gate.applied_to(verdict), tenant))
        return answers, samples.is_complete

    def _what_is_missing(self, holding: Holding, example: str | None) -> str:
        action, place, pattern = self.question
        if not holding.links:
            return "no mapping gives this subject any role"
        if place == CLUSTER:
            misplaced = [grant.role for grant in holding.on_indices if grant.actions.permit(action)]
            hint = f". The role {misplaced[0]} has it on indices, where it does not count" if misplaced else ""
            return f"none of the roles {', '.join(sorted(holding.roles))} has {action} in cluster_permissions{hint}"
        grants = [one for one in (holding.on_tenants if place == TENANT else holding.on_indices) if not one.excludes]
        if not grants:
            return f"none of the roles {', '.join(sorted(holding.roles))} has {place}_permissions"
        name = example or pattern.text
        nearest = max(grants, key=lambda grant: _nearness(grant, name))
        where = f"{nearest.source} in the role {nearest.role}"
        if not nearest.pattern.matches(name):
            return f"no pattern with this action matches {name}. The nearest is {where}"
        for exception in nearest.exceptions:
            if exception.matches(name):
                return f"{where} matches {name}, and -{exception.text} takes it back"
        if nearest.kind != place:
            return f"{where} is a pattern for {nearest.kind} names, and {name} is an index"
        needed = self.evaluator.decider.ways(action)[0].on_index if place == INDEX else ()
        lacking = [one for one in needed if not nearest.actions.permit(one)] or [f"the right to {action}"]
        return f"{where} matches {name}, and its allowed_actions lack {' and '.join(lacking)}"


def _granted_by(grant: Grant) -> str:
    return f"by {grant.source}, in the role {grant.role}" if grant.source else f"by the role {grant.role}"


def _nearness(grant: Grant, name: str) -> tuple[bool, int]:
    shared = next((n for n, pair in enumerate(zip(grant.pattern.shape, name)) if pair[0] != pair[1]), None)
    return bool(grant.pattern.matches(name)), min(len(grant.pattern.shape), len(name)) if shared is None else shared
