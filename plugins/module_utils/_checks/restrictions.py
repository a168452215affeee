# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a role's DLS, FLS, masks and negations do: which hide nothing, and where a change shows more."""

from __future__ import annotations

from typing import Iterator

from .._access.actions import BULK, READ
from .._access.evaluator import Evaluator, Holding, IndexAccess
from .._access.grants import ASPECTS, DLS, FLS, MASKS, Grant
from .._access.resources import ALIAS, DATA_STREAM, INDEX, Resource
from .._base.patterns import matches
from .._entities.fields import Values
from .._entities.no_effect import Remark
from .._patterns.patterns import Pattern
from .._review.visibility import Visibility, idle_field_rules
from .role_context import Context, holding_in

_FIELDS = {INDEX: "index_permissions", ALIAS: "alias_permissions", DATA_STREAM: "data_stream_permissions"}
_SEARCH = "indices:data/read/search"
# The two things that people write a negation to stop.
_NEGATED_ACTIONS = {_SEARCH: "reading", "indices:data/write/index": "writing"}
# A write needs this too, and it commonly comes from another role.
_BULK_ROLE = {"": {"cluster_permissions": [BULK]}}
_OPENED = {DLS: "all documents", FLS: "all fields", MASKS: "the masked fields"}
_WIDENED = {
    DLS: "gets another dls, so its users may see documents that they did not",
    FLS: "gets another fls, so its users see fields that they did not",
    MASKS: "gets other masked_fields, so its users may see values that were masked",
}


def idle_restrictions(context: Context, name: str, role: Values) -> list[Remark]:
    evaluator = context.evaluator({name: role})
    holding = holding_in(evaluator)
    found: dict[tuple[str, str | None, str], Remark] = {}
    for grant in (grant for grant in holding.on_indices if grant.restricts):
        for access in _accesses(grant.pattern, [(evaluator, holding)]):
            for aspect in (aspect for aspect in ASPECTS if grant.rules(aspect)):
                text = _why_idle(evaluator, access[0], grant, aspect)
                if text:
                    found.setdefault((grant.kind, grant.source, aspect), _remark(grant, text))
    return list(found.values())


def widened_restrictions(contexts: tuple[Context, Context], name: str, before: Values, after: Values) -> list[Remark]:
    """A variable that is empty by mistake clears a restriction as well as one that is meant to."""
    sides = _sides(contexts, name, before, after)
    visibility = Visibility(sides[0][0], sides[1][0])
    found: dict[tuple[str, str | None, str], Remark] = {}
    for grant in (grant for grant in sides[0][1].on_indices if grant.restricts):
        for old, new in _accesses(grant.pattern, sides):
            for aspect in (aspect for aspect in ASPECTS if grant in old.restrictions[aspect].in_force):
                text = _how_widened(visibility, old, new, aspect) if _matters(sides[1][0], old, new) else None
                if text:
                    found.setdefault((grant.kind, grant.source, aspect), _remark(grant, text))
    return list(found.values())


def dropped_negations(contexts: tuple[Context, Context], name: str, before: Values, after: Values) -> list[Remark]:
    """Where an index becomes readable that -x had kept from the role's users."""
    sides = _sides(contexts, name, before, after)
    found: dict[str, Remark] = {}
    for negation, (old, new) in _negated(sides, _SEARCH):
        if old.may(READ).holds is False and new.may(READ).holds:
            text = f"no longer keeps its users from reading {_where(new.resource)}. Unless that is meant, set it"
            found.setdefault(negation.source, _remark(negation, text))
    return list(found.values())


def bypassed_negations(context: Context, name: str, role: Values) -> list[Remark]:
    """Where another pattern of the same role grants what -x takes back."""
    evaluator = context.evaluator({name: role, **_BULK_ROLE})
    sides = [(evaluator, holding_in(evaluator))]
    found: dict[str, Remark] = {}
    for action, doing in _NEGATED_ACTIONS.items():
        for negation, (access,) in _negated(sides, action):
            verdict = access.may(action)
            openers = () if verdict.holds is False else verdict.applied_grants
            if openers and not any(_is_meant(applied.grant, negation) for applied in openers):
                opener, where = openers[0], _where(access.resource)
                cause = f"the {opener.through}" if opener.through else f"the pattern '{opener.grant.source}'"
                has, opens = ("has", "opens") if verdict.holds else ("may have", "may open")
                text = f"{has} no effect {where}, which {cause} {opens} for {doing}. Leave it out there too"
                found.setdefault(negation.source, _remark(negation, text))
    return list(found.values())


def _is_meant(grant: Grant, negation: Grant) -> bool:
    """A negation often makes room for an entry of that index's own."""
    return bool(grant.restricts or matches(negation.source[1:], grant.source))


def _sides(
    contexts: tuple[Context, Context], name: str, before: Values, after: Values
) -> list[tuple[Evaluator, Holding]]:
    evaluators = [context.evaluator({name: role}) for context, role in zip(contexts, (before, after))]
    return [(evaluator, holding_in(evaluator)) for evaluator in evaluators]


def _negated(sides: list[tuple[Evaluator, Holding]], action: str) -> Iterator[tuple[Grant, list[IndexAccess]]]:
    """The indices on which the first side's entries would allow the action, but for a negation."""
    for grant in sides[0][1].on_indices:
        for pattern in grant.exceptions if grant.actions.permit(action) and not grant.excludes else ():
            for accesses in _accesses(pattern, sides):
                if grant.pattern.matches(accesses[0].resource.name):
                    yield grant._replace(source=f"-{pattern.text}"), accesses


def _accesses(pattern: Pattern, sides: list[tuple[Evaluator, Holding]]) -> Iterator[list[IndexAccess]]:
    """What each side comes to, on each of the few indices that stand for all under the pattern."""
    rights = [evaluator.rights(holding, pattern) for evaluator, holding in sides]
    first = sides[0][0]
    resources, _is_complete = first.resources(pattern, [one for side in rights for one in side.grants])
    for resource in (one for one in resources if not first.decider.protects(one)):
        yield [IndexAccess(evaluator, one, resource) for (evaluator, _holding), one in zip(sides, rights)]


def _why_idle(evaluator: Evaluator, access: IndexAccess, grant: Grant, aspect: str) -> str | None:
    restriction, where = access.restrictions[aspect], _where(access.resource)
    is_reached = any(applied.grant == grant for applied in access.reaching)
    if not (is_reached and evaluator.configuration.switches.enforces_restrictions):
        return None
    if evaluator.restrictions.is_new_code and grant.source.startswith("<"):
        return f"has date math, under which the server drops the {aspect}. Use a wildcard"
    for lifter in (lifter for ruling, lifter in restriction.lifted if ruling == grant):
        # An index of the user's own is meant to be open to that user.
        if grant.has_variable or not lifter.has_variable:
            return (
                f"has {aspect} with no effect {where}, since the entry for '{lifter.source}' has none. That lifts it, "
                f"whatever its actions are. Give both entries the same {aspect}, or keep their patterns apart"
            )
    for alias in (alias for ruling, alias in restriction.diverted if ruling == grant):
        return (
            f"has {aspect} with no effect {where}. It matches the alias '{alias}', and this release then restricts "
            "only the members of the aliases that it matches. Name the indices, or rename the alias"
        )
    if not restriction.in_force:
        return None
    if all(other.rules(aspect) != grant.rules(aspect) for other in restriction.in_force):
        winner = restriction.in_force[-1].source
        return f"has {aspect} with no effect {where}, since that of the entry for '{winner}' replaces it. Merge the two"
    return None if aspect == DLS else _why_rules_are_idle(evaluator, restriction.in_force, grant, aspect)


def _why_rules_are_idle(evaluator: Evaluator, in_force: tuple[Grant, ...], grant: Grant, aspect: str) -> str | None:
    rules = idle_field_rules(evaluator, aspect, in_force, grant.rules(aspect))
    if not rules:
        return None
    if rules == ["*"] and aspect == FLS:
        return "has fls that shows every field. Name the fields to show, or those to hide with ~"
    if aspect == FLS and not rules[0].startswith(("~", "!")):
        return (
            f"has fls that names fields to show, such as '{rules[0]}', and fields to hide. On this release every "
            "field that is not hidden then shows. Use one sort"
        )
    cause = (
        "a later rule shows it again. Put it last" if len(in_force) == 1 else "another entry shows it. Merge the two"
    )
    return f"has '{rules[0]}' in {aspect} with no effect, since {cause}"


def _matters(evaluator: Evaluator, old: IndexAccess, new: IndexAccess) -> bool:
    """Where no entry lifts another, an entry without read actions is there to restrict what other roles grant."""
    could_read = old.may(READ).holds is not False
    return new.may(READ).holds is not False if could_read else not evaluator.restrictions.entries_lift


def _how_widened(visibility: Visibility, old: IndexAccess, new: IndexAccess, aspect: str) -> str | None:
    before, after = old.restrictions[aspect], new.restrictions[aspect]
    if visibility.shift(aspect, before, after)[0] is False:
        return None
    if after.holds is False:
        where = _where(new.resource)
        return f"loses its {aspect}, so {_OPENED[aspect]} are now open {where}. Unless that is meant, set it"
    return f"{_WIDENED[aspect]}. Make sure that this is meant"


def _where(resource: Resource) -> str:
    return f"on '{resource.name}'" if resource.exists else f"on a new {resource.kind} such as '{resource.name}'"


def _remark(grant: Grant, text: str) -> Remark:
    return Remark(_FIELDS[grant.kind], _FIELDS[grant.kind], grant.source, text)
