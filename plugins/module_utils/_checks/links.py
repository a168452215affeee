# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a plan does to the links between entities: a name that leads nowhere, a deletion of what is in use, a cycle."""

from __future__ import annotations

from collections import defaultdict
from typing import Iterator

from .._base.errors import listed
from .._base.patterns import matches
from .._base.placeholders import variables_in
from .._base.releases import FLX, SINCE_FLX, Span
from .._entities.built_ins import GLOBAL_TENANT, built_in_names
from .._entities.fields import Kind
from .._entities.kinds import ACTION_GROUP, ROLE, STATIC_PREFIX, TENANT, USER
from .._entities.no_effect import Remark
from .._entities.references import references, tenant_patterns, with_group_members
from .._plan.plan import Plan
from .._snapshot import parts
from .._snapshot.snapshot import Snapshot
from .._snapshot.static import unlisted_static
from .findings import Notice, Problem, ValueNotice

_TENANTS_MUST_EXIST = Span((FLX, 1, 6))
# A mapping is left out: it does no harm to outlive its role.
_USERS_OF = {TENANT: (ROLE,), ACTION_GROUP: (ACTION_GROUP, ROLE), ROLE: (USER,)}


def broken_links(plan: Plan) -> Iterator[Problem]:
    if plan.before.generation == FLX:
        yield from map(Problem, _tenants_that_match_nothing(plan))
        yield from map(Problem, _deleted_tenants_in_use(plan))
    elif plan.before.surely_lacks(SINCE_FLX):
        yield from map(Problem, _cycles(plan))


def missing_variables(plan: Plan) -> Iterator[Problem]:
    """For a single write, the server's own refusal comes early enough."""
    if not (plan.goal.is_bulk and plan.before.has_config_api):
        return
    declared = plan.goal.declared
    values = [one.values for one in declared if not one.absent]
    hashes = [one.credential.value for one in declared if one.credential and one.credential.key == "hash"]
    needed = variables_in([values, hashes, [one.wanted for one in plan.documents]]) - plan.goal.variables.keys()
    missing = needed and needed - plan.before.get(parts.VARIABLES).keys()
    if missing:
        way_out = "Apply a first configuration without them, then set" if plan.before.is_empty else "Set"
        yield Problem(f"The variables {listed(missing)} are used, and do not exist. {way_out} them with sg_config_var.")


def dead_ends(plan: Plan) -> Iterator[ValueNotice]:
    # A single module that finds nothing to do reads nothing more.
    if not (plan.goal.is_bulk or plan.changes):
        return
    for kind, found in plan.goal.references.items():
        if plan.before.surely_lacks(kind.span):
            continue
        missing = _missing_afterwards(plan, kind, {reference.name for _desired, reference in found})
        text = f"names no {kind.label}, so it does nothing. Create the {kind.label}, or correct the name"
        for desired, reference in found if missing else ():
            if reference.name in missing and reference.field == "name":
                yield ValueNotice(desired, Remark("name", "it", None, text))
            elif reference.name in missing:
                yield ValueNotice(desired, Remark(reference.field, reference.field, reference.name, text))


def deletions_in_use(plan: Plan) -> Iterator[Notice]:
    for kind, user_kinds in _USERS_OF.items():
        deleted = plan.deleted(kind)
        for user_kind in user_kinds if deleted else ():
            holders = defaultdict(list)
            for name, values in plan.after.entities(user_kind).items():
                for reference in references(user_kind, name, values):
                    if reference.plural == kind.plural and reference.name in deleted:
                        holders[reference.field].append((reference.name, name))
            for field, pairs in holders.items():
                gone, names = zip(*pairs)
                effect = "where they exclude nothing" if user_kind.by_name[field].narrows else "which lose that access"
                yield Notice(
                    f"The deleted {kind.label}s {listed(gone)} still stand in {field} of the {user_kind.label}s "
                    f"{listed(names)}, {effect}. Take them out there, or name what replaces them."
                )


def _missing_afterwards(plan: Plan, kind: Kind, names: set[str]) -> set[str]:
    unwritten = names - {change.name for change in plan.changes.get(kind, ())}
    missing = _not_stored(plan.before, kind, unwritten) if unwritten else set()
    return missing | (plan.deleted(kind).keys() & names)


def _not_stored(before: Snapshot, kind: Kind, names: set[str]) -> set[str]:
    found = before.entity_list(kind, names)
    unlisted = names - found.entities.keys()
    if not unlisted or (found.is_forbidden and before.has_server):
        return set()
    if found.is_forbidden:
        # The files have no such type. Still, no release brings this name, which is in the style of the built-in ones.
        return {name for name in unlisted if name.startswith(STATIC_PREFIX)} - built_in_names(kind).keys()
    protected = {name for name, stored in before.verbatim(kind).items() if stored.protection}
    return unlisted - protected - unlisted_static(before, kind, unlisted).keys()


def _tenants_that_match_nothing(plan: Plan) -> Iterator[str]:
    changes = plan.changes.get(ROLE, ())
    wanted = [(change, pattern) for change in changes for pattern in tenant_patterns(change.after or {})]
    if wanted and plan.before.surely_has(_TENANTS_MUST_EXIST):
        tenants = {*plan.after.entities(TENANT), GLOBAL_TENANT}
        for change, pattern in wanted:
            if plan.before.may_read(TENANT) and _matches_none(pattern, tenants):
                text = f"the pattern '{pattern}' matches no tenant, which FLX refuses. Create the tenant first."
                yield change.desired.problem(text, "tenant_permissions")


def _deleted_tenants_in_use(plan: Plan) -> Iterator[str]:
    deleted = plan.deleted(TENANT)
    if not deleted or plan.before.surely_lacks(_TENANTS_MUST_EXIST):
        return
    tenants = {*plan.after.entities(TENANT), GLOBAL_TENANT}
    roles = defaultdict(list)
    for role, values in plan.after.entities(ROLE).items():
        for pattern in tenant_patterns(values):
            if _matches_none(pattern, tenants):
                for name in (name for name in deleted if matches(pattern, name)):
                    roles[name].append(role)
    for name, names in roles.items():
        yield deleted[name].desired.problem(
            f"the roles {listed(names)} still need it for their tenant_permissions, and FLX would refuse later "
            "writes of any role. Take it out of them first."
        )


def _matches_none(pattern: str, tenants: set[str]) -> bool:
    return pattern not in tenants and all(matches(pattern, tenant) is False for tenant in tenants)


def _cycles(plan: Plan) -> Iterator[str]:
    for change in plan.changes.get(ACTION_GROUP, ()):
        member_groups = [reference.name for reference in references(ACTION_GROUP, "", change.after or {})]
        if member_groups and change.name in with_group_members(member_groups, plan.after.entities(ACTION_GROUP)):
            text = "it would contain itself, and before FLX every role that uses it then fails. Break the cycle."
            yield change.desired.problem(text, "allowed_actions")
