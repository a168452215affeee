# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A grant that is taken out of a role or an action group, and that what stays in its list still covers."""

from __future__ import annotations

from typing import Iterator

from .._base.patterns import is_regex, matches
from .._entities.compare import is_ordered
from .._entities.fields import Field, Values
from .._entities.kinds import ACTION_GROUP, ROLE
from .._entities.model import Change
from .._entities.no_effect import Remark
from .._entities.references import with_group_members
from .._plan.plan import Plan
from .findings import ValueNotice


def covered_removals(plan: Plan) -> Iterator[ValueNotice]:
    for change in (*plan.changes.get(ROLE, ()), *plan.changes.get(ACTION_GROUP, ())):
        for field, part, old, new in _shortened_lists(change):
            for member in (member for member in old if member not in new):
                cover = next((one for one in new if _covers(plan, part, one, member)), None)
                if cover:
                    text = f"is taken out, and '{cover}' still grants all of it. To take it away, narrow that"
                    yield ValueNotice(change.desired, Remark(field.name, part.name, member, text))


def _shortened_lists(change: Change) -> Iterator[tuple[Field, Field, list[str], list[str]]]:
    """One that also gains a member is being rewritten, which may be meant to grant the same."""
    if change.before is None or change.after is None:
        return
    for field in (change.kind.by_name[name] for name in change.changed_fields):
        if field.narrows:
            continue
        pairs: list[tuple[Values, Values]] = [(change.before, change.after)]
        if field.entries:
            entries = change.before.get(field.name, []), change.after.get(field.name, [])
            pairs = list(zip(*entries)) if len(entries[0]) == len(entries[1]) else []
        for before, after in pairs:
            for part in field.entries[:2] or [field]:
                old, new = before.get(part.name), after.get(part.name)
                if isinstance(old, list) and isinstance(new, list) and set(new) < set(old) and not is_ordered(old):
                    yield field, part, old, new


def _covers(plan: Plan, part: Field, staying: str, removed: str) -> bool:
    if part.refers_to != ACTION_GROUP.plural:
        return not is_regex(removed) and bool(matches(staying, removed))
    groups = plan.after.entities(ACTION_GROUP)
    granted, gone = (with_group_members([member], groups) for member in (staying, removed))
    actions = [action for action in gone if action not in groups]
    return bool(actions) and all(any(matches(one, action) for one in granted) for action in actions)
