# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The modules sg_auth_token and sg_auth_token_info."""

from __future__ import annotations

import re
from typing import Any

from .._ansible.options import LOCKOUT_OPTION
from .._ansible.task import Operation, Result, Task
from .._base.errors import SearchGuardError
from .._entities.arguments import value_warnings
from .._entities.model import Desired
from .._entities.unenforced import unenforced_warnings
from .._tokens.api import TokenApi
from .._tokens.file import ACCESS_OPTIONS
from .._tokens.issuing import Issue
from .._tokens.privileges import FIELDS, GRANTS, TOKEN
from .._tokens.revoking import require_view_of, revoke

_ONE_ID = re.compile(r"[\w=-]+", re.ASCII)
# The options that narrow a token or keep it, with what it means to leave them out.
_NULLS = {
    "roles": "the token is not limited to any of its owner's roles",
    "exclude_cluster_permissions": "the token has no such exclusion",
    "exclude_index_permissions": "the token has no such exclusion",
    "expires_after": "a new token lives as long as the service allows",
    "freeze_privileges": "a new token is frozen, unless the service never freezes",
    "dest": "no file holds the token",
}


def _refuse_blank(task: Task, *options: str) -> None:
    # An unset variable must not turn "this token" into "all tokens".
    for option in options:
        if task.params[option] is not None and not task.params[option].strip():
            raise SearchGuardError(f"{option} is empty. Give it a value, or leave it out.")


def _inspect_arguments(arguments: dict[str, Any]) -> list[str]:
    for option in ("name", "id", "owner"):
        if isinstance(arguments.get(option), (list, dict)):
            raise SearchGuardError(f"{option} is a list or a mapping, and must be text. For several, use a loop.")
    named = [option for option in ("name", "id") if option in arguments]
    if arguments.get("state") == "absent" and named and all(arguments[option] is None for option in named):
        raise SearchGuardError(f"{named[0]} is empty. Give it a value, or leave it out.")
    if arguments.get("state") == "absent" and arguments.get("owner", "") is None:
        warnings = ["owner is null, so the caller's own tokens are meant. To say so, use default(omit)."]
    else:
        warnings = [
            f"{name} is null, so {effect}." for name, effect in _NULLS.items() if arguments.get(name, "") is None
        ]
        grants = {field.name: arguments[field.name] for field in GRANTS if field.name in arguments}
        if grants and arguments.get("roles") and all(value is None for value in grants.values()):
            warnings.append(f"{next(iter(grants))} is null, so the token may do all that its roles allow.")
    token = Desired(TOKEN, str(next((arguments[key] for key in named if arguments[key] is not None), "*")))
    return [token.problem(text) for text in (*warnings, *value_warnings(TOKEN, arguments, ("name", "owner")))]


def _token(task: Task) -> Result:
    _refuse_blank(task, "name", "id", "owner", "dest")
    if task.params["state"] == "absent":
        if task.params["id"] and not _ONE_ID.fullmatch(task.params["id"]):
            raise SearchGuardError("id must be one id, without white space. For several, use a loop.")
        if all(task.params[option] is None for option in ("name", "id", "owner")):
            raise SearchGuardError("state: absent needs name, id or owner.")
        return revoke(task)
    if task.params["name"] is None or task.params["id"]:
        raise SearchGuardError("state: present needs name, and takes no id: the server chooses that.")
    return Issue(task).run()


def _token_info(task: Task) -> Result:
    _refuse_blank(task, "name", "owner")
    api = TokenApi(task.cluster)
    owner, query = task.params["owner"], task.params["query"]
    require_view_of(task, api, owner or api.caller.name)
    query = query["query"] if query and list(query) == ["query"] else query
    tokens = api.find(owner or (None if api.sees_all else api.caller.name), task.params["name"], query)
    shown = [token for token in tokens if task.params["include_inactive"] or token.lives_for()]
    requested = {token.id: token.document.get("requested") or {} for token in shown if token.lives_for()}
    for warning in unenforced_warnings(TOKEN, requested, task.cluster):
        task.warn(warning)
    return {"tokens": [{**token.facts(), "active": token.lives_for()} for token in shown]}


AUTH_TOKEN = Operation(
    _token,
    {
        "name": {"type": "str"},
        "id": {"type": "str"},
        "owner": {"type": "str"},
        "state": {"type": "str", "choices": ["present", "absent"], "default": "present"},
        **{field.name: field.option() for field in FIELDS},
        "expires_after": {"type": "str"},
        "renew_before": {"type": "str"},
        "freeze_privileges": {"type": "bool"},
        "revoke_replaced": {"type": "bool", "default": True},
        "force": {"type": "bool", "default": False},
        "dest": {"type": "path"},
        "dest_owner": {"type": "str"},
        "dest_group": {"type": "str"},
        "dest_mode": {"type": "raw"},
        **LOCKOUT_OPTION,
    },
    {"required_by": dict.fromkeys(ACCESS_OPTIONS, ("dest",))},
    access_options=ACCESS_OPTIONS,
    lasting_option="dest",
    inspect_arguments=_inspect_arguments,
)
AUTH_TOKEN_INFO = Operation(
    _token_info,
    {
        "name": {"type": "str"},
        "owner": {"type": "str"},
        "query": {"type": "dict"},
        "include_inactive": {"type": "bool", "default": False},
    },
)
