# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Writes a plan, or in check mode has the server judge it, and keeps the report true."""

from __future__ import annotations

from typing import Callable, Hashable, List, Sequence, Union

from .._ansible.task import Task
from .._base.errors import SearchGuardError, Uncertain, Unloadable, listed
from .._base.type_names import VARIABLES
from .._entities.fields import Kind
from .._entities.kinds import USER
from .._entities.model import Change
from .._plan.documents import PlannedDocument
from .._plan.plan import Plan, Writes
from .._reading.credentials import Credentials
from .._reading.reader import Reader
from .._server.rehearsal import NOT_JUDGED
from .._snapshot import parts
from .._stores.store import Store
from .._stores.variables import write_variables
from .rehearsals import Rehearsals
from .report import Report
from .rounds import Rounds

# One entity, one document, or the names of the variables.
Written = Union[Change, PlannedDocument, List[str]]


class Writer:
    def __init__(
        self, task: Task, credentials: Credentials, report: Report, before_writing: Callable[[Plan], None] | None
    ) -> None:
        self._task = task
        self._credentials = credentials
        self._report = report
        self._before_writing = before_writing or (lambda plan: None)
        self._rounds: Rounds[Written] = Rounds(task)
        self._rehearsals = Rehearsals()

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
            elif isinstance(first, list):
                variables = first
        return Writes(variables, entities, documents)

    def repeat(self, one_round: Callable[[], None]) -> None:
        """Until a round ends without a conflict or a lost answer."""
        try:
            self._rounds.run(one_round)
        except SearchGuardError as error:
            if not (self._rounds.landed or self._rounds.unconfirmed):
                raise
            raise SearchGuardError(f"{error}{self._progress(error)}", **error.result) from None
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
            if not self._rehearsals.in_check_mode(plan, reader, batches):
                self._task.warn(NOT_JUDGED)
            self._report.written = writes
            return
        self._rounds.before_writing()
        self._rehearsals.before_writes(plan, reader, batches)
        self._before_writing(plan)
        if plan.variables:
            self._write_variables(plan)
        for batch in batches:
            self._write_entities(reader.store, batch)
        for document in writes.documents:
            self._write_document(reader, document, needs_logins=not plan.guards.allow_lockout)

    def _settle_doubts(self, left_to_do: Writes) -> None:
        keys: set[Hashable] = {(change.kind, change.name) for change in left_to_do.entities}
        keys.update(document.name for document in left_to_do.documents)
        if left_to_do.variables:
            keys.add(VARIABLES)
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

    def _write_variables(self, plan: Plan) -> None:
        cluster, stored = self._task.cluster, plan.before.get(parts.VARIABLES)
        self._rounds.send({VARIABLES: list(plan.variables)}, lambda: write_variables(cluster, stored, plan.variables))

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

    def _progress(self, error: SearchGuardError) -> str:
        unconfirmed = [write for write in self._rounds.unconfirmed if isinstance(write, Change)]
        text = _named(" Already written", self.landed.entities) + _named(" Sent, but not confirmed", unconfirmed)
        if len(unconfirmed) < len(self._rounds.unconfirmed):
            return f"{text} The change was sent, but not confirmed: run again."
        # What the server cannot load has to be corrected first.
        return f"{text} Running again completes the change." if text and not isinstance(error, Unloadable) else text


def _named(heading: str, changes: Sequence[Change]) -> str:
    sentences = []
    for kind in dict.fromkeys(change.kind for change in changes):
        names = listed(change.name for change in changes if change.kind is kind)
        sentences.append(f"{heading}: the {kind.label}s {names}.")
    return "".join(sentences)
