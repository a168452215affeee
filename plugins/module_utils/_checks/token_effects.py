# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Names the auth tokens that a plan leaves with more than their owners."""

from __future__ import annotations

from typing import Iterator, Mapping

from .._base.errors import listed
from .._base.releases import HAS_TOKENS
from .._entities.compare import is_ordered
from .._entities.fields import Shape, Values
from .._entities.kinds import ACTION_GROUP, MAPPING, ROLE, USER
from .._entities.model import Change
from .._plan.plan import Plan
from .._snapshot import parts
from .findings import Notice

_FROZEN_TYPES = (ACTION_GROUP, ROLE, MAPPING)
_CANNOT_TELL = (
    "Auth tokens keep the access that their owners lose, and this login may not see whether there are any. Have "
    "somebody with SGS_MANAGE_ALL_AUTH_TOKEN revoke them, or give this login that action group."
)


def outliving_tokens(plan: Plan) -> Iterator[Notice]:
    # Their tokens are named on every run, also when the users are long gone.
    absent_users = {desired.name for desired in plan.goal.by_kind[USER] if desired.absent}
    changes = [change for kind in (USER, *_FROZEN_TYPES) for change in plan.changes.get(kind, ())]
    is_narrowing = any(map(_may_narrow, changes))
    rekeyed = {change.name for change in plan.changes.get(USER, ()) if change.credential}
    # To give somebody a role with restrictions or exclusions takes access away too.
    gives_roles = MAPPING in plan.changes or any(change.stored for change in plan.changes.get(USER, ()))
    if not (is_narrowing or absent_users or rekeyed or gives_roles):
        return
    tokens = plan.before.get(parts.TOKENS)
    found = _outliving(plan, tokens) if tokens else []
    found += [key for key, token in tokens.items() if token.get("user_name") in absent_users]
    if found:
        yield Notice(_warning({key: tokens[key] for key in found}))
    left = {key: token for key, token in tokens.items() if token.get("user_name") in rekeyed and key not in found}
    if left:
        yield Notice(f"A new password ends no auth token. If the old one has leaked, revoke {named_tokens(left)}.")
    if is_narrowing and plan.before.get(parts.MAY_MISS_TOKENS):
        yield Notice(_CANNOT_TELL)


def spoilt_token_exclusions(plan: Plan) -> Iterator[Notice]:
    """The exclusions of a token, and those that the service gives to each, may name an action group."""
    if ACTION_GROUP not in plan.changes or not plan.before.has_server or plan.before.surely_lacks(HAS_TOKENS):
        return
    from .tokens import spoilt_exclusions

    tokens = plan.before.get(parts.TOKENS)
    for text, ids in spoilt_exclusions(plan, tokens).items():
        holders = f"the auth tokens {named_tokens({key: tokens[key] for key in ids})}" if ids else "the token service"
        yield Notice(f"In {holders}, {text}. A frozen token keeps the old group until it is replaced.")


def _may_narrow(change: Change) -> bool:
    if change.before is None or change.after is None:
        return change.after is None
    for field in (change.kind.by_name[name] for name in change.changed_fields):
        old, new = change.before.get(field.name, []), change.after.get(field.name, [])
        only_grows = field.shape is Shape.LIST and not field.narrows and set(old) <= set(new) and not is_ordered(new)
        if not (only_grows or field.cosmetic or field.shape is Shape.FLAG):
            return True
    return False


def _outliving(plan: Plan, tokens: Mapping[str, Values]) -> list[str]:
    from .role_context import review_of_roles
    from .tokens import frozen_with_more, missing_an_exclusion, outliving_their_user

    found = [one for change in plan.changes.get(USER, ()) for one in outliving_their_user(tokens, change)]
    owners = {token.get("user_name") for token in tokens.values()}
    edited = [one for one in plan.changes.get(USER, ()) if one.name in owners and one.before and one.after]
    if edited:
        evaluator = review_of_roles(plan).after
        found += [one for change in edited for one in missing_an_exclusion(tokens, change, evaluator)]
    frozen = {key: token for key, token in tokens.items() if (token.get("base") or {}).get("config")}
    if frozen and any(kind in plan.changes for kind in _FROZEN_TYPES):
        found += frozen_with_more(frozen, review_of_roles(plan))
    return found


def _warning(tokens: Mapping[str, Values]) -> str:
    return (
        f"These auth tokens may keep the access that their owners lose: {named_tokens(tokens)}. "
        "Revoke them with sg_auth_token, or have their owners replace them with force: true."
    )


def named_tokens(tokens: Mapping[str, Values]) -> str:
    return listed(f"{token.get('user_name')}: {token.get('token_name')} ({key})" for key, token in tokens.items())
