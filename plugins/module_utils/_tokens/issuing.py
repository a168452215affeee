# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_auth_token with state present: keep a fitting token, or make one and then revoke those it replaces."""

from __future__ import annotations

import contextlib
from functools import cached_property
from typing import Callable, NoReturn

from .._ansible.task import Result, Task
from .._base.destination import require_writable_folder
from .._base.errors import SearchGuardError, Uncertain, listed, timeout_as
from .._base.periods import seconds_in
from .._base.releases import FLX
from .._base.yaml_writer import readable
from .._checks.role_effects import idle_token_negations
from .._engine.rounds import Rounds
from .._entities.diff import diff_of
from .._entities.fields import Values
from .._entities.model import Desired
from .._entities.no_effect import values_without_effect
from .._entities.values import from_server
from .._entities.warning_list import WarningList
from .._reading.reader import Reader
from .._server.client import pause
from .api import Token, TokenApi, lacks_privilege
from .doubts import configuration_versions, excess_warnings
from .file import TokenFile, probe
from .groups import open_api_warnings, unknown_group_warnings
from .privileges import CREATE_ACTION, EXCLUSIONS, FIELDS, TOKEN, Privileges
from .revoking import UNSEARCHABLE, refuse_own_token, revoke_all
from .service import readable_service

DEFAULT_LIMIT = 100
# A node whose clock is behind takes a new token for one of the future.
_LOGIN_TRIES = 3


class Issue:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._params = params = task.params
        self._privileges = Privileges.from_params(params)
        self._renew_before = seconds_in(params["renew_before"] or "0", "renew_before", may_be_zero=True)
        lifetime = params["expires_after"]
        if lifetime is not None and seconds_in(lifetime, "expires_after") <= self._renew_before:
            raise SearchGuardError("renew_before must be shorter than expires_after, or every run would make a token.")
        self._api = TokenApi(task.cluster)
        self._rounds: Rounds[None] = Rounds(task)

    def run(self) -> Result:
        caller = self._api.caller
        if self._params["owner"] not in (None, caller.name):
            raise SearchGuardError(
                f"A token always belongs to the caller. Log in as '{self._params['owner']}' instead."
            )
        self._api.require_service()
        for field in FIELDS:
            if self._privileges.named.get(field.name) and self._task.cluster.surely_lacks(field.span):
                raise self._would_drop(field.name)
        self._warn_of_values_without_effect()
        return self._rounds.run(self._round)

    def _warn_of_values_without_effect(self) -> None:
        desired, warnings = Desired(TOKEN, self._params["name"]), WarningList()
        named, cluster = self._privileges.named, self._task.cluster
        remarks = list(values_without_effect(TOKEN, desired.name, named, cluster))
        if cluster.generation == FLX:
            reader = Reader(cluster)
            remarks += reader.with_reads(lambda: idle_token_negations(reader.snapshot, named))
        for remark in remarks:
            warnings.found(desired, remark)
        self._task.warn(*warnings.texts(), *unknown_group_warnings(cluster, TOKEN, named))
        self._task.warn(*open_api_warnings(cluster, {"cluster_permissions": [], **self._privileges.requested}))

    def _round(self) -> Result:
        file = TokenFile(self._task) if self._params["dest"] else None
        known = {token.id: token for token in self._api.find(self._api.caller.name, self._params["name"])}
        candidates = list(known.values()) if file is None else self._in_file(file, known)
        fitting = [] if self._params["force"] else [token for token in candidates if self._fits(token)]
        if fitting:
            self._require_enforced(fitting[-1])
            self._warn_of_kept(fitting[-1], known)
            mended = file is not None and file.mend_access(self._task.check_mode)
            return {"changed": mended, **fitting[-1].facts(), "replaced": [], "revoked": []}
        replaced = [token for token in known.values() if token.lives_for()]
        if self._params["revoke_replaced"]:
            refuse_own_token(self._task, self._api, replaced)
        if file:
            file.require_replaceable()
            require_writable_folder(file.folder)
        self._require_usable_roles()
        if not (replaced or self._api.finds_own):
            advice = "Any earlier ones stay live: ask an administrator." if file else "Every run makes one: set dest."
            self._task.warn(f"{UNSEARCHABLE.format(owner=self._api.caller.name)} {advice}")
        if self._task.check_mode:
            return self._prediction(replaced)
        self._rounds.before_writing()
        with file.draft() if file else contextlib.nullcontext() as save:
            return self._replace(replaced, save, set(known))

    def _in_file(self, file: TokenFile, known: dict[str, Token]) -> list[Token]:
        """The file's token, if it works. A dead one joins `known` too, so that it is revoked."""
        owner, token_id = file.probe(self._task.cluster.client)
        works = owner == self._api.caller.name
        if works and not token_id:
            return list(known.values())
        token = (known.get(token_id) or self._api.get(token_id)) if token_id else None
        if token and (token.owner, token.name) == (self._api.caller.name, self._params["name"]):
            known[token.id] = token
            return [token] if works else []
        if owner:
            self._task.warn(f"dest held another token of '{owner}' ({token_id or 'encrypted'}), which is not revoked.")
        return []

    def _warn_of_kept(self, token: Token, known: dict[str, Token]) -> None:
        versions = configuration_versions(self._task.cluster.client) if token.frozen_versions else None
        for text in excess_warnings(token, self._api.caller, versions, self._params["freeze_privileges"]):
            self._task.warn(text)
        others = [other.id for other in known.values() if other.id != token.id and other.lives_for()]
        if others:
            self._task.warn(
                f"Other tokens named '{token.name}' are live too: {listed(others)}. Revoke them by their ids."
            )
        if not self._params["dest"]:
            self._task.warn(
                f"Without dest, it cannot be told whether the JWT of the token {token.id} still works. It does not if "
                "the service's key has changed since. Then replace it with force: true."
            )

    def _require_usable_roles(self) -> None:
        caller, named = self._api.caller, self._privileges.named.get("roles")
        # A login by token is not shown its owner's roles.
        if caller.is_token:
            return
        own = {*caller.backend_roles, *caller.direct_roles}
        if not own.intersection(named or own):
            raise self._api.no_usable_roles()
        ignored = set(named or ()) - own
        if ignored:
            self._task.warn(
                f"In roles, {listed(ignored)} counts for nothing. Name only backend roles and search_guard_roles of "
                f"'{caller.name}', and no role that comes from a mapping."
            )

    def _require_enforced(self, token: Token) -> None:
        """Search shows a token as an older release stored it. Read by its id, it is as this release applies it."""
        cluster = self._task.cluster
        doubtful = [field for field in TOKEN.retired_fields if self._privileges.named.get(field.name)]
        if any(cluster.is_unsure_of(field.span) for field in doubtful):
            applied = (self._api.get(token.id) or token).document.get("requested") or {}
            dropped = self._privileges.first_difference(applied, None)
            if dropped:
                raise self._would_drop(dropped.name)

    def _fits(self, token: Token) -> bool:
        stored = token.document.get("requested") or {}
        if not token.lives_for(self._renew_before) or self._privileges.first_difference(stored, None):
            return False
        usual = {EXCLUSIONS[0].name: [CREATE_ACTION]}
        if not self._privileges.first_difference(stored, usual) or self._service is None:
            return True
        appended = from_server({field.name: field for field in EXCLUSIONS}, {**usual, **self._service})
        return not self._privileges.first_difference(stored, appended)

    @cached_property
    def _service(self) -> Values | None:
        return readable_service(self._task.cluster)

    def _prediction(self, replaced: list[Token]) -> Result:
        api, caller = self._api, self._api.caller
        if api.may("_own/create") is False:
            raise lacks_privilege("create a token")
        if self._service is None:
            self._task.warn("Check mode cannot judge max_tokens_per_user, since this login may not read the service.")
        elif 0 <= int(self._service.get("max_tokens_per_user", DEFAULT_LIMIT)) <= api.count_toward_limit():
            raise api.limit_reached()
        facts = Token("", {"token_name": self._params["name"], "user_name": caller.name}).facts()
        return {**self._outcome(replaced), **facts, "id": None, "requested": self._privileges.requested}

    def _replace(self, replaced: list[Token], save: Callable[[bytes], None] | None, known_ids: set[str]) -> Result:
        token, jwt = self._create(known_ids)
        try:
            dropped = self._privileges.first_difference(token.document.get("requested") or {}, None)
            if dropped:
                raise self._would_drop(dropped.name)
            with timeout_as(SearchGuardError):
                self._require_login(token, jwt)
                if save:
                    save(jwt.encode())
        except SearchGuardError as error:
            self._withdraw([token], str(error))
        if not token.lives_for(self._renew_before):
            self._task.warn("The service's max_validity ends the token within renew_before, so every run renews it.")
        if token.frozen_versions and self._params["freeze_privileges"] is False:
            self._task.warn("The service freezes every token, so this one will not follow changes of its roles.")
        result = {**self._outcome(replaced), **token.facts(), "token": jwt}
        try:
            revoke_all(self._api, replaced if self._params["revoke_replaced"] else [])
        except SearchGuardError as error:
            # The JWT is shown only once, so it goes out with the failure.
            message = f"The new token is made, but not every old one is revoked. {error}"
            raise SearchGuardError(message, **{**result, "revoked": error.result["revoked"]}) from None
        return result

    def _require_login(self, token: Token, jwt: str) -> None:
        for failures in range(_LOGIN_TRIES):
            if failures:
                pause(failures)
            if probe(self._task.cluster.client, jwt).owner == token.owner or not token.lives_for():
                return
        raise SearchGuardError(
            "The server makes tokens, but they do not log in. On version 7, sg_auth_token_service with enabled: true "
            "adds the login method for them. Check too that a proxy passes the Authorization header on."
        )

    def _create(self, known_ids: set[str]) -> tuple[Token, str]:
        params = self._params
        request = {"name": params["name"], "requested": self._privileges.requested}
        request.update((key, params[key]) for key in ("expires_after", "freeze_privileges") if params[key] is not None)
        try:
            with timeout_as(Uncertain):
                return self._api.create(request)
        except Uncertain as doubt:
            self._give_up(known_ids, f"{doubt} The request for a token is not repeated.")

    def _give_up(self, known_ids: set[str], reason: str) -> NoReturn:
        """The answer to a creation is lost, and with it any JWT."""
        try:
            found = self._api.find(self._api.caller.name, self._params["name"])
        except SearchGuardError:
            advice = "A token may have been made, and the search for it failed too. Run again with force: true."
            raise SearchGuardError(f"{reason} {advice}", changed=True) from None
        made = [token for token in found if token.id not in known_ids]
        if made:
            self._withdraw(made, f"{reason} A token was made, but its JWT was lost.")
        raise SearchGuardError(
            f"{reason} No new token was found. In case one arrives late, run again with force: true."
        )

    def _withdraw(self, tokens: list[Token], reason: str) -> None:
        """Revoke new tokens that nobody should rely on, and fail."""
        try:
            revoke_all(self._api, tokens)
            fate = "is revoked again"
        except SearchGuardError:
            fate = "could not be revoked, so revoke it by its id"
        raise SearchGuardError(f"{reason} The new token {listed(one.id for one in tokens)} {fate}.", changed=True)

    def _outcome(self, replaced: list[Token]) -> Result:
        ids = [token.id for token in replaced]
        before = {token.id: token.document.get("requested") for token in replaced}
        after = {**({} if self._params["revoke_replaced"] else before), "(new)": self._privileges.requested}
        diff = diff_of(f"auth token '{self._params['name']}'", readable(before), readable(after))
        return {
            "changed": True,
            "replaced": ids,
            "revoked": ids if self._params["revoke_replaced"] else [],
            "diff": diff,
        }

    def _would_drop(self, name: str) -> SearchGuardError:
        span = next(field.span for field in FIELDS if field.name == name)
        return SearchGuardError(f"This server would drop {name} from the token: {span.describe()}. Take it out.")
