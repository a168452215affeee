# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The case of one settings document on the common path."""

from __future__ import annotations

from typing import Callable

from .._ansible.task import Task
from .._entities.fields import Values
from .._plan.documents import PlannedDocument
from .._plan.goal import DesiredDocument, Goal
from .._settings.document import Document
from .._snapshot.snapshot import Snapshot
from .converge import converge
from .report import Report


def edit_document(
    task: Task, name: str | None, edit: Callable[[Document, Snapshot], Values], merged: Values | None = None
) -> PlannedDocument:
    """As it was first written, or else as it was last read."""
    report = Report()
    converge(task, Goal(documents=[DesiredDocument(name, edit, merged=merged)]), report)
    last_read = report.plan.documents if report.plan else ()
    return (report.written.documents or last_read)[0]
