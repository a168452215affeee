# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which of a plan's writes the server is asked to judge beforehand."""

from __future__ import annotations

from typing import Sequence

from .._base.errors import NoAnswer, RehearsalAccepted, SearchGuardError, raise_problems
from .._entities.fields import Kind
from .._entities.model import Change
from .._plan.plan import Plan
from .._reading.reader import Reader

Batches = Sequence[Sequence[Change]]


class Rehearsals:
    """A task makes each once, since every request between a read and its write invites a conflict."""

    def __init__(self) -> None:
        self._has_judged_documents = False
        self._has_judged_all_batches = False
        self._judged_kinds: set[Kind] = set()

    def in_check_mode(self, plan: Plan, reader: Reader, batches: Batches) -> bool:
        """Everything. False where the server cannot judge a part."""
        documents_are_judged = _rehearse_documents(plan, reader)
        entities_are_judged = not batches or reader.store.rehearse(batches, with_passwords=True)
        return documents_are_judged and entities_are_judged

    def before_writes(self, plan: Plan, reader: Reader, batches: Batches) -> None:
        """What would otherwise be refused after another write has landed, or never be judged at all."""
        if plan.goal.is_bulk and not self._has_judged_documents:
            _rehearse_documents(plan, reader)
            self._has_judged_documents = True
        if len(batches) > 1 and not self._has_judged_all_batches:
            # Passwords are left out, because the server would hash each of them twice.
            reader.store.rehearse(batches, with_passwords=False)
            self._has_judged_all_batches = True
        for batch in batches:
            if batch[0].kind not in self._judged_kinds and not reader.store.checks_write_of(batch):
                reader.store.rehearse([batch], with_passwords=True)
                self._judged_kinds.add(batch[0].kind)


def _rehearse_documents(plan: Plan, reader: Reader) -> bool:
    problems, are_judged = [], True
    for planned in plan.changed_documents:
        if planned.holds or not planned.wanted:
            continue
        try:
            are_judged &= reader.document_store(planned.desired.name).rehearse(planned.wanted)
        except (NoAnswer, RehearsalAccepted):
            raise
        except SearchGuardError as error:
            problems.append(planned.desired.problem(error))
    raise_problems(problems)
    return are_judged
