# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a plan does to the links between entities: a name that leads nowhere, a deletion of what is in use, a cycle."""

from __future__ import annotations

from collections import defaultdict
from typing import Iterator, Sequence

from .._base.errors import listed
from .._base.patterns import matches
from .._base.releases import FLX, SINCE_FLX, Span
from .._entities.built_ins import GLOBAL_TENANT
from .._entities.fields import Kind, Values
from .._entities.kinds import ACTION_GROUP, KINDS, ROLE, TENANT, USER
from .._entities.model import Desired
from .._entities.no_effect import Remark
from .._entities.references import Reference, references, tenant_patterns
from .._entities.warning_list import WarningList
from .outlook import Outlook

_TENANTS_MUST_EXIST = Span((FLX, 1, 6))
# A mapping is left out: it does no harm to outlive its role.
_USERS_OF = {TENANT: (ROLE,), ACTION_GROUP: (ACTION_GROUP, ROLE), ROLE: (USER,)}


def link_problems(outlook: Outlook) -> Iterator[str]:
    cluster = outlook.store.cluster
    if cluster.generation == FLX:
        yield from _tenants_that_match_nothing(outlook)
        yield from _deleted_tenants_in_use(outlook)
    elif cluster.surely_lacks(SINCE_FLX):
        yield from _cycles(outlook)


def warn_of_dead_ends(outlook: Outlook, declared: Sequence[Desired], warnings: WarningList) -> None:
    named: dict[Kind, list[tuple[Desired, Reference]]] = defaultdict(list)
    for desired in declared:
        if not desired.absent and desired.members != "remove":
            for reference in references(desired.kind, desired.name, desired.values):
                named[KINDS[reference.plural]].append((desired, reference))
    for kind, found in named.items():
        if outlook.store.cluster.surely_lacks(kind.span):
            continue
        missing = outlook.missing_afterwards(kind, {reference.name for _unused, reference in found})
        text = f"names no {kind.label}, so it does nothing. Create the {kind.label}, or correct the name"
        for desired, reference in found:
            if reference.name in missing and reference.field == "name":
                warnings.found(desired, Remark("name", "it", None, text))
            elif reference.name in missing:
                warnings.found(desired, Remark(reference.field, reference.field, reference.name, text))


def warn_of_deletions_in_use(outlook: Outlook, warnings: WarningList) -> None:
    for kind, user_kinds in _USERS_OF.items():
        deleted = outlook.deleted(kind)
        if not deleted:
            continue
        for user_kind in user_kinds:
            holders = defaultdict(list)
            for name, values in outlook.after(user_kind).items():
                for reference in references(user_kind, name, values):
                    if reference.plural == kind.plural and reference.name in deleted:
                        holders[reference.field].append((reference.name, name))
            for field, pairs in holders.items():
                gone, names = zip(*pairs)
                effect = "where they exclude nothing" if user_kind.by_name[field].narrows else "which lose that access"
                warnings.say(
                    f"The deleted {kind.label}s {listed(gone)} still stand in {field} of the {user_kind.label}s "
                    f"{listed(names)}, {effect}. Take them out there, or name what replaces them."
                )


def _tenants_that_match_nothing(outlook: Outlook) -> Iterator[str]:
    changes = outlook.changes.get(ROLE, ())
    wanted = [(change, pattern) for change in changes for pattern in tenant_patterns(change.after or {})]
    if wanted and outlook.store.cluster.surely_has(_TENANTS_MUST_EXIST):
        tenants = {*outlook.after(TENANT), GLOBAL_TENANT}
        for change, pattern in wanted:
            if TENANT not in outlook.forbidden and _matches_none(pattern, tenants):
                text = f"the pattern '{pattern}' matches no tenant, which FLX refuses. Create the tenant first."
                yield change.desired.problem(text, "tenant_permissions")


def _deleted_tenants_in_use(outlook: Outlook) -> Iterator[str]:
    deleted = outlook.deleted(TENANT)
    if not deleted or outlook.store.cluster.surely_lacks(_TENANTS_MUST_EXIST):
        return
    tenants = {*outlook.after(TENANT), GLOBAL_TENANT}
    roles = defaultdict(list)
    for role, values in outlook.after(ROLE).items():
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


def _cycles(outlook: Outlook) -> Iterator[str]:
    changes = [one for one in outlook.changes.get(ACTION_GROUP, ()) if _member_groups(one.after or {})]
    groups = {name: _member_groups(values) for name, values in outlook.after(ACTION_GROUP).items()} if changes else {}
    for change in changes:
        if change.name in _reachable(groups, change.name):
            text = "it would contain itself, and before FLX every role that uses it then fails. Break the cycle."
            yield change.desired.problem(text, "allowed_actions")


def _member_groups(group: Values) -> list[str]:
    return [reference.name for reference in references(ACTION_GROUP, "", group)]


def _reachable(groups: dict[str, list[str]], start: str) -> set[str]:
    found: set[str] = set()
    waiting = list(groups[start])
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += groups.get(name, ())
    return found
