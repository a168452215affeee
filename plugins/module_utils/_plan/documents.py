# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What must change in a settings document, and among FLX's variables."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from .._base.errors import SearchGuardError
from .._entities.fields import Values
from .._snapshot import parts
from .._snapshot.snapshot import Snapshot
from .goal import DesiredDocument, Goal

if TYPE_CHECKING:
    from .._settings.document import Document


class PlannedDocument(NamedTuple):
    desired: DesiredDocument
    stored: Document
    wanted: Values
    # Whether the stored content means the same as the wanted one.
    holds: bool
    has_older_licence: bool = False

    @property
    def name(self) -> str:
        return self.stored.name

    @property
    def changes(self) -> bool:
        """One that holds still has to be put into effect if an earlier write was cut off."""
        return not self.holds or self.stored.is_unloaded

    @property
    def after(self) -> Values:
        return self.stored.content if self.holds else self.wanted

    def diff(self) -> dict[str, str]:
        from .._settings.diff import document_diff

        return document_diff(self.stored, self.after)


def plan_document(before: Snapshot, desired: DesiredDocument) -> PlannedDocument:
    """Raises where the document cannot be read, or not be edited as desired."""
    from .._settings.licences import with_renewed_licence

    stored = before.get(parts.DOCUMENT, desired.name)
    if isinstance(stored, SearchGuardError):
        raise stored
    if desired.edit is None:
        return PlannedDocument(desired, stored, {}, holds=not stored.content)
    edited = stored.arranged(desired.edit(stored, before))
    # A file may be a backup from before the licence was renewed.
    renewed = with_renewed_licence(stored, edited) if desired.path else None
    wanted = stored.typed(renewed or edited)
    holds = before.has_server and stored.holds(wanted)
    return PlannedDocument(desired, stored, wanted, holds, has_older_licence=renewed is not None)


def differing_variables(before: Snapshot, goal: Goal) -> dict[str, Values]:
    stored = before.get(parts.VARIABLES) if goal.variables else {}
    return {name: variable for name, variable in sorted(goal.variables.items()) if stored.get(name) != variable}
