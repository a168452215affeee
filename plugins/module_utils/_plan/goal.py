# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Everything that a task wants, checked as far as that needs no server."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Callable, Collection, Mapping, Sequence

from .._base.errors import SearchGuardError
from .._entities.fields import Kind, Values
from .._entities.kinds import KINDS
from .._entities.model import Desired
from .._entities.references import Reference, references
from .._snapshot.snapshot import Snapshot

if TYPE_CHECKING:
    from .._settings.document import Document


@dataclass(frozen=True)
class DesiredDocument:
    # None stands for sg_config, where the server has no other.
    name: str | None
    # A pure function that gives the whole new content. None empties the document, which FLX takes for none.
    edit: Callable[[Document, Snapshot], Values] | None
    # The file that it comes from.
    path: str | None = None
    # The task's own settings, where `edit` merges them into the stored ones.
    merged: Values | None = None

    def problem(self, error: SearchGuardError | str) -> str:
        text = str(error)
        return text if self.path is None or text.startswith(self.path) else f"{self.path}: {text}"


@dataclass(frozen=True)
class Guards:
    """The options that bear on the checks."""

    check_mode: bool = False
    allow_lockout: bool = False
    review_access: bool = False
    access_rules: Sequence[Values] = ()
    # Only a violation that the plan brings about stops it.
    allows_old_violations: bool = False
    expect_plan: str | None = None
    # The settings that the task gives in access_assume.
    assumed: Values = field(default_factory=dict)

    @classmethod
    def from_options(cls, options: Values, check_mode: bool = False) -> Guards:
        return cls(
            check_mode=check_mode,
            allow_lockout=bool(options.get("allow_lockout")),
            review_access=bool(options.get("review_access")),
            access_rules=options.get("access_rules") or (),
            allows_old_violations=options.get("access_rules_fail_on") == "new",
            expect_plan=(options.get("expect_plan") or "").strip() or None,
            assumed={key: value for key, value in (options.get("access_assume") or {}).items() if value is not None},
        )


@dataclass
class Goal:
    declared: Sequence[Desired] = ()
    prune: Sequence[Kind] = ()
    prune_match: Sequence[str] = ()
    # Read whole types.
    is_bulk: bool = False
    # Faults found in the input, to be reported together with those that the server's state shows.
    problems: list[str] = field(default_factory=list)
    # The same, for types that a server may lack. They count only where it has them.
    problems_by_kind: dict[Kind, str] = field(default_factory=dict)
    allow_reserved: bool = False
    # The types whose hidden entities the declarations could not know of.
    spare_hidden: Collection[Kind] = ()
    documents: Sequence[DesiredDocument] = ()
    # FLX's variables to set. All others stay.
    variables: Mapping[str, Values] = field(default_factory=dict)

    @cached_property
    def by_kind(self) -> Mapping[Kind, Sequence[Desired]]:
        grouped: dict[Kind, list[Desired]] = {kind: [] for kind in KINDS.values()}
        for desired in self.declared:
            grouped[desired.kind].append(desired)
        return grouped

    @cached_property
    def kinds(self) -> list[Kind]:
        """The types that it declares or prunes."""
        return [kind for kind, declared in self.by_kind.items() if declared or kind in self.prune]

    @cached_property
    def shared_kinds(self) -> set[Kind]:
        """The types in which it adds or removes members."""
        return {desired.kind for desired in self.declared if desired.members != "exact"}

    @cached_property
    def references(self) -> Mapping[Kind, Sequence[tuple[Desired, Reference]]]:
        """The entities that the declared ones name, by the type that is named."""
        named = defaultdict(list)
        for desired in self.declared:
            if not desired.absent and desired.members != "remove":
                for reference in references(desired.kind, desired.name, desired.values):
                    named[KINDS[reference.plural]].append((desired, reference))
        return named
