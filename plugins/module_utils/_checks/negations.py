# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A mapping's -x on FLX. It takes back what came before it in its own list, and nothing else."""

from __future__ import annotations

from typing import Iterator

from .._access.principals import typical_name
from .._base.patterns import matches
from .._entities.fields import Values
from .._entities.model import Desired
from .._entities.no_effect import Remark
from .._patterns.patterns import list_matches

PATTERN_LISTS = ("users", "backend_roles", "hosts")


def undone_negations(before: Values, after: Values) -> Iterator[Remark]:
    for name in PATTERN_LISTS:
        for member in (member for member in before.get(name, ()) if member.startswith("-")):
            if _lets_in(after, name, member) and not _lets_in(before, name, member):
                yield Remark(name, name, member, "no longer keeps the role from them. Check that this is meant")


def negated_backend_roles(before: Values, after: Values) -> Iterator[Remark]:
    for member in after.get("backend_roles", ()):
        if member.startswith("-") and after["backend_roles"] != before.get("backend_roles"):
            text = "only keeps that backend role from giving the role. Its users still get it by any other that matches"
            yield Remark("backend_roles", "backend_roles", member, text)


def overruled_members(desired: Desired, after: Values) -> Iterator[Remark]:
    """The members that a task names, and that a later one in the list overrules."""
    for name in PATTERN_LISTS:
        for member in desired.values.get(name, ()):
            if member.startswith("-") and _lets_in(after, name, member):
                text = "keeps the role from nobody, since a later member matches too. Remove that, or put this last"
                yield Remark(name, name, member, text)
            elif _lets_in(desired.values, name, member) and not _lets_in(after, name, member):
                yield Remark(name, name, member, "gives no role, since a later negation takes it back. Remove that")


def negated_users(desired: Desired) -> list[str]:
    return [member[1:] for member in desired.values.get("users", ()) if member.startswith("-")]


def _lets_in(mapping: Values, name: str, member: str) -> bool:
    example = typical_name(member[1:] if member.startswith("-") else member)
    return bool(list_matches(mapping.get(name, ()), example, True, matches))
