# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A snapshot for checking files without a server: an empty cluster of a given release, or of any."""

from __future__ import annotations

from typing import TYPE_CHECKING, Collection, Iterable, Mapping

from .._base.releases import FLX, Release
from .._entities.fields import Kind
from .._entities.kinds import KINDS
from .._entities.messages import no_such_type
from . import parts
from .caller import Caller
from .indices import Indices
from .parts import EntityList, StoreTraits
from .snapshot import Snapshot
from .static import unlisted_static

if TYPE_CHECKING:
    from .._settings.document import Document


def snapshot_of_files(
    release: Release = (),
    title: str | None = None,
    declared: Mapping[Kind, Collection[str]] | None = None,
    documents: Iterable[Document] = (),
) -> Snapshot:
    """It has what is built in. A type that is not among the `declared` names is unknown, and not empty."""
    nobody = Caller.from_authinfo({})
    snapshot = Snapshot(
        generation=release[0] if release else 0,
        is_preview=release[:2] == (FLX, 0),
        is_empty=True,
        has_management_api=True,
        caller=nobody,
        has_server=False,
        title=title,
        known={
            (parts.RELEASE,): release,
            (parts.SIDE_OF_FLX_3,): release,
            (parts.CURRENT_CALLER,): nobody,
            (parts.STORE,): StoreTraits(writes_flags=True),
            (parts.OTHER_PASSWORDS,): (),
            (parts.ACCESS_SETTINGS,): None,
            (parts.HAS_UNLOADED_SETTINGS,): False,
            (parts.VARIABLES,): {},
            (parts.INDICES,): Indices(),
            (parts.FILTERED_ALIASES,): {},
            (parts.TOKENS,): {},
            (parts.MAY_MISS_TOKENS,): False,
            (parts.USERS_WITH_SESSIONS,): (),
        },
    )
    for kind in KINDS.values():
        found = _entity_list(snapshot, kind, (declared or {}).get(kind))
        snapshot.known[parts.DECLARED, kind] = snapshot.known[parts.ENTITIES, kind, None] = found
        snapshot.known[parts.VERBATIM, kind] = None
    for document in documents:
        snapshot.known[parts.DOCUMENT, document.name] = document
    return snapshot


def _entity_list(snapshot: Snapshot, kind: Kind, names: Collection[str] | None) -> EntityList:
    if snapshot.surely_lacks(kind.span):
        return EntityList({}, unsupported=no_such_type(kind))
    if names is None:
        return EntityList({}, is_forbidden=True)
    return EntityList(unlisted_static(snapshot, kind, names))
