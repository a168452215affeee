# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What stands in the way of a planned change on this server."""

from __future__ import annotations

from typing import Any, Iterator

from .._base.placeholders import has_env, has_user_template, is_filled_in
from .._base.releases import FLX, RELEASED_FLX, V6, V7, Span
from .._entities import version6
from .._entities.compare import flattened
from .._entities.fields import Field, Shape, Values
from .._entities.kinds import USER
from .._entities.member_values import name_pattern_problem
from .._entities.messages import no_such_field, way_to_protected
from .._entities.model import Change, Desired
from .._entities.queries import parsed_query
from .._entities.unenforced import unenforced_fields
from .._entities.values import leaves
from .._plan.plan import Plan
from .._snapshot.snapshot import Snapshot
from .findings import Problem
from .members import member_problems

_FAILS_ON_TENANT_VARIABLES = Span((FLX, 1, 6))
_TEXT_ATTRIBUTES_ONLY = Span((V7,), until=(V7, 39))
_NESTS_ATTRIBUTES = Span((V7, 52))


def unplanned_input(plan: Plan) -> Iterator[Problem]:
    yield from map(Problem, plan.problems)


def impossible_changes(plan: Plan) -> Iterator[Problem]:
    for _declared, desired, _stored, change in plan.entities():
        found = list(_of_declaration(desired, plan.before))
        if change:
            found += [*member_problems(change), *_problems(change, plan.before)]
        for key, text in found:
            yield Problem(desired.problem(text, key))
    if plan.before.generation == V6 and USER in plan.changes:
        yield from _taken_version6_keys(plan)


def _of_declaration(desired: Desired, server: Snapshot) -> Iterator[tuple[str | None, str]]:
    """Each with the field that it is about."""
    if not desired.absent:
        for field, part in unenforced_fields(desired.kind, desired.values, server):
            yield field.name, no_such_field(server, part)
    if desired.members != "exact" and desired.kind in server.store.resolved_kinds:
        for name, members in desired.values.items():
            if desired.kind.by_name[name].has_members and has_env(members):
                yield name, f"nobody can tell which of the stored {name} came from ${{env…}}. Use members: exact."


def _problems(change: Change, server: Snapshot) -> Iterator[tuple[str | None, str]]:
    protection = change.stored.protection if change.stored else None
    if change.stored and change.stored.is_shadow and change.after is None:
        return
    if protection == "static":
        yield None, f"it is static, built into the server, and cannot be {change.verb}. Use another name."
    elif protection and not server.store.writes_flags:
        yield None, f"it is {protection}, so the API cannot change {_what_differs(change)}. {_way_out(change, server)}"
    elif change.after is not None:
        if change.stored is None:
            yield from _creation_problems(change, server)
        for field in change.kind.fields:
            if field.required or field.name in change.after:
                for text in _field_problems(field, change, server):
                    yield field.name, text
        yield from _of_version6(change, server) if server.generation == V6 else _typed_attributes(change, server)
        if change.kind is USER and "attributes" in change.changed_fields and not server.surely_lacks(_NESTS_ATTRIBUTES):
            yield from _clashing_attributes(change.after.get("attributes", {}))


def _way_out(change: Change, server: Snapshot) -> str:
    only_password = change.credential and not change.changed_fields
    way = way_to_protected(server, server.caller.is_admin_certificate)
    return way + (" To keep the stored password, set update_password: on_create." if only_password else "")


def _what_differs(change: Change) -> str:
    fields = change.changed_fields + (["password"] if change.credential else [])
    return "or delete it" if change.after is None else f"its {', '.join(fields)}"


def _creation_problems(change: Change, server: Snapshot) -> Iterator[tuple[str | None, str]]:
    if change.name.startswith("_sg") and server.surely_has(RELEASED_FLX):
        yield None, "FLX drops every name that starts with _sg. Choose another."
    if has_env(change.name) and change.kind in server.store.resolved_kinds:
        yield None, "the server would keep it under another name. Write the name without ${env…}."
    if change.kind.has_password and not change.credential and not change.desired.from_file and server.has_server:
        yield None, "it does not exist, and a new user needs password or password_hash."


def _field_problems(field: Field, change: Change, server: Snapshot) -> Iterator[str]:
    before, after = change.before or {}, change.after or {}
    value = after.get(field.name)
    if not value:
        # A block left without values makes release 53 fail to load its blocks after the next PATCH.
        if field.required and server.surely_has(field.required):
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
    if value != before.get(field.name) and not _is_taken_as_it_is(change, server):
        for part in field.later_parts:
            is_used = part is field or any(part.name in entry for entry in value)
            if is_used and server.surely_lacks(part.span):
                yield no_such_field(server, part)
        if server.generation == FLX:
            yield from _late_refusals(field, value, server)


def _without_a_value(field: Field, change: Change) -> str:
    if field.has_members and (change.after or {}).get("verdict") == "allow":
        return (
            "Without one, an allow block would let everybody in. If that is meant, use state: absent without members."
        )
    return "Set one."


def _late_refusals(field: Field, value: Any, server: Snapshot) -> Iterator[str]:
    """FLX would refuse these only at the write itself, after every rehearsal has passed."""
    for part, given in leaves(field, value):
        if part.shape is Shape.QUERY and not is_filled_in(given) and parsed_query(given) is None:
            yield f"in {field.name}, {part.name} is not valid JSON. Correct it, or give it as a mapping."
        if part.refers_to == "tenants" and server.surely_has(_FAILS_ON_TENANT_VARIABLES):
            for pattern in filter(has_user_template, given):
                yield f"in {field.name}, '{pattern}' has a variable, on which FLX fails. Name the tenants."


def _typed_attributes(change: Change, server: Snapshot) -> Iterator[tuple[str | None, str]]:
    if change.kind is USER and "attributes" in change.changed_fields and server.surely_has(_TEXT_ATTRIBUTES_ONLY):
        for key, value in (change.after or {}).get("attributes", {}).items():
            if isinstance(value, (dict, list)):
                text = f"the attribute '{key}' is a list or a mapping, and {server.describe()} takes"
                yield "attributes", f"{text} only single values. Release 52 and FLX take any."


def _clashing_attributes(attributes: Values) -> Iterator[tuple[str | None, str]]:
    """The server turns dots into nesting, and may store what it then cannot read."""
    paths = [path for path, _value in flattened(attributes)]
    for path in sorted(set(paths)):
        if paths.count(path) > 1 or any(other.startswith(f"{path}.") for other in paths):
            yield (
                "attributes",
                f"the attribute '{path}' stands twice, or is also the start of a dotted one. Rename one.",
            )


def _is_taken_as_it_is(change: Change, server: Snapshot) -> bool:
    return server.generation == V6 and server.store.uses_index and change.desired.is_from_version6_backup


def _of_version6(change: Change, server: Snapshot) -> Iterator[tuple[str | None, str]]:
    is_new = change.stored is None
    if not (is_new and change.kind is USER):
        if _is_taken_as_it_is(change, server):
            return
        if is_new and "." in change.name:
            yield None, "a name with a dot needs Search Guard 7. Choose one without."
    for name in change.changed_fields:
        for problem in version6.problems(name, (change.after or {}).get(name, [])):
            yield name, f"in {name}, {problem}"


def _taken_version6_keys(plan: Plan) -> Iterator[Problem]:
    """Version 6 keeps a user under its name with underscores for dots."""
    owners = {stored.key: name for name, stored in plan.kinds[USER].current.items()}
    for change in plan.changes[USER]:
        key = change.name.replace(".", "_")
        if change.stored is None and owners.setdefault(key, change.name) != change.name:
            text = f"version 6 would keep it under '{key}', which another user has. Choose another name."
            yield Problem(change.desired.problem(text))
