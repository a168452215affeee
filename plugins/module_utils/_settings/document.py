# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a module needs from a settings document, whatever the generation."""

from __future__ import annotations

import abc
from typing import Iterator

from .._base.releases import FLX
from .._entities.fields import Values
from .._server.cluster import Cluster
from .nested_data import same_tree

CLASSIC_DOCUMENT = "sg_config"
TOKEN_SERVICE = "auth_token_service"
LICENSE_KEY = "license_key"
FLX_DOCUMENTS = (
    "authc",
    "authz",
    "authz_dlsfls",
    TOKEN_SERVICE,
    "frontend_authc",
    "frontend_multi_tenancy",
    LICENSE_KEY,
    "sessions",
)


class Document(abc.ABC):
    """One reading of a document."""

    def __init__(self, cluster: Cluster, name: str) -> None:
        self.cluster = cluster
        self.name = name

    @property
    @abc.abstractmethod
    def content(self) -> Values: ...

    @abc.abstractmethod
    def arranged(self, settings: Values) -> Values:
        """Settings as people write them, in the shape of `content`."""

    @abc.abstractmethod
    def essence(self, content: Values) -> Values:
        """Without what makes no difference to the server."""

    @abc.abstractmethod
    def write(self, content: Values) -> None: ...

    @abc.abstractmethod
    def rehearse(self, content: Values) -> bool:
        """Raise what a write would. False where the server cannot judge that."""

    def holds(self, content: Values) -> bool:
        return self.is_same(content, resolved=self.cluster.generation != FLX)

    def is_same(self, content: Values, resolved: bool) -> bool:
        return same_tree(self.essence(content), self.essence(self.content), resolved)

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

    def doubts(self, content: Values) -> Iterator[str]:
        """What may be wrong with it, and the server may not say."""
        yield from ()

    def has_stopped_logins(self) -> bool:
        """Asked after a write, where the server takes what it cannot use."""
        return False

    def lockout(self, content: Values) -> str | None:
        return None
