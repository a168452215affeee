# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Whether a principal sees more or less of an index under other DLS, FLS or masking rules."""

from __future__ import annotations

from typing import Sequence

from .._access.evaluator import Evaluator
from .._access.grants import DLS, MASKS, Grant
from .._access.restrictions import Restriction
from .._patterns.logic import Truth, all_of, any_of, opposite
from .._patterns.names import Names, Samples
from .._patterns.patterns import ANYTHING, Pattern, pattern_of

_FIELDS = Names(pattern_of(r"/[^.]+(\.[^.]+)*/"))
_HIDES = ("~", "!")


class Visibility:
    def __init__(self, before: Evaluator, after: Evaluator) -> None:
        self._sides = (before, after)

    def shift(self, aspect: str, before: Restriction, after: Restriction) -> tuple[Truth, Truth]:
        """Whether something new is seen, and whether something no longer is."""
        is_same_code = self._sides[0].restrictions.is_new_code == self._sides[1].restrictions.is_new_code
        old, new = _rules(aspect, before), _rules(aspect, after)
        if before.holds is after.holds and old == new and (is_same_code or not old):
            return False, False
        if before.holds is False or after.holds is False:
            return before.holds, after.holds
        if not (before.holds and after.holds):
            return None, None
        if aspect == DLS:
            # The queries are joined with OR. Which documents they select, only the server knows.
            return None if new - old else False, None if old - new else False
        return self._field_shift(aspect, before.in_force, after.in_force)

    def _field_shift(self, aspect: str, before: Sequence[Grant], after: Sequence[Grant]) -> tuple[Truth, Truth]:
        fields = _sample_fields(aspect, [*before, *after])
        pairs = [
            (_shows(self._sides[0], aspect, before, field), _shows(self._sides[1], aspect, after, field))
            for field in fields.names
        ]
        rest = False if fields.is_complete else None
        more = any_of([rest, *(all_of((opposite(old), new)) for old, new in pairs)])
        less = any_of([rest, *(all_of((old, opposite(new))) for old, new in pairs)])
        if aspect == MASKS:
            more = any_of([more, *(self._may_unmask(before, after, field) for field in fields.names)])
        return more, less

    def _may_unmask(self, before: Sequence[Grant], after: Sequence[Grant], field: str) -> Truth:
        """A mask with an expression leaves as it is whatever that does not match."""
        known = {rule for grant in before for rule in grant.rules(MASKS)}
        new = (rule for grant in after for rule in grant.rules(MASKS) if "::/" in rule and rule not in known)
        was_masked = _shows(self._sides[0], MASKS, before, field) is not True
        return None if was_masked and any(_names(MASKS, rule, field) is not False for rule in new) else False


def idle_field_rules(side: Evaluator, aspect: str, in_force: Sequence[Grant], rules: Sequence[str]) -> list[str]:
    """Of an entry's rules: those that hide no field, or else its fields to show if others show too."""
    fields = _sample_fields(aspect, in_force)
    if not fields.is_complete:
        return []
    hidden = [field for field in fields.names if not _shows(side, aspect, in_force, field)]
    hiding = [rule for rule in rules if aspect == MASKS or rule.startswith(_HIDES)]
    idle = [rule for rule in hiding if all(_names(aspect, rule, field) is False for field in hidden)]
    if idle or not hidden:
        return idle or ["*"]
    showing = [rule for grant in in_force for rule in grant.rules(aspect) if not rule.startswith(_HIDES)]
    unnamed = (field for field in fields.names if all(_names(aspect, rule, field) is False for rule in showing))
    return [rule for rule in rules if rule not in hiding] if set(unnamed).difference(hidden) else []


def _sample_fields(aspect: str, grants: Sequence[Grant]) -> Samples:
    return _FIELDS.samples(
        ANYTHING, {one for grant in grants for rule in grant.rules(aspect) for one in _patterns(aspect, rule)}
    )


def _rules(aspect: str, restriction: Restriction) -> set[tuple[object, ...]]:
    return {(grant.rules(aspect), grant.dls_inputs if aspect == DLS else "") for grant in restriction.in_force}


def _shows(side: Evaluator, aspect: str, grants: Sequence[Grant], field: str) -> Truth:
    lists = [grant.rules(aspect) for grant in grants]
    if side.restrictions.is_new_code:
        return any_of(_last_rule_shows(side, aspect, rules, field) for rules in lists)
    # The older code pools all lists, and one exclusion among them cancels every inclusion.
    pooled = [rule for rules in lists for rule in rules]
    hiding = [rule for rule in pooled if aspect == MASKS or rule.startswith(_HIDES)]
    is_named = any_of(_names(aspect, rule, field) for rule in hiding or pooled)
    return opposite(is_named) if hiding else is_named


def _last_rule_shows(side: Evaluator, aspect: str, rules: Sequence[str], field: str) -> Truth:
    hides = [aspect == MASKS or rule.startswith(_HIDES) for rule in rules]
    for rule, is_hiding in reversed(list(zip(rules, hides))):
        is_named = _names(aspect, rule, field)
        if is_named is not False:
            return is_named and not is_hiding
    return all(hides) or (any(hides) and side.configuration.generation.mixed_fls_shows_rest)


def _names(aspect: str, rule: str, field: str) -> Truth:
    return any_of(pattern.matches(field) for pattern in _patterns(aspect, rule))


def _patterns(aspect: str, rule: str) -> list[Pattern]:
    """An FLS rule on an object covers its members, and a mask does not."""
    text = rule.lstrip("".join(_HIDES)).partition("::")[0]
    return (
        [pattern_of(text)] if text.startswith("/") or aspect == MASKS else [pattern_of(text), pattern_of(f"{text}.*")]
    )
