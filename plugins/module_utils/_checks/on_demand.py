# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Checks with much code behind them. Ansible compiles a collection at each start, so that is imported on demand."""

from __future__ import annotations

from typing import Iterator

from .._base.patterns import is_pattern
from .._base.releases import FLX
from .._entities.fields import Values
from .._entities.kinds import ACTION_GROUP, ROLE, USER
from .._entities.no_effect import has_exclusions, has_negations, has_restrictions
from .._plan.plan import Plan
from .._snapshot import parts
from .findings import Finding


def faulty_documents(plan: Plan) -> Iterator[Finding]:
    for planned in plan.documents:
        from .documents import document_findings

        yield from document_findings(plan, planned)


def role_effects(plan: Plan) -> Iterator[Finding]:
    # Without a release, sg_validate cannot tell what a role does.
    if plan.before.generation and (ACTION_GROUP in plan.changes or _has_intricate_role(plan)):
        from .role_effects import RoleEffects

        yield from RoleEffects(plan).findings()


def names_that_open_indices(plan: Plan) -> Iterator[Finding]:
    created = [change for change in plan.changes.get(USER, ()) if change.stored is None]
    if not (created and plan.before.has_server):
        return
    indices = plan.before.get(parts.INDICES)
    existing = " ".join([*indices.names, *indices.aliases, *indices.data_streams])
    doubtful = [one for one in created if one.name in existing or is_pattern(one.name) or one.name == "_all"]
    if doubtful:
        from .own_indices import opened_by_name

        yield from opened_by_name(plan, doubtful)


def access_review_and_rules(plan: Plan) -> Iterator[Finding]:
    if plan.guards.review_access or plan.guards.access_rules:
        from .review import review_and_rules

        yield from review_and_rules(plan)


def approved_plan(plan: Plan) -> Iterator[Finding]:
    if plan.goal.is_bulk and plan.before.has_server:
        from .approval import approval_findings

        yield from approval_findings(plan)


def _has_intricate_role(plan: Plan) -> bool:
    """On FLX even a plain role can have a pattern in the wrong list."""
    if ROLE in plan.changes and plan.before.generation == FLX:
        return True
    stored = [one.stored.values for one in plan.kinds[ROLE].entities if one.stored] if ROLE in plan.kinds else []
    planned = [change.after for change in plan.changes.get(ROLE, ()) if change.after]
    return any(map(_is_intricate, stored + planned))


def _is_intricate(role: Values) -> bool:
    return has_restrictions(ROLE, role) or has_exclusions(role) or has_negations(role) or "user.attrs" in str(role)
