# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Reading, planning and writing again until a write goes through, and knowing all along what has landed."""

from __future__ import annotations

import random
import time
from dataclasses import dataclass
from typing import Callable, Container, Generic, Hashable, Mapping, TypeVar

from .._ansible.task import Task
from .._base.errors import Conflict, SearchGuardError, StartOver, Uncertain
from .._server.client import pause
from .turns import Turn

MAX_CONFLICTS = 30
LONGEST_CONFLICT_PAUSE = 10.0

Outcome = TypeVar("Outcome")
Planned = TypeVar("Planned")


@dataclass
class Landed(Generic[Planned]):
    """A write as it was first planned, which knows the state before, and as it landed in the end."""

    first: Planned
    last: Planned


class Rounds(Generic[Planned]):
    """A round reads, tells `read_shows` what is left to do, and writes that with `send`."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._cluster = task.cluster
        self._turn = Turn(self._cluster.name, task.warn)
        self._doubts: list[Uncertain] = []
        self._in_doubt: dict[Hashable, Landed[Planned]] = {}
        self._doubt_is_open = False
        self.landed: list[Landed[Planned]] = []

    @property
    def has_sent(self) -> bool:
        """Whether a write has landed, or may have."""
        return bool(self.landed or self._in_doubt)

    @property
    def unconfirmed(self) -> list[Planned]:
        """The writes whose answer was lost, and that no read has confirmed or ruled out."""
        return [write.last for write in self._in_doubt.values()] if self._doubt_is_open else []

    def run(self, one_round: Callable[[], Outcome]) -> Outcome:
        conflicts = 0
        try:
            while True:
                try:
                    return one_round()
                except StartOver:
                    continue
                except Conflict as conflict:
                    conflicts += 1
                    if conflicts > MAX_CONFLICTS:
                        raise SearchGuardError(f"{conflict} Gave up after {conflicts} tries: run again.") from None
                    # Dozens of writers get through only once they have spread out over seconds.
                    time.sleep(random.uniform(0, min(LONGEST_CONFLICT_PAUSE, 0.05 * 1.5**conflicts)))
                except Uncertain as doubt:
                    self._doubts.append(doubt)
                    pause(len(self._doubts))
        finally:
            self._turn.give_back()
            self._task.has_written = self._task.has_written or bool(self.landed or self.unconfirmed)

    def read_shows(self, left_to_do: Container[Hashable], is_conclusive: bool = True) -> None:
        """A write whose answer was lost has landed if nothing of it is left to do. Some values cannot be compared."""
        confirmed = [key for key in self._in_doubt if key not in left_to_do]
        for key in confirmed:
            self.landed.append(self._in_doubt.pop(key))
        if confirmed and not self._in_doubt:
            # The next write gets all the tries anew.
            self._doubts.clear()
        self._doubt_is_open = not is_conclusive

    def before_writing(self) -> None:
        """A run that finds nothing to do never gets here, so it neither waits nor holds anybody up."""
        if len(self._doubts) > self._cluster.client.connection.retries:
            is_ruled_out = self._in_doubt and not self._doubt_is_open
            verdict = " A read showed that the write had not landed." if is_ruled_out else ""
            raise SearchGuardError(f"{self._doubts[-1]}{verdict}")
        if not self._turn.is_taken and not self._turn.take(self._cluster.uuid):
            # The plan was made while somebody else had the turn.
            raise StartOver

    def send(self, planned: Mapping[Hashable, Planned], request: Callable[[], None]) -> None:
        """`planned` holds what the one request writes, under the keys that `read_shows` is given."""
        self.before_writing()
        writes = {
            key: Landed(self._in_doubt[key].first if key in self._in_doubt else one, one)
            for key, one in planned.items()
        }
        try:
            request()
        except Uncertain:
            self._in_doubt.update(writes)
            self._doubt_is_open = True
            raise
        for key, write in writes.items():
            self._in_doubt.pop(key, None)
            self.landed.append(write)


@dataclass
class Step(Generic[Outcome]):
    """What one read says of a single object, such as a licence."""

    outcome: Outcome
    # None when the object is as it should be.
    write: Callable[[], None] | None = None
    # Whether a read could tell that the write has landed.
    is_comparable: bool = True


def converge_one(task: Task, plan: Callable[[], Step[Outcome]]) -> Outcome:
    """For what no plan holds. Gives the outcome of the first step that was written, or else of the last one."""
    rounds: Rounds[Outcome] = Rounds(task)

    def one_round() -> Outcome:
        step = plan()
        rounds.read_shows({"it"} if step.write else (), step.is_comparable)
        if step.write and not task.check_mode:
            rounds.send({"it": step.outcome}, step.write)
        return rounds.landed[0].first if rounds.landed else step.outcome

    try:
        return rounds.run(one_round)
    except SearchGuardError as error:
        if rounds.unconfirmed:
            raise SearchGuardError(f"{error} The change was sent, but not confirmed: run again.") from None
        raise
