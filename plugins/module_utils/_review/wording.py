# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A review in words: its lines, its warnings, and both as Markdown."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Iterable, Iterator, Sequence

from .._access.actions import VERBS
from .._access.grants import DLS, FLS, MASKS, Grant
from .._access.principals import BACKEND_ROLE_PREFIX, EVERYBODY, HOST_PREFIX, USER_PREFIX
from .._access.resources import ALIAS, CLUSTER, DATA_STREAM, INDEX, TENANT
from .comparison import ANY_ACTION, CHANGES, GAINED, LOST, MAYBE_GAINED, MAYBE_LOST, Difference, IdleRestriction
from .review import Effect, Review

NO_CHANGE = "Nobody's access changes."
SHOWN = 5
_SIGNS = {GAINED: "+", MAYBE_GAINED: "+?", LOST: "-", MAYBE_LOST: "-?"}
_CAN = {
    GAINED: "can now",
    MAYBE_GAINED: "may now be able to",
    LOST: "can no longer",
    MAYBE_LOST: "may no longer be able to",
}
_ASPECTS = {DLS: "filter", FLS: "field list", MASKS: "mask"}
_PLURALS = {ALIAS: "the aliases ", DATA_STREAM: "the data streams ", TENANT: "the tenants "}
# Stands for "see" or "sees", until it is known how many principals a line is about.
_SEE = "\0"
_MARKDOWN = re.compile(r"[\\`*_\[\]|~#$!]")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "@": "@&#8203;", "://": ":&#8203;//"}


def lines_of(review: Review, effects: Iterable[Effect]) -> list[str]:
    """One line for each thing that happens, with all the subjects that it happens to. Gains come first."""
    subjects: dict[tuple[str, str], list[str]] = defaultdict(list)
    for effect in effects:
        for statement in _statements(review, effect):
            subjects[statement].append(effect.subject)
    lines = []
    for change, text in sorted(subjects, key=lambda statement: CHANGES.index(statement[0])):
        names = subjects[change, text]
        see = "sees" if len(names) == 1 or EVERYBODY in names else "see"
        lines.append(printable(f"{_SIGNS[change]} {_who(names)} {text.replace(_SEE, see, 1)}"))
    return lines


def surprises_in(review: Review, effects: Iterable[Effect]) -> list[str]:
    subjects: dict[str, dict[str, None]] = defaultdict(dict)
    for effect in effects:
        for text in (*map(_about_idle_restriction, effect.idle_restrictions), *_about_exclusions(review, effect)):
            subjects[text][effect.subject] = None
    return [printable(f"{text} This concerns {_who(list(names))}.") for text, names in subjects.items()]


def markdown_of(lines: Sequence[str], warnings: Sequence[str], assumptions: Sequence[str]) -> str:
    signed = (line.partition(" ") for line in lines)
    changes = [f"- `{sign}` {_escaped(text)}" for sign, _space, text in signed]
    parts = ["### Access review", "\n".join(changes) or NO_CHANGE]
    for heading, texts in (("Warnings", warnings), ("Assumptions", assumptions)):
        if texts:
            parts += [f"#### {heading}", "\n".join(f"- {_escaped(text)}" for text in texts)]
    return "\n\n".join(parts) + "\n"


def printable(text: str) -> str:
    """A name must not be able to start a line of its own, or to hide one."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _escaped(text: str) -> str:
    text = _MARKDOWN.sub(r"\\\g<0>", printable(text))
    return re.sub("|".join(_ENTITIES), lambda found: _ENTITIES[found[0]], text)


def _statements(review: Review, effect: Effect) -> Iterator[tuple[str, str]]:
    by_target: dict[tuple[str, ...], list[Difference]] = defaultdict(list)
    for one in effect.differences:
        if one.aspect:
            yield one.change, _about_restriction(one, _ASPECTS[one.aspect])
        elif one.action == ANY_ACTION:
            amount, reason = ("more", one.after.reason) if one.is_gain else ("less", one.before.reason)
            yield one.change, f"may now have {amount} access to {_object(one)} ({reason})"
        else:
            by_target[one.change, _cause(review, effect, one), one.place, one.target].append(one)
    # A role with many patterns makes one line for each set of actions.
    by_actions: dict[tuple[str, ...], list[Difference]] = defaultdict(list)
    for (change, cause, place, _target), same in by_target.items():
        by_actions[(change, cause, place, *(one.action for one in same))].append(same[0])
    for (change, cause, _place, *actions), targets in by_actions.items():
        yield change, f"{_CAN[change]} {_deeds(actions, _objects(targets))} ({_pattern_of(targets)}{cause})"


def _deeds(actions: list[str], target: str) -> str:
    verbs = [name for name in actions if name in VERBS]
    others = ["any action" if name == "*" else name for name in actions if name not in VERBS]
    if not others:
        return f"{_joined(verbs)} {target}"
    if not verbs:
        return f"use {_joined(others)} on {target}"
    return f"{_joined(verbs)} {target}, and use {_joined(others)} there"


def _object(difference: Difference) -> str:
    if difference.place == CLUSTER:
        return "the cluster"
    name = difference.example or difference.target
    return name if difference.place == INDEX else f"the {difference.place} {name}"


def _objects(differences: list[Difference]) -> str:
    """One is shown by its example, and several by their patterns, of which none may be left out."""
    if len(differences) == 1:
        return _object(differences[0])
    return _PLURALS.get(differences[0].place, "") + _joined([one.target for one in differences], len(differences))


def _pattern_of(differences: list[Difference]) -> str:
    first = differences[0]
    if len(differences) > 1 or first.place == CLUSTER or first.target == first.example:
        return ""
    return f"by {first.target}, " if first.is_gain else f"by {first.target}; "


def _cause(review: Review, effect: Effect, one: Difference) -> str:
    doubt = next((verdict.reason for verdict in (one.after, one.before) if verdict.holds is None), "")
    applied_grants = (one.after if one.is_gain else one.before).applied_grants
    if not applied_grants:
        return doubt
    grant, exclusion = applied_grants[0].grant, one.before.exclusion
    if not one.is_gain:
        cause = _why_lost(review, effect, one, grant)
    elif exclusion:
        cause = f"in the role {grant.role}, now that the role {exclusion.role} no longer excludes it"
    else:
        cause = f"in the role {grant.role}"
    return f"{cause}; {doubt}" if doubt else cause


def _why_lost(review: Review, effect: Effect, difference: Difference, grant: Grant) -> str:
    if review.deletes(grant.role):
        return f"the role {grant.role} is deleted"
    if effect.after.gate.login.holds is not False and grant.role not in effect.after.roles:
        return f"the role {grant.role} is taken away"
    obstacle = difference.after.reason if difference.after.holds is False else ""
    return obstacle or f"the role {grant.role} no longer grants it"


def _about_restriction(one: Difference, noun: str) -> str:
    before, after = one.restrictions
    target = _object(one)
    if one.change == GAINED and after.holds is False:
        rule = before.in_force[0]
        lifters = [lifter.role for _grant, lifter in after.lifted]
        cause = f"the {noun} of {rule.role} no longer applies"
        if lifters:
            cause = f"the role {lifters[0]} lifts the {noun} of {rule.role}"
        seen = {DLS: "all", FLS: "every field", MASKS: "the masked fields"}[str(one.aspect)]
        return f"now {_SEE} {seen} of {target}: {cause}"
    amount = "more" if one.is_gain else "less"
    verb = f"now {_SEE}" if one.change in (GAINED, LOST) else "may now see"
    roles = _joined(sorted({grant.role for grant in after.in_force or before.in_force}))
    cause = "applies" if before.holds is False else "is different" if after.holds else "may no longer apply"
    return f"{verb} {amount} of {target}: the {noun} of {roles} {cause}"


def _about_idle_restriction(idle: IdleRestriction) -> str:
    noun, grant = _ASPECTS[idle.aspect], idle.grant
    rule = f"The {noun} of the role {grant.role} on {grant.source} does not apply"
    if idle.lifter:
        return (
            f"{rule} where the role {idle.lifter.role} has an entry without one, on {idle.lifter.source}. Such an "
            "entry lifts it whatever its actions are."
        )
    return (
        f"{rule} to indices such as {idle.example}: the pattern matches the alias {idle.alias}, and this release then "
        "restricts only the members of the aliases that it matches. Name the indices, or rename the alias."
    )


def _about_exclusions(review: Review, effect: Effect) -> Iterator[str]:
    for one in effect.differences:
        exclusion = one.before.exclusion
        if one.is_gain and exclusion and (review.deletes(exclusion.role) or exclusion.role not in effect.after.roles):
            doing = "Deleting" if review.deletes(exclusion.role) else "Taking away"
            where = exclusion.source or "cluster actions"
            yield f"{doing} the role {exclusion.role} grants access: its exclusion on {where} held back other roles."


def _who(subjects: Sequence[str]) -> str:
    if EVERYBODY in subjects:
        return EVERYBODY
    users, backend_roles, hosts = (
        [subject[len(prefix) :] for subject in subjects if subject.startswith(prefix)]
        for prefix in (USER_PREFIX, BACKEND_ROLE_PREFIX, HOST_PREFIX)
    )
    parts = _capped(users, SHOWN, "other users")
    if backend_roles:
        parts.append(f"anybody with the backend role {_joined(backend_roles, word='or')}")
    if hosts:
        parts.append(f"anybody from {_joined(hosts, word='or')}")
    return _joined(parts, len(parts))


def _joined(names: Sequence[str], at_most: int = SHOWN, word: str = "and") -> str:
    *first, last = _capped(names, at_most, "others")
    return f"{', '.join(first)} {word} {last}" if first else last


def _capped(names: Sequence[str], at_most: int, rest: str) -> list[str]:
    return list(names) if len(names) <= at_most + 1 else [*names[:at_most], f"{len(names) - at_most:,} {rest}"]
