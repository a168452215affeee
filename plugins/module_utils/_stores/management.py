# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The management API under /_searchguard/api: PUT, PATCH or DELETE for one entity, and one PATCH for many."""

from __future__ import annotations

from typing import Collection, NoReturn, Sequence

from .._base.errors import Conflict, Forbidden, LoginRefused, NoAnswer, SearchGuardError, Uncertain, Unsupported, listed
from .._base.placeholders import has_env
from .._base.releases import FLX, RELEASED_FLX, V7
from .._entities.fields import Kind, Values
from .._entities.kinds import BLOCK, FLAG_NAMES, STATIC_PREFIX, USER
from .._entities.messages import no_such_field, no_such_type, way_to_protected
from .._entities.model import Change, Desired, Stored
from .._entities.plan import plan_entity
from .._server.answer import ALLOW_METHODS, Answer, endpoint_disabled
from .._server.client import API, segment
from .._server.config_index import unmigrated
from .._server.rehearsal import found_nothing_else, send_rehearsal
from .apis import Apis
from .hash_probe import HashProbe
from .patches import DROPS_FAILED_PATCHES, SPOIL_BULK, Patch, edits, fits_pointer, fits_url, guards, pointer
from .reloading import Reloader
from .store import HashVerdicts, Store, hashing_time, refusal

_NOT_IN_BASE = frozenset({"hash", "static", *FLAG_NAMES})


class ManagementStore(Store):
    def __init__(self, apis: Apis) -> None:
        super().__init__(apis)
        self.index = apis.index
        self._may_patch = True

    def read(self, kind: Kind, names: Collection[str] | None = None) -> dict[str, Stored]:
        if self.cluster.surely_lacks(kind.span):
            raise Unsupported(no_such_type(kind))
        name = next(iter(names)) if names and len(names) == 1 else None
        by_name = name is not None and self._readable_by_name(name) and not self.client.prefers_whole_types
        answer = self.client.get_retrying(self._path(kind, name if by_name else None))
        if by_name and answer.status == 404 and answer.body.get("status") == "NOT_FOUND":
            return {}
        if answer.no_such_route and self.cluster.is_unsure_of(kind.span):
            raise Unsupported(no_such_type(kind))
        entries = answer.expect_ok(f"read the {kind.label}s")
        # In version 6's form, each entity is shown with this flag.
        if self.cluster.generation == V7 and "readonly" in (next(iter(entries.values()), None) or {}):
            raise unmigrated()
        return self.decode_named(kind, entries, names)

    def read_again(self, kind: Kind, names: Collection[str]) -> dict[str, Stored]:
        return self.read(kind, names)

    def read_verbatim(self, kind: Kind) -> dict[str, Stored] | None:
        if not (self.cluster.caller.is_admin_certificate and self.index.is_writable(kind.api_name)):
            return None
        return self.decode(kind, self.index.read(kind.api_name).content or {})

    def would_lose_placeholders(self, kind: Kind) -> bool:
        is_resolved = self.cluster.has_index_access and self.shows_resolved(kind)
        return is_resolved and has_env(self.index.peek(kind.api_name).content)

    def unloaded(self, kinds: Collection[Kind]) -> list[Kind]:
        # This API reads the index too, so it shows a write that no node has loaded.
        return [kind for kind in kinds if self.cluster.has_index_access and self.index.is_marked(kind.api_name)]

    def finish(self, kind: Kind) -> None:
        Reloader(self.cluster, self.index).finish(kind.api_name)

    def shows_resolved(self, kind: Kind) -> bool:
        return not (kind is BLOCK and self.cluster.generation == FLX)

    def batches(self, changes: list[Change]) -> list[list[Change]]:
        bulk = [change for change in changes if self._fits_bulk(change)]
        return ([bulk] if bulk else []) + [[change] for change in changes if not self._fits_bulk(change)]

    def write(self, changes: Sequence[Change]) -> None:
        first = changes[0]
        method = self._method(changes)
        if self._goes_in_bulk(changes):
            answer = self._patch(changes, bulk=True)
        elif method == "DELETE":
            answer = self.client.send_once(method, self._path(first.kind, self.key(first)))
        elif method == "PUT":
            answer = self._put(first)
        else:
            answer = self._patch(changes, bulk=False)
            # FLX 1 to 3 refuse every PATCH while any entity of the type is broken. A PUT is judged alone.
            if answer.status == 400 and self.cluster.surely_has(RELEASED_FLX):
                answer = self._put(first)
        if not answer.ok:
            self._raise_for(answer, changes)

    def rehearse(self, batches: Sequence[Sequence[Change]], with_passwords: bool) -> bool:
        for changes in filter(None, batches):
            answer = self._objection(changes, with_passwords)
            if answer:
                raise self._refusal(answer, changes)
            # The rehearsal is a PATCH, whatever the write will be.
            kind, method = changes[0].kind, self._method(changes)
            if self._may_patch and method != "PATCH" and self.cluster.is_disabled(kind.api_name.upper(), method):
                raise endpoint_disabled(f"write the {kind.label}s", kind.api_name.upper(), method)
        return self._may_patch and self.cluster.has_patch

    def refuse_hidden(self, missing: Sequence[Desired]) -> None:
        kind = missing[0].kind
        if not any(flag in kind.by_name for flag in FLAG_NAMES):
            return
        verbatim = self.read_verbatim(kind)
        if verbatim is None:
            # Only an attempt to overwrite it tells a hidden entity from a missing one.
            attempts = [Change(Desired(kind, one.name, origin=one.origin), None, {}) for one in missing]
            answer = self._objection([attempt for attempt in attempts if self._fits_bulk(attempt)], False)
            if answer and _is_hidden(answer):
                raise self._refusal(answer, attempts)
        for desired in missing:
            if verbatim and desired.name in verbatim:
                raise SearchGuardError(desired.problem(self._out_of_reach()))

    def matching_hashes(self, hashes: dict[str, str], must_know: Collection[str]) -> HashVerdicts | None:
        keys = self._keys(USER, hashes)
        probe = HashProbe(self.cluster, self._path(USER))
        matching = probe.matching({keys[name]: hashes[name] for name in hashes}, {keys[name] for name in must_know})
        if matching is None:
            return None
        return HashVerdicts({name for name in hashes if keys[name] in matching}, len(probe.unasked))

    def writes_to_compare_hashes(self) -> bool:
        return self.cluster.surely_has(DROPS_FAILED_PATCHES)

    def key(self, change: Change) -> str:
        return change.alias or (change.stored.key if change.stored else change.name)

    def patch_base(self, stored: Stored) -> Values:
        """The entity as a patch sees it. Servers that pad their answers leave the padding out here."""
        shown = stored.raw if self.cluster.surely_has(RELEASED_FLX) else stored.values
        return {key: value for key, value in shown.items() if key not in _NOT_IN_BASE}

    def _out_of_reach(self) -> str:
        way = way_to_protected(self.cluster, self.cluster.caller.is_admin_certificate)
        return f"it is hidden on the server, which puts it out of the API's reach. {way}"

    def _keys(self, kind: Kind, names: Collection[str]) -> dict[str, str]:
        return {name: name for name in names}

    def _path(self, kind: Kind, key: str | None = None) -> str:
        return f"{API}/{kind.api_name}" + ("" if key is None else f"/{segment(key)}")

    def _readable_by_name(self, name: str) -> bool:
        # FLX has its static entities in the list only.
        return fits_url(name) and not (name.startswith(STATIC_PREFIX) and self.cluster.generation == FLX)

    def _patchable(self, change: Change) -> bool:
        is_mapping = change.stored is None or isinstance(change.stored.raw, dict)
        return is_mapping and self.cluster.has_patch

    def _fits_bulk(self, change: Change) -> bool:
        return fits_pointer(self.key(change)) and self.cluster.has_patch

    def _goes_in_bulk(self, changes: Sequence[Change]) -> bool:
        first = changes[0]
        # PUT insists on a password for a new user.
        without_password = first.kind.has_password and first.stored is None and not first.credential
        return self._fits_bulk(first) and (len(changes) > 1 or without_password or not fits_url(self.key(first)))

    def _method(self, changes: Sequence[Change]) -> str:
        first = changes[0]
        if self._goes_in_bulk(changes):
            return "PATCH"
        if first.after is None:
            return "DELETE"
        return "PATCH" if first.stored and self._patchable(first) else "PUT"

    def _put(self, change: Change) -> Answer:
        # Without a credential the server keeps the old hash.
        body = self._with_credential(change, self.body(change), bulk=False)
        path = self._path(change.kind, self.key(change))
        return self.client.send_once("PUT", path, body, extra_seconds=hashing_time([change]))

    def _with_credential(self, change: Change, body: Values, bulk: bool) -> Values:
        if change.credential is None:
            return body
        credential = self.intact(change.credential) if bulk and self.cluster.generation == FLX else change.credential
        return {**body, credential.key: credential.value}

    def _operations(self, changes: Sequence[Change], bulk: bool, with_passwords: bool = True) -> tuple[Patch, Patch]:
        """The guards, and the edits that follow them."""
        tests: Patch = []
        patch: Patch = []
        for change in changes:
            prefix = pointer(self.key(change)) if bulk else ""
            if change.after is None:
                patch.append({"op": "remove", "path": prefix})
                continue
            body = self.body(change)
            if with_passwords:
                body = self._with_credential(change, body, bulk)
            if change.stored is None or not self._patchable(change):
                patch.append({"op": "add", "path": prefix, "value": body})
            else:
                base = self.patch_base(change.stored)
                tests += guards(base, body, prefix)
                patch += edits(base, body, prefix)
        return tests, patch

    def _patch(self, changes: Sequence[Change], bulk: bool) -> Answer:
        kind = changes[0].kind
        path = self._path(kind, None if bulk else self.key(changes[0]))
        tests, patch = self._operations(changes, bulk)
        answer = self.client.send_once("PATCH", path, tests + patch, extra_seconds=hashing_time(changes))
        if self.cluster.shows_no_patch(answer):
            raise Conflict("This release has no PATCH.")
        if answer.ok and tests and self.cluster.surely_has(DROPS_FAILED_PATCHES):
            now = self._if_dropped(changes)
        elif answer.status == 400 and answer.body.get("status") != "error":
            # A failed test quotes stored values, so its text is never used. A read tells what it meant.
            now = self.read_again(kind, [change.name for change in changes])
        else:
            now = None
        if now is None:
            return answer
        if any((now[one.name].values if one.name in now else None) != one.before for one in changes):
            raise Conflict(f"Somebody else keeps changing the same {kind.label}.")
        return self.client.send_once("PATCH", path, patch, extra_seconds=hashing_time(changes)) if tests else answer

    def _if_dropped(self, changes: Sequence[Change]) -> dict[str, Stored] | None:
        """The entities as they are now, unless they show that the patch was applied."""
        kind = changes[0].kind
        try:
            now = self.read_again(kind, [change.name for change in changes])
        except (LoginRefused, Forbidden):
            # It has taken the caller's own access away.
            return None
        except NoAnswer as failure:
            raise Uncertain(str(failure)) from None
        is_left = (plan_entity(one.desired, now.get(one.name), resolved=self.shows_resolved(kind)) for one in changes)
        return now if any(is_left) else None

    def _objection(self, changes: Sequence[Change], with_passwords: bool) -> Answer | None:
        """The server's refusal of a batch, learnt from a patch that it cannot accept."""
        if not changes or not self._fits_bulk(changes[0]):
            return None
        patch = [*self._operations(changes, True, with_passwords)[1], SPOIL_BULK]
        answer = send_rehearsal(self.client, "PATCH", self._path(changes[0].kind), patch, hashing_time(changes))
        if answer.denies_api_access:
            # A login that may only read can still check for drift.
            self._may_patch = False
            return None
        return None if found_nothing_else(answer) or self.cluster.shows_no_patch(answer) else answer

    def _raise_for(self, answer: Answer, changes: Sequence[Change]) -> NoReturn:
        kind = changes[0].kind
        if "version conflict" in answer.text or answer.body.get("status") == "NOT_FOUND":
            raise Conflict(f"Somebody else keeps changing the {kind.label}s.")
        answer.expect_certain(f"write the {kind.label}s {listed(change.name for change in changes)}")
        raise self._refusal(answer, changes)

    def _refusal(self, answer: Answer, changes: Sequence[Change]) -> SearchGuardError:
        kind = changes[0].kind
        if answer.denies_api_access:
            return answer.error(f"write the {kind.label}s")
        if answer.status in (405, 501):
            return SearchGuardError(
                f"Cannot write the {kind.label}s: the method is refused ({answer.status}). {ALLOW_METHODS}"
            )
        if len(changes) > 1:
            changes, answer = self._culprit(changes, answer)
        if _is_hidden(answer):
            return refusal(changes, self._out_of_reach())
        for key in answer.keys_under("invalid_keys"):
            if key in kind.by_name:
                return refusal(changes, no_such_field(self.cluster, kind.by_name[key]), key)
        for key in answer.keys_under("missing_mandatory_keys"):
            return refusal(changes, f"this server needs {key}. Set it.")
        return refusal(changes, f"the server refused it ({answer.reason}). Correct that and run again.")

    def _culprit(self, changes: Sequence[Change], answer: Answer) -> tuple[Sequence[Change], Answer]:
        """A bulk refusal names nobody, so halve the batch until one entity is left."""
        while len(changes) > 1:
            for half in (changes[: len(changes) // 2], changes[len(changes) // 2 :]):
                objection = self._objection(half, with_passwords=True)
                if objection:
                    changes, answer = half, objection
                    break
            else:
                break
        return changes, answer


def _is_hidden(answer: Answer) -> bool:
    """The entity was not seen when it was read, or the plan would have refused a reserved one."""
    signs = ("is not available", "is reserved", "is read-only")
    return answer.status in (400, 403) and any(sign in answer.reason for sign in signs)
