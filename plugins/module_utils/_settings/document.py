# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a module needs from a settings document, whatever the generation."""

from __future__ import annotations

import abc

from .._base.releases import FLX
from .._entities.fields import Values
from .._schema.documents import faults_of, table_of
from .._schema.masking import masked
from .._schema.validation import Fault
from .._schema.values import typed
from .._server.cluster import Cluster
from .nested_data import same_tree


class Document(abc.ABC):
    """One reading of a document."""

    def __init__(self, cluster: Cluster, name: str) -> None:
        self.cluster = cluster
        self.name = name
        self.table = table_of(name, cluster.generation)
        # Whether a content that lets only the admin certificate in is of no use.
        self.needs_logins = True

    @property
    @abc.abstractmethod
    def content(self) -> Values: ...

    @abc.abstractmethod
    def arranged(self, settings: Values) -> Values:
        """Settings as people write them, in the shape of `content`."""

    @abc.abstractmethod
    def normalised(self, content: Values) -> Values:
        """Without what makes no difference to the server."""

    @abc.abstractmethod
    def write(self, content: Values) -> None: ...

    @abc.abstractmethod
    def rehearse(self, content: Values) -> bool:
        """Raise what a write would. False where the server cannot judge that."""

    def holds(self, content: Values) -> bool:
        return self.is_same(content, resolved=self.cluster.generation != FLX)

    def is_same(self, content: Values, resolved: bool) -> bool:
        wanted, stored = (self.normalised(typed(self.table, side)) for side in (content, self.content))
        return same_tree(wanted, stored, resolved)

    @property
    def is_unloaded(self) -> bool:
        """Whether its last write was cut off before the nodes had reloaded."""
        return False

    def finish(self) -> None:
        """Put an unloaded document into effect."""
        return

    def base_for_merging(self) -> Values:
        return self.content

    def replacement(self, settings: Values) -> Values:
        return settings

    def as_file(self) -> Values:
        return self.content

    def shown(self, content: Values) -> Values:
        """For a task's result."""
        shown: Values = masked(self.table, content)
        return shown

    def faults(self, content: Values) -> list[Fault]:
        return list(faults_of(self.name, content, self.cluster.generation, self.cluster, self.needs_logins))

    def lockout(self, content: Values) -> str | None:
        return None
