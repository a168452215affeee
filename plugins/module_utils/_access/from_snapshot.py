# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""From a snapshot to an evaluator, and what that evaluator's answers leave out."""

from __future__ import annotations

from typing import Iterator, Mapping

from .._base.errors import SearchGuardError
from .._base.releases import FLX, SINCE_FLX_3, V6, V7, Release, Span
from .._entities.fields import Kind, Values
from .._entities.kinds import BLOCK, KINDS, MAPPING, USER
from .._entities.model import Stored
from .._snapshot import parts
from .._snapshot.snapshot import Snapshot
from .configuration import Configuration
from .evaluator import Evaluator
from .resources import Inventory
from .switches import assumed_settings, switches_of

_DOTTED_NAMES_ARE_BARE = Span(until=(V6, 25))


def evaluator_of(snapshot: Snapshot, assumed: Values, inventory: Inventory | None = None) -> Evaluator:
    """`assumed` is the task's access_assume. Two evaluators that are to be compared share one `inventory`."""
    release = release_of(snapshot)
    switches = switches_of(snapshot, snapshot.access_settings(), assumed)
    indices = snapshot.get(parts.INDICES)
    stored = {kind: {**_hidden(snapshot, kind), **snapshot.entity_list(kind).entities} for kind in KINDS.values()}
    entities = {kind: snapshot.values_of(kind, stored[kind]) for kind in stored}
    if snapshot.generation == V6:
        entities[USER] = _as_version6_logs_in(snapshot, entities[USER])
    unread = frozenset(kind for kind in KINDS.values() if not snapshot.may_read(kind))
    configuration = Configuration(release, entities, switches, unread, snapshot.shows_built_ins)
    return Evaluator(configuration, inventory or Inventory(indices))


def release_of(snapshot: Snapshot) -> Release:
    if len(snapshot.release) > 1 or snapshot.generation == V6:
        return snapshot.release
    if snapshot.generation == V7:
        # The evaluator is unsure of just what differs within this generation.
        return (V7, 39)
    if snapshot.is_unsure_of(SINCE_FLX_3):
        raise SearchGuardError(
            "Access cannot be judged without FLX's release, which this login is not told. "
            "Give it cluster:monitor/nodes/info, or use the admin certificate."
        )
    return (FLX, 3) if snapshot.surely_has(SINCE_FLX_3) else (FLX, 2)


def gaps_in(evaluator: Evaluator) -> Iterator[str]:
    """What could not be read. Each is worth a warning."""
    for kind in KINDS.values():
        if kind in evaluator.configuration.unread:
            yield f"This login may not read the {kind.label}s, so access that depends on them is unknown."
    if not evaluator.configuration.has_built_ins:
        yield "This server does not show its built-in roles and action groups, so what they grant is unknown."
    if not evaluator.inventory.is_known:
        yield (
            "Access through aliases and data streams is left out, since this login cannot list them. "
            "Give it cluster:monitor/state."
        )


def assumptions_of(snapshot: Snapshot, evaluator: Evaluator, assumed: Values) -> list[str]:
    configuration = evaluator.configuration
    found = [*gaps_in(evaluator), *assumed_settings(configuration.generation, snapshot.access_settings(), assumed)]
    if not snapshot.caller.is_admin_certificate:
        found.append("Hidden users, roles, mappings and action groups are left out. The admin certificate sees them.")
    if configuration.switches.external_logins is not False:
        found.append("Internal users get no further backend roles from other login methods.")
    maps_by_host = any(mapping.get("hosts") or mapping.get("ips") for mapping in configuration.of(MAPPING).values())
    blocks_by_host = any(block.get("type") != "name" for block in configuration.of(BLOCK).values())
    if maps_by_host or blocks_by_host:
        found.append("Mappings and blocks by address count for the host: subjects alone.")
    return found


def _hidden(snapshot: Snapshot, kind: Kind) -> dict[str, Stored]:
    if not snapshot.may_read(kind) or snapshot.surely_lacks(kind.span) or "hidden" not in kind.by_name:
        return {}
    must_be_there = kind is USER and snapshot.caller.is_admin_certificate and not snapshot.is_empty
    if must_be_there and snapshot.get(parts.VERBATIM, kind) is None:
        raise SearchGuardError(
            f"The index {snapshot.config_index} does not hold Search Guard's configuration, so hidden entities "
            "cannot be read. Set config_index."
        )
    shown = snapshot.entity_list(kind).entities
    verbatim = snapshot.verbatim(kind)
    return {name: one for name, one in verbatim.items() if name not in shown and one.values.get("hidden")}


def _as_version6_logs_in(snapshot: Snapshot, users: Mapping[str, Values]) -> dict[str, Values]:
    """A user with a dotted name is kept under another key, which logs in too."""
    stored = snapshot.entity_list(USER).entities
    logins = dict(users)
    for name, user in users.items():
        key = stored[name].key if name in stored else name.replace(".", "_")
        if key != name:
            logins[key] = user
            logins[name] = {} if snapshot.surely_has(_DOTTED_NAMES_ARE_BARE) else user
    return logins
