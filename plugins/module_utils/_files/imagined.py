# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A cluster that is only named: empty, and of a given release or of any. Planning against it needs no request."""

from __future__ import annotations

from typing import Collection, Iterator, Sequence

from .._base.errors import Forbidden
from .._base.releases import V6, Release, Span
from .._entities.built_ins import built_in_names
from .._entities.fields import Kind, Values
from .._entities.kinds import STATIC_PREFIX
from .._entities.model import Change, Desired, Stored
from .._server.caller import Caller
from .._server.cluster import Cluster
from .._stores.management import ManagementStore
from .._stores.store import Store
from .._stores.version6 import Version6Store


class ImaginedCluster(Cluster):
    def __init__(self, release: Release | None, name: str) -> None:
        self.release = release or ()
        self._name = name
        self.is_empty = True
        self.caller = Caller.from_authinfo({})
        self.generation = release[0] if release else 0
        self._about = {}

    def _is_within(self, span: Span) -> bool | None:
        return span.covers(self.release) if self.release else None

    def describe(self) -> str:
        return self._name


class ImaginedStore(Store):
    """It has what is built in, and knows nothing of the types that the input leaves out."""

    writes_flags = True
    knows_what_exists = False

    def __init__(self, cluster: ImaginedCluster, declared_kinds: Collection[Kind]) -> None:
        super().__init__(cluster)
        self._declared_kinds = declared_kinds
        self._rules = Version6Store(cluster) if cluster.generation == V6 else ManagementStore(cluster)

    def read(self, kind: Kind, names: Collection[str] | None = None) -> dict[str, Stored]:
        if self.cluster.surely_lacks(kind.span):
            raise self.unsupported(kind)
        if kind not in self._declared_kinds:
            raise Forbidden(f"The input has no {kind.label}s.")
        return {}

    def read_verbatim(self, kind: Kind) -> None:
        return None

    def static_among(self, kind: Kind, names: Collection[str]) -> dict[str, Stored]:
        return self._rules.static_among(kind, names)

    def missing_though_unread(self, kind: Kind, names: Collection[str]) -> set[str]:
        """A name in the style of the built-in ones, which no release brings."""
        return {name for name in names if name.startswith(STATIC_PREFIX)} - built_in_names(kind).keys()

    def as_stored(self, desired: Desired) -> Values:
        return self._rules.as_stored(desired)

    def problems(self, change: Change) -> Iterator[tuple[str | None, str]]:
        return self._rules.problems(change)

    def warnings(self, desired: Desired) -> Iterator[str]:
        return self._rules.warnings(desired)

    def write(self, changes: Sequence[Change]) -> None:
        raise NotImplementedError

    def rehearse(self, batches: Sequence[Sequence[Change]], with_passwords: bool) -> bool:
        return False
