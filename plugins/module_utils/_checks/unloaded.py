# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A cluster whose nodes may be unable to load any change."""

from __future__ import annotations

from typing import Iterator

from .._plan.plan import Plan
from .._snapshot import parts
from .findings import Notice


def cut_off_settings(plan: Plan) -> Iterator[Notice]:
    """A node that stumbles over its sg_config goes on with all its old users and roles."""
    if plan.changes and not (plan.documents or plan.before.is_empty) and plan.before.get(parts.HAS_UNLOADED_SETTINGS):
        yield Notice(
            "An earlier write of sg_config was cut off. If the nodes cannot load it, this change has no effect either. "
            "Run the task that wrote sg_config again."
        )
