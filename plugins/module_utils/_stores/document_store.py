# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A place where one settings document is kept."""

from __future__ import annotations

import abc
from functools import cached_property

from .._entities.fields import Values
from .._settings.document import Document
from .apis import Apis


class DocumentStore(abc.ABC):
    """Lives for one round of reading, planning and writing."""

    def __init__(self, apis: Apis) -> None:
        self.apis = apis
        self.cluster = apis.cluster

    @cached_property
    def document(self) -> Document:
        return self._read()

    @abc.abstractmethod
    def _read(self) -> Document: ...

    @abc.abstractmethod
    def write(self, content: Values, needs_logins: bool) -> None:
        """With `needs_logins`, a content that lets only the admin certificate in is taken back."""

    @abc.abstractmethod
    def rehearse(self, content: Values) -> bool:
        """Raise what a write would. False where the server cannot judge that."""

    def finish(self, needs_logins: bool) -> None:
        """Put an unloaded document into effect."""
        return
