# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Names the auth tokens that a plan leaves with more than their owners."""

from __future__ import annotations

from typing import Collection, Mapping

from .._base.errors import listed
from .._entities.compare import is_ordered
from .._entities.fields import Shape, Values
from .._entities.kinds import ACTION_GROUP, MAPPING, ROLE, USER
from .._entities.model import Change
from .._server.live_tokens import live_tokens, may_miss_tokens
from .outlook import Outlook

_FROZEN_TYPES = (ACTION_GROUP, ROLE, MAPPING)
_CANNOT_TELL = (
    "Auth tokens keep the access that their owners lose, and this login may not see whether there are any. Have "
    "somebody with SGS_MANAGE_ALL_AUTH_TOKEN revoke them, or give this login that action group."
)


def token_warnings(outlook: Outlook, absent_users: Collection[str], assumed: Values) -> list[str]:
    """The tokens of `absent_users` are named on every run, also when the users are long gone."""
    cluster = outlook.store.cluster
    changes = [change for kind in (USER, *_FROZEN_TYPES) for change in outlook.changes.get(kind, ())]
    is_narrowing = any(map(_may_narrow, changes))
    rekeyed = {change.name for change in outlook.changes.get(USER, ()) if change.credential}
    # To give somebody a role with restrictions or exclusions takes access away too.
    tokens = live_tokens(cluster) if is_narrowing or absent_users or rekeyed or MAPPING in outlook.changes else {}
    found = _outliving(outlook, tokens, assumed) if tokens else []
    found += [key for key, token in tokens.items() if token.get("user_name") in absent_users]
    warnings = [_warning({key: tokens[key] for key in found})] if found else []
    left = {key: token for key, token in tokens.items() if token.get("user_name") in rekeyed and key not in found}
    if left:
        warnings.append(f"A new password ends no auth token. If the old one has leaked, revoke {_named(left)}.")
    return [*warnings, _CANNOT_TELL] if is_narrowing and may_miss_tokens(cluster, tokens) else warnings


def _may_narrow(change: Change) -> bool:
    if change.before is None or change.after is None:
        return change.after is None
    for field in (change.kind.by_name[name] for name in change.changed_fields):
        old, new = change.before.get(field.name, []), change.after.get(field.name, [])
        only_grows = field.shape is Shape.LIST and not field.narrows and set(old) <= set(new) and not is_ordered(new)
        if not (only_grows or field.cosmetic or field.shape is Shape.FLAG):
            return True
    return False


def _outliving(outlook: Outlook, tokens: Mapping[str, Values], assumed: Values) -> list[str]:
    from .._checks.tokens import frozen_with_more, outliving_their_user
    from .surroundings import Surroundings

    found = [one for change in outlook.changes.get(USER, ()) for one in outliving_their_user(tokens, change)]
    frozen = {key: token for key, token in tokens.items() if (token.get("base") or {}).get("config")}
    if frozen and any(kind in outlook.changes for kind in _FROZEN_TYPES):
        found += frozen_with_more(frozen, Surroundings(outlook, {}, assumed).review_of_roles())
    return found


def _warning(tokens: Mapping[str, Values]) -> str:
    return (
        f"These auth tokens may keep the access that their owners lose: {_named(tokens)}. "
        "Revoke them with sg_auth_token, or have their owners replace them with force: true."
    )


def _named(tokens: Mapping[str, Values]) -> str:
    return listed(f"{token.get('user_name')}: {token.get('token_name')} ({key})" for key, token in tokens.items())
