# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The one settings document of versions 6 and 7, sg_config."""

from __future__ import annotations

from typing import Any

from .._base.errors import SearchGuardError
from .._base.releases import V6, Abilities
from .._base.type_names import CLASSIC_DOCUMENT
from .._entities.fields import Values
from .document import Document
from .nested_data import nested, without_defaults
from .values import defaults_of, padded


def root_key_of(generation: int) -> str:
    return "searchguard" if generation == V6 else CLASSIC_DOCUMENT


class ClassicDocument(Document):
    def __init__(self, generation: int, content: Values, is_resolved: bool = False, is_unloaded: bool = False) -> None:
        super().__init__(CLASSIC_DOCUMENT, generation, content)
        self.is_resolved = is_resolved
        self.is_unloaded = is_unloaded
        self._is_version6 = generation == V6

    def holds(self, content: Values) -> bool:
        # No document at all is not one of defaults.
        return bool(self.content) and super().holds(content)

    def arranged(self, settings: Values) -> Values:
        inner: Any = settings.get(CLASSIC_DOCUMENT) or settings.get("searchguard") or settings
        if not isinstance(inner, dict) or not isinstance(inner.get("dynamic", {}), dict):
            raise SearchGuardError("settings must be the mapping under 'dynamic' in sg_config.yml.")
        arranged: Values = inner if "dynamic" in inner else {"dynamic": inner}
        # Version 6 reads a.b as b inside a.
        return nested(arranged) if self._is_version6 else arranged

    def normalised(self, content: Values) -> Values:
        normalised: Values = without_defaults(content, defaults_of(self.table))
        return normalised

    def replacement(self, settings: Values) -> Values:
        # The licence lives in this document too, and leaving it out would drop it.
        key = self.content.get("dynamic", {}).get("license")
        return {"dynamic": {"license": key, **settings["dynamic"]}} if key else settings

    def as_file(self) -> Values:
        if self._is_version6:
            return {root_key_of(V6): self.content}
        return {"_sg_meta": {"type": "config", "config_version": 2}, CLASSIC_DOCUMENT: self.content}

    def shown(self, content: Values, server: Abilities) -> Values:
        return super().shown(content if self._is_version6 else padded(self.table, content, server), server)
