# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The live tokens that keep access which a change takes from their owners."""

from __future__ import annotations

from collections import defaultdict
from typing import Iterator, Mapping

from .._access.evaluator import Evaluator
from .._access.groups import Groups
from .._access.principals import internal_user
from .._base.errors import SearchGuardError
from .._base.releases import FLX
from .._base.type_names import CONFIG
from .._entities.fields import Values
from .._entities.kinds import EXCLUSIONS, ROLE
from .._entities.model import Change
from .._entities.no_effect import Remark, has_exclusions
from .._entities.references import references
from .._entities.values import from_server
from .._plan.plan import Plan
from .._review.review import Review
from .._settings.tables import service_document, service_in
from .._snapshot import parts
from .._snapshot.snapshot import Snapshot
from .exclusions import spoilt_by_groups
from .role_context import contexts_of


def outliving_their_user(tokens: Mapping[str, Values], change: Change) -> Iterator[str]:
    """A token carries its own copy of its owner's roles and attributes, whether it is frozen or not."""
    before, after = change.before or {}, change.after or {}
    for token_id, token in tokens.items():
        if token.get("user_name") == change.name and change.stored:
            base = token.get("base") or {}
            lost = (
                set(before.get(name, ())).difference(after.get(name, ())).intersection(base.get(key, ()))
                for name, key in (("backend_roles", "roles_be"), ("search_guard_roles", "roles_sg"))
            )
            if change.after is None or any(lost) or (base.get("attrs") and "attributes" in change.changed_fields):
                yield token_id


def missing_an_exclusion(tokens: Mapping[str, Values], change: Change, evaluator: Evaluator) -> list[str]:
    """A token does not get the roles that its owner gains, so it escapes their exclusions."""
    old, new = (
        {link.role for link in evaluator.links(internal_user(change.name, user or {}))}
        for user in (change.before, change.after)
    )
    roles = evaluator.configuration.of(ROLE)
    if not any(has_exclusions(roles.get(name, {})) for name in new - old):
        return []
    return [token_id for token_id, token in tokens.items() if token.get("user_name") == change.name]


def frozen_with_more(tokens: Mapping[str, Values], review: Review) -> Iterator[str]:
    """A frozen token goes by the roles, mappings and action groups of the day on which it was made."""
    groups = [Groups(side.configuration) for side in (review.before, review.after)]
    for token_id, token in tokens.items():
        base = token["base"]
        user = {"backend_roles": base.get("roles_be", ()), "search_guard_roles": base.get("roles_sg", ())}
        actions = [
            one.name for one in references(ROLE, "", token.get("requested") or {}) if one.plural == "action_groups"
        ]
        old, new = ({permit.pattern for permit in side.resolve(actions).permits} for side in groups)
        if old - new or review.takes_from(internal_user(token["user_name"], user)):
            yield token_id


def spoilt_exclusions(plan: Plan, tokens: Mapping[str, Values]) -> dict[str, list[str]]:
    """What the changed action groups do to exclusions, each with the tokens. The service's come without any."""
    found: dict[str, list[str]] = defaultdict(list)
    contexts = contexts_of(plan)
    for token_id, token in tokens.items():
        for remark in spoilt_by_groups(contexts, _exclusions_in(token.get("requested") or {})):
            found[_text(remark)].append(token_id)
    for remark in spoilt_by_groups(contexts, _exclusions_in(_service(plan.before))):
        found.setdefault(_text(remark), [])
    return found


def _service(snapshot: Snapshot) -> Values:
    """Empty for a caller who may not read it."""
    if snapshot.generation != FLX:
        sg_config = (snapshot.access_settings() or {}).get(CONFIG, {})
        return service_in(snapshot, sg_config.get("sg_config", sg_config))
    if snapshot.is_empty or not snapshot.has_config_api:
        return {}
    document = snapshot.get(parts.DOCUMENT, service_document(snapshot))
    return {} if isinstance(document, SearchGuardError) else service_in(snapshot, document.content)


def _exclusions_in(holder: Values) -> Values:
    return from_server(
        {field.name: field for field in EXCLUSIONS}, {one.name: holder.get(one.name) for one in EXCLUSIONS}
    )


def _text(remark: Remark) -> str:
    return (
        f"{remark.field} {remark.text}" if remark.member is None else f"the exclusion '{remark.member}' {remark.text}"
    )
