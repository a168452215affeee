# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A few lines that say what a large change does, with the deletions first."""

from __future__ import annotations

from typing import Collection, Sequence

from .._base.errors import listed
from .fields import Kind
from .kinds import KINDS
from .model import Change

VERBS = ("deleted", "changed", "created")
# From this many changes on, a diff no longer fits a screen.
LARGE = 10
_DELETIONS_SHOWN = 50


def summary_lines(changes: Sequence[Change], documents: Sequence[str], reloaded: Collection[Kind]) -> list[str]:
    lines = []
    for verb in VERBS:
        for kind in KINDS.values():
            names = [change.name for change in changes if change.kind is kind and change.verb == verb]
            if names:
                shown = listed(names, _DELETIONS_SHOWN) if verb == "deleted" else listed(names)
                lines.append(f"{verb} {len(names)} {kind.label}{'s' if len(names) > 1 else ''}: {shown}")
    if documents:
        lines.append(f"replaced the settings {listed(documents)}")
    return lines + [
        f"put an earlier write of the {kind.label}s into effect" for kind in KINDS.values() if kind in reloaded
    ]
