# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What stands in the way of a planned change on this server."""

from __future__ import annotations

from typing import Any, Iterator

from .._base.placeholders import has_env, has_user_template, is_filled_in
from .._base.releases import FLX, RELEASED_FLX, Span
from .._checks.members import member_problems
from .._entities.fields import Field, Shape
from .._entities.member_values import name_pattern_problem
from .._entities.model import Change, Desired
from .._entities.queries import parsed_query
from .._entities.unenforced import unenforced_fields
from .._entities.values import leaves
from .._stores.store import Store

_FAILS_ON_TENANT_VARIABLES = Span((FLX, 1, 6))


def problems_of(change: Change, store: Store) -> Iterator[str]:
    for key, text in (*member_problems(change), *_problems(change, store)):
        yield change.desired.problem(text, key)


def problems_of_declaration(desired: Desired, store: Store) -> Iterator[str]:
    if not desired.absent:
        for field, part in unenforced_fields(desired.kind, desired.values, store.cluster):
            yield desired.problem(store.lacking(part), field.name)
    if desired.members != "exact" and store.shows_resolved(desired.kind):
        for name, members in desired.values.items():
            if desired.kind.by_name[name].has_members and has_env(members):
                text = f"nobody can tell which of the stored {name} came from ${{env…}}. Use members: exact."
                yield desired.problem(text, name)


def _problems(change: Change, store: Store) -> Iterator[tuple[str | None, str]]:
    protection = change.stored.protection if change.stored else None
    if change.stored and change.stored.is_shadow and change.after is None:
        return
    if protection == "static":
        yield None, f"it is static, built into the server, and cannot be {change.verb}. Use another name."
    elif protection and not store.writes_flags:
        yield None, f"it is {protection}, so the API cannot change {_what_differs(change)}. {_way_out(change, store)}"
    elif change.after is not None:
        if change.stored is None:
            yield from _creation_problems(change, store)
        for field in change.kind.fields:
            yield from ((field.name, text) for text in _field_problems(field, change, store))
        yield from store.problems(change)


def _way_out(change: Change, store: Store) -> str:
    only_password = change.credential and not change.changed_fields
    return store.way_out() + (" To keep the stored password, set update_password: on_create." if only_password else "")


def _what_differs(change: Change) -> str:
    fields = change.changed_fields + (["password"] if change.credential else [])
    return "or delete it" if change.after is None else f"its {', '.join(fields)}"


def _creation_problems(change: Change, store: Store) -> Iterator[tuple[str | None, str]]:
    if change.name.startswith("_sg") and store.cluster.surely_has(RELEASED_FLX):
        yield None, "FLX drops every name that starts with _sg. Choose another."
    if has_env(change.name) and store.shows_resolved(change.kind):
        yield None, "the server would keep it under another name. Write the name without ${env…}."
    if change.kind.has_password and not change.credential and not change.desired.from_file and store.knows_what_exists:
        yield None, "it does not exist, and a new user needs password or password_hash."


def _field_problems(field: Field, change: Change, store: Store) -> Iterator[str]:
    before, after = change.before or {}, change.after or {}
    value = after.get(field.name)
    if not value:
        # A block left without values makes release 53 fail to load its blocks after the next PATCH.
        if field.required and store.cluster.surely_has(field.required):
            choices = f" ({', '.join(field.choices)})" if field.choices else ""
            yield f"it needs a {field.name}{choices}. {_without_a_value(field, change)}"
        return
    if field.check:
        # What the server already holds is let be, so that it can be mended one member at a time.
        known = [member for member in before.get(field.name, ()) if field.check(member, before)]
        # So is what it has held, unless that stops all logins.
        check = name_pattern_problem if change.desired.restored else field.check
        for member in value:
            problem = member not in known and check(member, after)
            if problem:
                yield f"in {field.name}, '{member}' {problem}."
    if value != before.get(field.name) and not store.takes_as_it_is(change):
        parts = dict.fromkeys([field, *(part for part, _unused in leaves(field, value))])
        yield from (
            store.lacking(part) for part in parts if not part.span.until and store.cluster.surely_lacks(part.span)
        )
        if store.cluster.generation == FLX:
            yield from _late_refusals(field, value, store)


def _without_a_value(field: Field, change: Change) -> str:
    if field.has_members and (change.after or {}).get("verdict") == "allow":
        return (
            "Without one, an allow block would let everybody in. If that is meant, use state: absent without members."
        )
    return "Set one."


def _late_refusals(field: Field, value: Any, store: Store) -> Iterator[str]:
    """FLX would refuse these only at the write itself, after every rehearsal has passed."""
    for part, given in leaves(field, value):
        if part.shape is Shape.QUERY and not is_filled_in(given) and parsed_query(given) is None:
            yield f"in {field.name}, {part.name} is not valid JSON. Correct it, or give it as a mapping."
        if part.refers_to == "tenants" and store.cluster.surely_has(_FAILS_ON_TENANT_VARIABLES):
            for pattern in filter(has_user_template, given):
                yield f"in {field.name}, '{pattern}' has a variable, on which FLX fails. Name the tenants."
