# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Names the auth tokens that a plan leaves with more than their owners."""

from __future__ import annotations

from typing import Mapping

from .._base.errors import listed
from .._entities.fields import Values
from .._entities.kinds import ACTION_GROUP, MAPPING, ROLE, USER
from .._server.live_tokens import live_tokens
from .outlook import Outlook

_FROZEN_TYPES = (ACTION_GROUP, ROLE, MAPPING)


def token_warnings(outlook: Outlook, assumed: Values) -> list[str]:
    # Something new takes nothing from anybody, unless it is a mapping of a role with restrictions or exclusions.
    kinds = {kind for kind, changes in outlook.changes.items() if kind is MAPPING or any(one.stored for one in changes)}
    tokens = live_tokens(outlook.store.cluster) if kinds & {USER, *_FROZEN_TYPES} else {}
    if not tokens:
        return []
    from .._checks.tokens import frozen_with_more, outliving_their_user
    from .surroundings import Surroundings

    found = [one for change in outlook.changes.get(USER, ()) for one in outliving_their_user(tokens, change)]
    frozen = {key: token for key, token in tokens.items() if (token.get("base") or {}).get("config")}
    if frozen and kinds.intersection(_FROZEN_TYPES):
        found += frozen_with_more(frozen, Surroundings(outlook, {}, assumed).review_of_roles())
    return [_warning({key: tokens[key] for key in found})] if found else []


def _warning(tokens: Mapping[str, Values]) -> str:
    names = (f"{token.get('user_name')}: {token.get('token_name')} ({key})" for key, token in tokens.items())
    return (
        f"These auth tokens may keep the access that their owners lose: {listed(names)}. "
        "Revoke them with sg_auth_token, or have their owners replace them with force: true."
    )
