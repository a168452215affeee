# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Writes a plan, or in check mode has the server judge it, and keeps the report true."""

from __future__ import annotations

from typing import Callable, Hashable, Sequence, Union

from .._ansible.task import Task
from .._base.errors import SearchGuardError, Uncertain, listed
from .._base.type_names import VARIABLES
from .._entities.fields import Kind, Values
from .._entities.kinds import USER
from .._entities.messages import NOT_JUDGED
from .._entities.model import Change
from .._plan.documents import PlannedDocument
from .._plan.plan import Plan, Writes
from .._reading.credentials import Credentials
from .._reading.reader import Reader
from .._stores.store import Store
from .._stores.variables import variable_batches, write_variables
from .report import Report
from .rounds import Rounds

# One entity, one document, or the name of one variable.
Written = Union[Change, PlannedDocument, str]


class Writer:
    def __init__(
        self, task: Task, credentials: Credentials, report: Report, before_writing: Callable[[Plan], None] | None
    ) -> None:
        self._task = task
        self._credentials = credentials
        self._report = report
        self._before_writing = before_writing or (lambda plan: None)
        self._rounds: Rounds[Written] = Rounds(task)
        self._has_rehearsed = False
        self._judged_kinds: set[Kind] = set()
        # Only documents are left to write.
        self.is_past_entities = False

    @property
    def has_sent(self) -> bool:
        return self._rounds.has_sent

    @property
    def landed(self) -> Writes:
        variables: list[str] = []
        entities: list[Change] = []
        documents: list[PlannedDocument] = []
        for write in self._rounds.landed:
            first, last = write.first, write.last
            if isinstance(first, Change) and isinstance(last, Change):
                entities.append(Change(last.desired, first.stored, last.after, first.credential))
            elif isinstance(first, PlannedDocument):
                documents.append(first)
            elif isinstance(first, str):
                variables.append(first)
        return Writes(variables, entities, documents)

    def repeat(self, one_round: Callable[[], None]) -> None:
        """Until a round ends without a conflict or a lost answer."""
        try:
            self._rounds.run(one_round)
        except SearchGuardError as error:
            if not (self._rounds.landed or self._rounds.unconfirmed):
                raise
            raise SearchGuardError(f"{error}{self._progress()}", **error.result) from None
        finally:
            if not self._task.check_mode:
                self._report.written = self.landed

    def write(self, plan: Plan, reader: Reader) -> None:
        if plan.kinds:
            # Before the read counts as proof of anything: a write that the server cannot load is taken back.
            self._finish(reader.store, reader.store.unloaded(plan.kinds.keys() - plan.changes.keys()))
        batches = [batch for step in plan.order.steps for batch in reader.store.batches(step)]
        writes = Writes(list(plan.variables), [one for batch in batches for one in batch], plan.changed_documents)
        self._settle_doubts(writes)
        if not any(writes):
            return
        if self._task.check_mode:
            self._before_writing(plan)
            if batches and not reader.store.rehearse(batches, with_passwords=True):
                self._task.warn(NOT_JUDGED)
            self._report.written = writes
            return
        self._rounds.before_writing()
        if batches:
            self._rehearse(reader.store, batches)
        self._before_writing(plan)
        for variables in variable_batches(plan.variables):
            self._write_variables(variables)
        for batch in batches:
            self._write_entities(reader.store, batch)
        self.is_past_entities = True
        for document in writes.documents:
            self._write_document(reader, document, needs_logins=not plan.guards.allow_lockout)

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

    def _settle_doubts(self, left_to_do: Writes) -> None:
        keys: set[Hashable] = {(change.kind, change.name) for change in left_to_do.entities}
        keys.update(document.name for document in left_to_do.documents)
        keys.update((VARIABLES, name) for name in left_to_do.variables)
        # No read shows that the nodes have reloaded.
        awaits_reload = any(document.holds for document in left_to_do.documents)
        self._rounds.read_shows(keys, is_conclusive=not (awaits_reload or self._credentials.untold()))

    def _finish(self, store: Store, kinds: list[Kind]) -> None:
        for kind in kinds:
            if not self._task.check_mode:
                self._rounds.before_writing()
                store.finish(kind)
                self._task.has_written = True
            self._report.reloaded.add(kind)

    def _write_variables(self, variables: dict[str, Values]) -> None:
        cluster = self._task.cluster
        self._rounds.send({(VARIABLES, name): name for name in variables}, lambda: write_variables(cluster, variables))

    def _write_entities(self, store: Store, batch: Sequence[Change]) -> None:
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

    def _write_document(self, reader: Reader, planned: PlannedDocument, needs_logins: bool) -> None:
        store = reader.document_store(planned.desired.name)
        if planned.holds:
            self._rounds.send({planned.name: planned}, lambda: store.finish(needs_logins))
        else:
            self._rounds.send({planned.name: planned}, lambda: store.write(planned.wanted, needs_logins))

    def _progress(self) -> str:
        landed = self.landed
        unconfirmed = [write for write in self._rounds.unconfirmed if isinstance(write, Change)]
        text = f" Already written: the variables {listed(landed.variables)}." if landed.variables else ""
        text += _named(" Already written", landed.entities)
        if landed.documents:
            text += f" Already written: the settings {listed(document.name for document in landed.documents)}."
        text += _named(" Sent, but not confirmed", unconfirmed)
        if len(unconfirmed) < len(self._rounds.unconfirmed):
            return f"{text} The change was sent, but not confirmed: run again."
        return text if self.is_past_entities else f"{text} Running again completes the change, with the same login."


def _named(heading: str, changes: Sequence[Change]) -> str:
    sentences = []
    for kind in dict.fromkeys(change.kind for change in changes):
        names = listed(change.name for change in changes if change.kind is kind)
        sentences.append(f"{heading}: the {kind.label}s {names}.")
    return "".join(sentences)
