# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_auth_token with state absent."""

from __future__ import annotations

from .._ansible.task import Result, Task
from .._base.errors import NoAnswer, SearchGuardError, listed, timeout_as
from .._base.likeness import Names
from .._base.yaml_writer import readable
from .._checks.lockout import lockout_error
from .._entities.diff import diff_of
from .._server.live_tokens import live_tokens
from .api import Token, TokenApi, lacks_privilege
from .file import Probe, TokenFile

UNSEARCHABLE = "The server's search cannot find the tokens of '{owner}', whose name is not one lower-case word."


def revoke(task: Task) -> Result:
    params = task.params
    api = TokenApi(task.cluster)
    file = TokenFile(task) if params["dest"] else None
    in_file = file.probe(task.cluster.client) if file else Probe(None, None)
    found = _by_id(task, api) if params["id"] else _by_search(task, api, in_file.token_id)
    tokens = [token for token in found if token.lives_for()]
    ids = [token.id for token in tokens]
    if not found:
        _warn_of_look_alikes(task, params["owner"] or api.caller.name)
    refuse_own_token(task, api, tokens)
    if not task.check_mode:
        revoke_all(api, sorted(tokens, key=lambda token: token.id == api.caller.token_id))
        task.has_written = bool(tokens)
    elif any(api.may("_own/revoke" if one.owner == api.caller.name else "_all/revoke") is False for one in tokens):
        raise lacks_privilege("revoke a token")
    file_goes = file is not None and _clear_file(task, file, in_file, tokens)
    before = {token.id: {"name": token.name, "owner": token.owner} for token in tokens}
    return {"changed": bool(tokens) or file_goes, "revoked": ids, "diff": diff_of("auth tokens", readable(before), "")}


def _warn_of_look_alikes(task: Task, owner: str) -> None:
    """There is no such token, and not even a revoked one, so this is no second run."""
    name, alike = task.params["name"] or task.params["id"], []
    for token in live_tokens(task.cluster).values():
        their_owner, their_name = str(token.get("user_name")), str(token.get("token_name"))
        # Without owner, the task may well mean somebody else's token, or give the owner as name.
        may_be_meant = task.params["owner"] is None and name in (their_name, their_owner)
        if may_be_meant or (not task.params["id"] and Names([their_owner]).like(owner)):
            alike.append(f"{their_owner}: {their_name}")
    if alike:
        task.warn(f"No such token was found for '{owner}', and these stay live: {listed(alike)}. Check name and owner.")


def _clear_file(task: Task, file: TokenFile, in_file: Probe, revoked: list[Token]) -> bool:
    """Whether the file goes, which it does once its token is dead."""
    if file.jwt is None:
        return False
    is_dead = in_file.owner is None or any(token.id == in_file.token_id for token in revoked)
    if not is_dead and in_file.token_id is None and any(token.owner == in_file.owner for token in revoked):
        is_dead = task.check_mode or file.probe(task.cluster.client).owner is None
    if not is_dead:
        task.warn(f"dest holds another token, of '{in_file.owner}', which still works. It and the file stay.")
    elif not task.check_mode:
        file.remove()
    return is_dead


def refuse_own_token(task: Task, api: TokenApi, tokens: list[Token]) -> None:
    if any(token.id == api.caller.token_id for token in tokens) and not task.params["allow_lockout"]:
        raise lockout_error("it revokes the token that this task logs in with")


def revoke_all(api: TokenApi, tokens: list[Token]) -> None:
    for count, token in enumerate(tokens):
        try:
            with timeout_as(SearchGuardError):
                api.revoke(token)
        except SearchGuardError as error:
            raise SearchGuardError(
                f"{error} Still to revoke: {listed(left.id for left in tokens[count:])}.",
                changed=bool(count or error.result.get("changed") or (isinstance(error, NoAnswer) and error.sent)),
                revoked=[done.id for done in tokens[:count]],
            ) from None


def require_view_of(task: Task, api: TokenApi, owner: str) -> None:
    """An empty search proves nothing when the server hides the owner's tokens from this caller."""
    if owner == api.caller.name:
        if not api.finds_own:
            task.warn(
                UNSEARCHABLE.format(owner=owner)
                + " Some may be live all the same: use their ids, or ask an administrator."
            )
    elif api.sees_all is False:
        raise lacks_privilege(f"see the tokens of '{owner}'")
    elif api.sees_all is None:
        task.warn(f"It cannot be told whether this login may see the tokens of '{owner}'. Use a password login.")


def _by_id(task: Task, api: TokenApi) -> list[Token]:
    token = api.get(task.params["id"])
    if token is None:
        if api.may("_all/get"):
            task.warn("No token has that id, so nothing is revoked. Unless it has expired, check the id.")
        else:
            task.warn("This login has no token with that id. Another user's token would not be visible to it.")
        return []
    for option, actual in (("name", token.name), ("owner", token.owner)):
        if task.params[option] not in (None, actual):
            raise SearchGuardError(f"The token {token.id} has the {option} '{actual}'. Check id and {option}.")
    return [token]


def _by_search(task: Task, api: TokenApi, id_in_file: str | None) -> list[Token]:
    owner, name = task.params["owner"] or api.caller.name, task.params["name"]
    require_view_of(task, api, owner)
    found = {token.id: token for token in api.find(owner, name)}
    in_file = api.get(id_in_file) if id_in_file else None
    if in_file and in_file.owner == owner and name in (None, in_file.name):
        found[in_file.id] = in_file
    return list(found.values())
