# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The one path from declared entities to a changed server: read, plan, guard, write."""

from __future__ import annotations

from typing import Callable, Sequence

from .._ansible.task import Result, Task
from .._base.errors import NoAnswer, SearchGuardError, Uncertain, listed
from .._entities.diff import entity_diff
from .._entities.fields import Kind
from .._entities.kinds import KINDS, USER
from .._entities.model import Change, Stored
from .._entities.summary import VERBS
from .._server.rehearsal import NOT_JUDGED
from .._stores.reloading import says_unreadable
from .._stores.selection import Route, open_store
from .._stores.store import Store
from .access_options import assumed_in, judge_if_asked
from .credentials import Credentials
from .outlook import Outlook
from .planning import Goal, Planning
from .rounds import Rounds
from .write_order import safe_order

_UNREADABLE = (
    "The server cannot read a part of its stored configuration, so this task goes by Search Guard's own index. The "
    "node's log names that part. To mend it, apply a correct file of its type with sg_apply."
)


class Convergence:
    def __init__(self, task: Task, goal: Goal, before_writing: Callable[[set[Kind]], None] | None = None) -> None:
        """`before_writing` is told the types that are about to change, in check mode too. It may raise."""
        self._before_writing = before_writing
        self._task = task
        self._goal = goal
        self._credentials = Credentials(task.check_mode)
        self._rounds: Rounds[Change] = Rounds(task)
        self._route = Route.USUAL
        self._rehearsed = False
        self._judged: set[Kind] = set()
        self.current: dict[Kind, dict[str, Stored]] = {}
        self.spared: dict[Kind, list[str]] = {}
        self._predicted: list[Change] = []
        # The review, where the task asks for one.
        self.access: Result = {}
        # The types whose earlier write this run has put into effect.
        self.reloaded: set[Kind] = set()

    @property
    def done(self) -> list[Change]:
        """What has landed, whether `run` returned or raised. In check mode: what would."""
        landed = self._rounds.landed
        return self._predicted or [
            Change(one.last.desired, one.first.stored, one.last.after, one.first.credential) for one in landed
        ]

    @property
    def has_changed(self) -> bool:
        return bool(self.done or self.reloaded)

    def run(self) -> None:
        try:
            self._rounds.run(self._round)
        except SearchGuardError as error:
            raise self._with_progress(error) from None
        if self._credentials.unasked:
            self._task.warn(
                f"Many password hashes differ, so {self._credentials.unasked} more count as changed without being "
                "compared. Use the admin certificate for an exact list."
            )
        if self._credentials.left_to_a_real_run:
            self._task.warn(
                "Check mode cannot judge password hashes on FLX with a password login, so these users count as "
                f"changed: {listed(self._credentials.left_to_a_real_run)}. A real run compares them, and so does "
                "check mode with the admin certificate."
            )
        untold = self._credentials.untold()
        if untold:
            self._task.warn(
                f"It cannot be told whether these users already have the given password, so every run writes it: "
                f"{listed(untold)}. Use the admin certificate, or update_password: on_create."
            )

    def names_by_verb(self) -> Result:
        summary: Result = {plural: {verb: [] for verb in reversed(VERBS)} for plural in KINDS}
        for change in sorted(self.done, key=lambda change: change.name):
            summary[change.kind.plural][change.verb].append(change.name)
        return summary

    def diffs(self) -> list[dict[str, str]]:
        deletions_first = sorted(self.done, key=lambda change: change.after is not None)
        return [entity_diff(change) for change in deletions_first] if self._task.diff else []

    def _round(self) -> None:
        store, planning, outlook = self._plan()
        self.current, self.spared = planning.current, planning.spared
        for warning in planning.warnings.texts():
            self._task.warn(warning)
        judged = judge_if_asked(self._task, outlook, self._goal.new_settings)
        if not self._rounds.has_sent:
            # After that, a plan no longer shows the whole change.
            self.access = judged
        # Before the read counts as proof of anything: a write that the server cannot load is taken back.
        self._finish(store, store.unloaded(planning.current.keys() - planning.changes.keys()))
        left_to_do = {(kind, change.name) for kind, changes in planning.changes.items() for change in changes}
        self._rounds.read_shows(left_to_do, is_conclusive=not self._credentials.untold())
        steps = safe_order(self._task, store, planning.changes)
        batches = [batch for step in steps for batch in store.batches(step)]
        if batches and self._task.check_mode:
            self._announce(planning)
            if not store.rehearse(batches, with_passwords=True):
                self._task.warn(NOT_JUDGED)
            self._predicted = [change for batch in batches for change in batch]
        elif batches:
            self._rounds.before_writing()
            self._rehearse(store, batches)
            self._announce(planning)
            for batch in batches:
                self._write(store, batch)

    def _plan(self) -> tuple[Store, Planning, Outlook]:
        """Plans again by another route where the management API turns out not to serve."""
        cluster = self._task.cluster
        while True:
            store = open_store(cluster, self._goal.allow_reserved, self._goal.shared_kinds, self._route)
            if store.shows_outdated({*self._goal.prune, *(desired.kind for desired in self._goal.declared)}):
                self._route = Route.INDEX
                continue
            planning = Planning(store, self._goal, self._credentials, assumed_in(self._task.params))
            try:
                outlook = planning.run(settled={(change.kind, change.name) for change in self.done})
            except NoAnswer as failure:
                if self._route is Route.INDEX_ALONE or not (cluster.has_index_access and says_unreadable(str(failure))):
                    raise
                self._route = Route.INDEX_ALONE
                self._task.warn(_UNREADABLE)
                continue
            if not any(map(store.would_lose_placeholders, planning.changes)):
                return store, planning, outlook
            self._route = Route.INDEX

    def _rehearse(self, store: Store, batches: list[list[Change]]) -> None:
        """Only once, since every request between a read and its write invites a conflict."""
        if len(batches) > 1 and not self._rehearsed:
            # Passwords are left out, because the server would hash each of them twice.
            store.rehearse(batches, with_passwords=False)
            self._rehearsed = True
        for batch in batches:
            if batch[0].kind not in self._judged and not store.checks_write_of(batch):
                store.rehearse([batch], with_passwords=True)
                self._judged.add(batch[0].kind)

    def _announce(self, planning: Planning) -> None:
        if self._before_writing:
            self._before_writing(set(planning.changes))

    def _finish(self, store: Store, kinds: list[Kind]) -> None:
        for kind in kinds:
            if not self._task.check_mode:
                self._rounds.before_writing()
                store.finish(kind)
                self._task.has_written = True
            self.reloaded.add(kind)

    def _write(self, store: Store, batch: Sequence[Change]) -> None:
        client = store.client
        own = next((c.credential for c in batch if c.kind is USER and c.name == client.login.user), None)
        if own and own.key == "password":
            client.password_may_be(own.value)
        try:
            self._rounds.send({(change.kind, change.name): change for change in batch}, lambda: store.write(batch))
        except Uncertain:
            self._credentials.forget(batch)
            raise
        self._credentials.confirm(store, batch)

    def _with_progress(self, error: SearchGuardError) -> SearchGuardError:
        message = str(error)
        unconfirmed = self._rounds.unconfirmed
        for changes, text in ((self.done, "Already written"), (unconfirmed, "Sent, but not confirmed")):
            for kind in dict.fromkeys(change.kind for change in changes):
                message += f" {text}: the {kind.label}s {listed(c.name for c in changes if c.kind is kind)}."
        if self.done or unconfirmed:
            message += " Running again completes the change."
        return SearchGuardError(message, **error.result)
