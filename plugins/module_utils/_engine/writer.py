# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Writes a plan, or in check mode has the server judge it, and keeps the report true."""

from __future__ import annotations

from typing import Callable, Sequence

from .._ansible.task import Task
from .._base.errors import SearchGuardError, Uncertain, listed
from .._entities.fields import Kind
from .._entities.kinds import USER
from .._entities.model import Change
from .._plan.plan import Plan
from .._reading.credentials import Credentials
from .._reading.reader import Reader
from .._server.rehearsal import NOT_JUDGED
from .._stores.store import Store
from .report import Report
from .rounds import Rounds


class Writer:
    def __init__(
        self, task: Task, credentials: Credentials, report: Report, before_writing: Callable[[Plan], None] | None
    ) -> None:
        self._task = task
        self._credentials = credentials
        self._report = report
        self._before_writing = before_writing or (lambda plan: None)
        self._rounds: Rounds[Change] = Rounds(task)
        self._has_rehearsed = False
        self._judged_kinds: set[Kind] = set()

    @property
    def has_sent(self) -> bool:
        return self._rounds.has_sent

    @property
    def landed(self) -> list[Change]:
        landed = self._rounds.landed
        return [Change(one.last.desired, one.first.stored, one.last.after, one.first.credential) for one in landed]

    def repeat(self, one_round: Callable[[], None]) -> None:
        """Until a round ends without a conflict or a lost answer."""
        try:
            self._rounds.run(one_round)
        except SearchGuardError as error:
            raise self._with_progress(error) from None
        finally:
            self._report.entities += self.landed

    def write(self, plan: Plan, reader: Reader) -> None:
        if not plan.kinds:
            return
        store = reader.store
        # Before the read counts as proof of anything: a write that the server cannot load is taken back.
        self._finish(store, store.unloaded(plan.kinds.keys() - plan.changes.keys()))
        left_to_do = {(kind, change.name) for kind, changes in plan.changes.items() for change in changes}
        self._rounds.read_shows(left_to_do, is_conclusive=not self._credentials.untold())
        batches = [batch for step in plan.order.steps for batch in store.batches(step)]
        if batches and self._task.check_mode:
            self._before_writing(plan)
            if not store.rehearse(batches, with_passwords=True):
                self._task.warn(NOT_JUDGED)
            self._report.entities = [change for batch in batches for change in batch]
        elif batches:
            self._rounds.before_writing()
            self._rehearse(store, batches)
            self._before_writing(plan)
            for batch in batches:
                self._write_batch(store, batch)

    def _rehearse(self, store: Store, batches: list[list[Change]]) -> None:
        """Only once, since every request between a read and its write invites a conflict."""
        if len(batches) > 1 and not self._has_rehearsed:
            # Passwords are left out, because the server would hash each of them twice.
            store.rehearse(batches, with_passwords=False)
            self._has_rehearsed = True
        for batch in batches:
            if batch[0].kind not in self._judged_kinds and not store.checks_write_of(batch):
                store.rehearse([batch], with_passwords=True)
                self._judged_kinds.add(batch[0].kind)

    def _finish(self, store: Store, kinds: list[Kind]) -> None:
        for kind in kinds:
            if not self._task.check_mode:
                self._rounds.before_writing()
                store.finish(kind)
                self._task.has_written = True
            self._report.reloaded.add(kind)

    def _write_batch(self, store: Store, batch: Sequence[Change]) -> None:
        for change in batch:
            is_own_user = change.kind is USER and change.name == store.client.login.user
            if is_own_user and change.credential and change.credential.key == "password":
                store.client.password_may_be(change.credential.value)
        try:
            self._rounds.send({(change.kind, change.name): change for change in batch}, lambda: store.write(batch))
        except Uncertain:
            self._credentials.forget(batch)
            raise
        self._credentials.confirm(store, batch)

    def _with_progress(self, error: SearchGuardError) -> SearchGuardError:
        message = str(error)
        landed, unconfirmed = self.landed, self._rounds.unconfirmed
        for changes, text in ((landed, "Already written"), (unconfirmed, "Sent, but not confirmed")):
            for kind in dict.fromkeys(change.kind for change in changes):
                message += f" {text}: the {kind.label}s {listed(one.name for one in changes if one.kind is kind)}."
        if landed or unconfirmed:
            message += " Running again completes the change."
        return SearchGuardError(message, **error.result)
