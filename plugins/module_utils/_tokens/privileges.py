# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The privileges that a token is asked for, and whether a stored token has just those."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from .._base.errors import SearchGuardError, raise_problems
from .._base.releases import ALWAYS
from .._entities.compare import same
from .._entities.declare import Declaration
from .._entities.fields import Field, Kind, Shape, Values
from .._entities.kinds import DOCUMENT_TYPES, PERMISSIONS, RESTRICTIONS
from .._entities.model import Desired
from .._entities.values import from_server

CREATE_ACTION = "cluster:admin:searchguard:authtoken/_own/create"
# A token's entries have patterns and actions only, and the server needs both.
FIELDS = (
    *(
        replace(
            field,
            entries=tuple(
                replace(part, required=ALWAYS) for part in field.entries if part not in (*RESTRICTIONS, DOCUMENT_TYPES)
            ),
        )
        for field in PERMISSIONS
    ),
    Field("roles"),
)
TOKEN = Kind("auth_tokens", "authtoken", "", FIELDS)
EXCLUSIONS = tuple(field for field in FIELDS if field.name.startswith("exclude_"))
GRANTS = tuple(field for field in FIELDS[:-1] if field not in EXCLUSIONS)


def checked(kind: Kind, name: str, params: dict[str, Any]) -> Values:
    """The fields of `kind` that the task names, with every entry complete."""
    problems: list[str] = []
    desired = Desired(kind, name)
    values = Declaration(desired, problems).values(kind.by_name, {key: params[key] for key in kind.by_name})
    for key, value in values.items():
        field = kind.by_name[key]
        if field.shape is Shape.ENTRIES and any(len(entry) < len(field.entries) for entry in value):
            problems.append(desired.problem(f"each entry of {key} needs {' and '.join(field.by_name)}, not empty."))
    raise_problems(problems)
    return values


@dataclass(frozen=True)
class Privileges:
    named: Values

    @classmethod
    def from_params(cls, params: dict[str, Any]) -> Privileges:
        values = checked(TOKEN, params["name"], params)
        if values.get("roles") == []:
            raise SearchGuardError("roles is empty, which the server takes for all of the owner's roles. Name some.")
        privileges = cls(values)
        if not any(privileges.requested.get(field.name) for field in GRANTS):
            advice = "Set roles, or cluster_permissions and the like."
            if "roles" in values:
                advice = "An empty list of permissions grants nothing, whatever roles names. Leave it out."
            raise SearchGuardError(f"A token needs permissions or roles. {advice}")
        return privileges

    @property
    def is_by_roles(self) -> bool:
        return "roles" in self.named and not any(field.name in self.named for field in GRANTS)

    @property
    def requested(self) -> Values:
        """With `roles` alone, everything is spelled out: release 53 would make a token that may do nothing."""
        implied = {field.name: _everything(field) for field in GRANTS} if self.is_by_roles else {}
        return {**implied, **{name: value for name, value in self.named.items() if value}}

    def first_difference(self, stored: Values, appended: Values | None) -> Field | None:
        """`appended` holds the exclusions that the service adds to every token, or None where they are unknown."""
        stored = from_server(TOKEN.by_name, stored)
        for field in FIELDS:
            wanted, found = self.requested.get(field.name, []), stored.get(field.name, [])
            if field in EXCLUSIONS:
                extra = [member for member in found if not _among(field, member, wanted)]
                agrees = all(_among(field, member, found) for member in wanted) and (
                    appended is None or all(_among(field, member, appended.get(field.name, [])) for member in extra)
                )
            else:
                # A server without aliases and data streams drops what was only implied for them.
                dropped = field.name not in self.named and not found and field.span != ALWAYS
                agrees = dropped or same(field, wanted, found)
            if not agrees:
                return field
        return None


def _everything(field: Field) -> list[Any]:
    return [{part.name: ["*"] for part in field.entries}] if field.entries else ["*"]


def _among(field: Field, member: Any, members: list[Any]) -> bool:
    return any(same(field, [member], [other]) for other in members)
