# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The parts that a snapshot can hold. Each costs a request, so it is read only for a task that needs it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Collection, Generic, Mapping, NamedTuple, TypeVar

from .._base.errors import SearchGuardError
from .._base.releases import Release
from .._entities.fields import Kind, Values
from .._entities.model import Stored
from .caller import Caller
from .indices import Indices

if TYPE_CHECKING:
    from .._settings.document import Document

Content = TypeVar("Content")


@dataclass(frozen=True)
class Part(Generic[Content]):
    name: str


class EntityList(NamedTuple):
    entities: Mapping[str, Stored]
    # This caller may not read the type, which then counts as empty.
    is_forbidden: bool = False
    # The message of a server that has no such type.
    unsupported: str | None = None


class StoreTraits(NamedTuple):
    """What bears on a plan, about the API through which the entities are read and written."""

    # Whether it can set `reserved` and `hidden`, and change such entities.
    writes_flags: bool
    # The server cannot load what is stored, so a field that the collection does not know is no field to keep.
    is_mending: bool = False
    uses_index: bool = False
    # The types that it shows with what the server made of each ${env.X}.
    resolved_kinds: Collection[Kind] = ()


class Rehearsal(NamedTuple):
    # Not every server can judge a write without making it.
    is_judged: bool
    objection: str | None = None


RELEASE: Part[Release] = Part("release")
SIDE_OF_FLX_3: Part[Release] = Part("side of FLX 3")
# With its roles as they are now: an earlier round may have changed them.
CURRENT_CALLER: Part[Caller] = Part("current caller")
# Its name, and its UUID for a caller who may see that.
CLUSTER_IDENTITY: Part[tuple[str, str | None]] = Part("cluster identity")
# The caller's password, token or private key.
LOGIN_SECRET: Part[str] = Part("login secret")
STORE: Part[StoreTraits] = Part("store")

# These two come from the goal, and are the planner's. A check finds them in the plan.
# By kind: at least those entities that the task declares.
DECLARED: Part[EntityList] = Part("declared entities")
# The users whose declared password or hash is not the stored one.
OTHER_PASSWORDS: Part[Collection[str]] = Part("other passwords")
# By kind, and by a set of names or None for all. Hidden ones may be missing.
ENTITIES: Part[EntityList] = Part("entities")
# By kind: as they are kept, with hashes and hidden ones. None without the admin certificate.
VERBATIM: Part[Mapping[str, Stored] | None] = Part("verbatim entities")

# By name, or None for sg_config: the document as a task would edit it, or why that cannot be had.
DOCUMENT: Part[Document | SearchGuardError] = Part("document")
# By name, and a new content as JSON: what the server says when that is rehearsed.
REHEARSAL: Part[Rehearsal] = Part("rehearsal")
VARIABLES: Part[Mapping[str, Values]] = Part("variables")
# The documents that bear on access, as the server runs on them. None for a caller who may not read them.
ACCESS_SETTINGS: Part[Mapping[str, Values] | None] = Part("access settings")
# Whether the last write of sg_config was cut off before the nodes had reloaded.
HAS_UNLOADED_SETTINGS: Part[bool] = Part("has unloaded settings")
INDICES: Part[Indices] = Part("indices")
# The aliases that have a filter, with the indices that they filter.
FILTERED_ALIASES: Part[Mapping[str, Collection[str]]] = Part("filtered aliases")
# The live auth tokens that the caller may see, by id, and whether there may be others.
TOKENS: Part[Mapping[str, Values]] = Part("tokens")
MAY_MISS_TOKENS: Part[bool] = Part("may miss tokens")
# On FLX. None for a caller who may not see that.
USERS_WITH_SESSIONS: Part[Collection[str] | None] = Part("users with sessions")
