# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the caller needs to get in, and what planned changes would take from it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Iterable, Iterator, Sequence

from .._access.blocks import BLOCK_TYPES, barriers
from .._access.mappings import Mappings
from .._access.principals import internal_user
from .._base.patterns import matches
from .._base.releases import FLX
from .._entities.compare import is_ordered
from .._entities.fields import Values
from .._entities.kinds import BLOCK, MAPPING, PERMISSIONS, ROLE, USER
from .._entities.model import Change
from .._snapshot import parts
from .._snapshot.caller import Caller
from .._snapshot.snapshot import Snapshot


def concerns_caller(change: Change, caller: Caller) -> bool:
    """A quick test that spares most changes the guard's reading."""
    if change.kind is USER:
        return change.name == caller.name
    if change.kind is ROLE:
        return change.after is None
    return change.kind is BLOCK or (change.kind is MAPPING and change.stored is not None)


@dataclass
class CallerAccess:
    """The part of the configuration that decides whether the caller gets in."""

    caller: Caller
    user: Values | None
    mappings: dict[str, Values]
    blocks: dict[str, Values]
    # Whether `-x` in a mapping takes a member back. Before FLX it is a name like any other.
    negates: bool
    deleted_roles: frozenset[str] = frozenset()
    # The roles that the caller can do without.
    spare_roles: frozenset[str] = frozenset()

    @classmethod
    def of(cls, before: Snapshot, changes: Sequence[Change]) -> CallerAccess:
        caller = before.get(parts.CURRENT_CALLER)
        kinds = {change.kind for change in changes}
        user = None if caller.is_external else before.entities_named(USER, [caller.name]).get(caller.name)
        mappings = dict(before.entities(MAPPING)) if kinds - {BLOCK} else {}
        blocks = dict(before.entities(BLOCK)) if BLOCK in kinds else {}
        return cls(caller, user, mappings, blocks, negates=before.generation == FLX)

    def after(self, changes: Iterable[Change]) -> CallerAccess:
        later = replace(self, mappings=dict(self.mappings), blocks=dict(self.blocks))
        for change in changes:
            if change.kind is USER and change.name == self.caller.name and not self.caller.is_external:
                later.user = change.after
            elif change.kind is ROLE and change.after is None:
                later.deleted_roles |= {change.name}
            elif change.kind in (MAPPING, BLOCK):
                entities = later.mappings if change.kind is MAPPING else later.blocks
                entities.pop(change.name, None)
                if change.after is not None:
                    entities[change.name] = change.after
        return later

    def loss(self, later: CallerAccess) -> str | None:
        """What the caller would lose on the way from here to `later`."""
        name = self.caller.name
        if self.user is not None and later.user is None:
            return f"it deletes the user '{name}', which this task logs in as"
        block = next(later._blocking(), None) if later.blocks != self.blocks else None
        if block:
            return block
        lost = sorted(self._held_and_lost(later)[1] - self.spare_roles)
        return f"'{name}' would lose the role '{lost[0]}'" if lost else None

    def sparing(self, before: Snapshot, later: CallerAccess, api_roles: Sequence[str] | None) -> CallerAccess:
        """The same, without a need for those lost roles that the caller could give itself back."""
        held, lost = self._held_and_lost(later)
        if api_roles is not None:
            return replace(self, spare_roles=frozenset(lost if (held - lost).intersection(api_roles) else ()))
        # No server shows restapi.roles_enabled. It names a role that may do anything, or an empty one, as a rule.
        roles = before.entities_named(ROLE, held) if lost else {}
        if not any(_may_do_anything(roles.get(name, {})) for name in held - lost):
            return self
        return replace(self, spare_roles=frozenset(name for name in lost if _is_for_data(roles.get(name, {}))))

    def _held_and_lost(self, later: CallerAccess) -> tuple[set[str], set[str]]:
        own_backend_roles = set((self.user or {}).get("backend_roles", ()))
        from_elsewhere = set(self.caller.backend_roles) - own_backend_roles
        # A token's authinfo does not show its owner's roles.
        held = set(self.caller.roles) | (self._roles(from_elsewhere) if self.caller.token_id else set())
        kept = later._roles(from_elsewhere) | self._unexplained(later, held - self._roles(from_elsewhere))
        lost = held - (kept - later.deleted_roles)
        return held, {role for role in lost if "*" not in self.mappings.get(role, {}).get("users", ())}

    def _roles(self, backend_roles_from_elsewhere: set[str]) -> set[str]:
        user = self.user or {}
        principal = internal_user(self.caller.name, user)._replace(
            backend_roles=(*backend_roles_from_elsewhere, *user.get("backend_roles", ())),
            address=self.caller.address or "",
        )
        # Python's own expressions read more than the evaluator's, and a role that goes unseen here goes unguarded.
        links = Mappings(self.mappings, self.negates, match=matches).links(principal)
        return {link.role for link in links if link.is_sure}

    def _unexplained(self, later: CallerAccess, roles: set[str]) -> set[str]:
        """A role held for a reason not visible here, such as a host name, stays while its mapping loses nothing."""
        return {role for role in roles if self._covers(later.mappings.get(role, {}), self.mappings.get(role, {}))}

    def _covers(self, new: Values, old: Values) -> bool:
        """Whether everybody whom the old mapping matches is sure to be matched by the new one."""
        for field in (field for field in MAPPING.fields if field.has_members and old.get(field.name)):
            before, after = old[field.name], new.get(field.name, [])
            if field.narrows:
                kept = bool(after) and set(after) <= set(before)
            elif self.negates and is_ordered([*before, *after]):
                kept = after[: len(before)] == before and not is_ordered(after[len(before) :])
            else:
                kept = set(before) <= set(after)
            if not kept:
                return False
        return True

    def _blocking(self) -> Iterator[str]:
        """Whatever may catch the caller counts."""
        name, address = self.caller.name, self.caller.address
        for block_type in BLOCK_TYPES:
            who, label = (name, f"'{name}'") if block_type == "name" else (address, f"the address {address}")
            yield from (barrier.describe(label) for barrier in barriers(self.blocks, block_type, who, matches))


def _may_do_anything(role: Values) -> bool:
    return not {"*", "UNLIMITED", "SGS_UNLIMITED"}.isdisjoint(role.get("cluster_permissions", ()))


def _is_for_data(role: Values) -> bool:
    grants_data = any(role.get(field.name) for field in PERMISSIONS if field.entries and not field.narrows)
    return grants_data and not _may_do_anything(role)
