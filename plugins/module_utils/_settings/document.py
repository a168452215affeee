# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A settings document as it was read, whatever the generation."""

from __future__ import annotations

import abc

from .._base.releases import Abilities
from .._entities.fields import Values
from .masking import masked, secrets_in
from .nested_data import same_tree
from .tables import faults_of, table_of
from .validation import Fault
from .values import typed


class Document(abc.ABC):
    # Whether the server shows what it made of each ${env.X}.
    is_resolved = False
    # Whether its last write was cut off before the nodes had reloaded.
    is_unloaded = False

    def __init__(self, name: str, generation: int, content: Values) -> None:
        self.name = name
        self.generation = generation
        self.table = table_of(name, generation)
        self.content = content

    @abc.abstractmethod
    def arranged(self, settings: Values) -> Values:
        """Settings as people write them, in the shape of `content`."""

    @abc.abstractmethod
    def normalised(self, content: Values) -> Values:
        """Without what makes no difference to the server."""

    def typed(self, content: Values) -> Values:
        with_types: Values = typed(self.table, content)
        return with_types

    def holds(self, content: Values) -> bool:
        return self.is_same(content, self.is_resolved)

    def is_same(self, content: Values, resolved: bool) -> bool:
        return same_tree(self.normalised(self.typed(content)), self.normalised(self.typed(self.content)), resolved)

    def base_for_merging(self) -> Values:
        return self.content

    def replacement(self, settings: Values) -> Values:
        return settings

    def as_file(self) -> Values:
        return self.content

    def secrets_in(self, content: Values) -> set[str]:
        return set(secrets_in(self.table, content))

    def shown(self, content: Values, server: Abilities) -> Values:
        """For a task's result."""
        shown: Values = masked(self.table, content)
        return shown

    def faults(self, content: Values, server: Abilities, needs_logins: bool) -> list[Fault]:
        """With `needs_logins`, a content that lets only the admin certificate in is of no use."""
        return list(faults_of(self.name, content, self.generation, server, needs_logins))
