# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a role's exclusions do not hold back, or no longer do after a change of the role or of an action group."""

from __future__ import annotations

from collections import defaultdict
from typing import Iterator

from .._access.groups import Groups
from .._base.errors import listed
from .._entities.actions import is_aimed_at_indices, is_index_group, may_be_cluster_action
from .._entities.fields import Values
from .._entities.kinds import EXCLUSIONS
from .._entities.no_effect import EXCLUDES_NO_INDEX_ACTION, Remark, has_exclusions
from .._review.review import Review
from .role_context import Context

# An exclusion beats the grants of all of a user's roles, so it shows best beside a role that may do anything.
_ALL_ACCESS = {"cluster_permissions": ["*"], "index_permissions": [{"index_patterns": ["*"], "allowed_actions": ["*"]}]}


def lifted_exclusions(contexts: tuple[Context, Context], before: Values, after: Values) -> list[Remark]:
    sides = (
        context.evaluator(
            {"all": _ALL_ACCESS, "excluding": {field.name: role.get(field.name, []) for field in EXCLUSIONS}}
        )
        for context, role in zip(contexts, (before, after))
    )
    actions = defaultdict(list)
    for effect in Review(*sides).effects():
        for difference in effect.differences:
            if difference.is_gain and difference.before.exclusion:
                actions[difference.before.exclusion.source].append(difference.action)
    return [_remark(pattern, names) for pattern, names in actions.items()]


def idle_exclusions(context: Context, role: Values) -> Iterator[Remark]:
    """The action groups among the cluster's exclusions that stand for actions on indices."""
    field = "exclude_cluster_permissions"
    groups = Groups(context.evaluator({}).configuration)
    # One with the name of a built-in group for indices has had its warning.
    for name in (name for name in role.get(field, ()) if name in (context.groups or ()) and not is_index_group(name)):
        actions = [permit.pattern.text for permit in groups.resolve([name]).permits]
        if any(map(is_aimed_at_indices, actions)) or (actions and not any(map(may_be_cluster_action, actions))):
            yield Remark(field, field, name, EXCLUDES_NO_INDEX_ACTION)


def spoilt_by_groups(contexts: tuple[Context, Context], holder: Values) -> list[Remark]:
    """For a role, a token or the token service that stays as it is, while action groups change."""
    if not has_exclusions(holder):
        return []
    idle_before, idle_after = (list(idle_exclusions(context, holder)) for context in contexts)
    return [*lifted_exclusions(contexts, holder, holder), *(one for one in idle_after if one not in idle_before)]


def _remark(pattern: str, actions: list[str]) -> Remark:
    field = "exclude_index_permissions" if pattern else "exclude_cluster_permissions"
    text = f"no longer excludes {listed(actions, 3)}. The exclusion is lifted, so its users gain what their roles grant"
    return Remark(field, field, pattern or None, text)
