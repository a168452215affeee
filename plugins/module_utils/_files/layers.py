# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One declaration for each name, out of those of several folders and lists."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterable

from .._base.errors import SearchGuardError, listed
from .._entities.fields import Kind, Values
from .._entities.model import Desired, Origin
from .._entities.plan import edited_members


def one_for_each_name(declared: Iterable[Desired], allow_override: bool, problems: list[str]) -> list[Desired]:
    """`declared` are in the order of their layers."""
    chosen: dict[tuple[Kind, str], Desired] = {}
    last_origins: dict[tuple[Kind, str], Origin | None] = {}
    for desired in sorted(declared, key=lambda desired: desired.implied):
        key = desired.kind, desired.name
        earlier = chosen.setdefault(key, desired)
        last, last_origins[key] = last_origins.get(key), desired.origin
        if earlier is desired or desired.implied or not (last and desired.origin):
            continue
        if allow_override and desired.origin.layer > last.layer:
            try:
                chosen[key] = _layered(earlier, desired)
            except SearchGuardError as error:
                problems.append(desired.problem(f"{error} It is also declared in {last.at()}."))
        else:
            way_out = ", or set allow_override: true" if desired.origin.layer > last.layer else ""
            problems.append(desired.problem(f"it is also declared in {last.at()}. Keep one of the two{way_out}."))
    return list(chosen.values())


def _layered(earlier: Desired, later: Desired) -> Desired:
    if later.members == "exact":
        return later
    if later.absent or earlier.absent or earlier.members not in ("exact", later.members):
        raise SearchGuardError(f"members: {later.members} cannot be combined with a deletion, or with its opposite.")
    warnings = [*earlier.warnings, *later.warnings]
    return replace(
        earlier,
        values={**earlier.values, **_edits(earlier, later, warnings)},
        credential=later.credential or earlier.credential,
        keep_password=later.keep_password if later.credential else earlier.keep_password or later.keep_password,
        origin=earlier.origin and later.origin and earlier.origin.edited_by(later.origin),
        faulty=earlier.faulty or later.faulty,
        warnings=warnings,
    )


def _edits(earlier: Desired, later: Desired, warnings: list[str]) -> Values:
    entity, edits = {**later.values, **earlier.values}, {}
    for name, value in later.values.items():
        field = later.kind.by_name[name]
        if field.qualifies_members and value != earlier.values.get(name, field.default or value):
            raise SearchGuardError(f"members: {later.members} cannot change {name}.")
        if not field.has_members:
            edits[name] = value
            continue
        below = {**entity, name: earlier.values.get(name) or []}
        # Two removals from the stored entity add up.
        edits[name] = edited_members(field, below, value, later.members if earlier.members == "exact" else "add")
        if later.members == "remove" and earlier.members == "exact":
            missed = [one for one in value if edited_members(field, below, [one], "remove") == below[name]]
            if missed:
                warnings.append(later.problem(f"the earlier declaration has no {listed(missed)} in {name} to remove."))
    return edits
