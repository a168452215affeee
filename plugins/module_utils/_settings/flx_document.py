# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One of FLX's settings documents."""

from __future__ import annotations

from .._base.errors import SearchGuardError
from .._base.releases import FLX
from .._base.type_names import CLASSIC_DOCUMENT, CONFIG, META
from .._entities.fields import Values
from .document import Document
from .nested_data import nested, without_defaults

# Its top-level keys are ids, which may have dots.
_BY_ID = "frontend_authc"


class FlxDocument(Document):
    def __init__(self, name: str, stored: Values, is_wrapped: bool = False, would_override: bool = False) -> None:
        """`is_wrapped`: all of it stands under `default`. `would_override`: a classic sg_config is in its place."""
        super().__init__(name, FLX, stored)
        self._is_wrapped = is_wrapped
        self._would_override = would_override
        self.content = stored and self.arranged(stored)

    def arranged(self, settings: Values) -> Values:
        if self.name == _BY_ID:
            return {key: nested(entry) for key, entry in settings.items()}
        arranged: Values = nested(settings.get("default", settings) if self._is_wrapped else settings)
        return arranged

    def base_for_merging(self) -> Values:
        if self._would_override:
            raise SearchGuardError(
                f"This cluster has no {self.name} and still runs on its classic sg_config, which a partial document "
                "would override. Give the whole document first, with sg_apply or with sg_settings and replace: true."
            )
        return self.content

    def normalised(self, content: Values) -> Values:
        normalised: Values = without_defaults(nested(content, in_lists=True))
        return normalised


class LegacyConfig(FlxDocument):
    """The classic sg_config on FLX 1 or 2, which checks it by rules of its own."""

    def __init__(self, stored: Values) -> None:
        super().__init__(CLASSIC_DOCUMENT, stored)

    def arranged(self, settings: Values) -> Values:
        inner: Values = settings.get(CLASSIC_DOCUMENT) or settings
        return inner if "dynamic" in inner else {"dynamic": inner}

    def as_file(self) -> Values:
        return self.content and {META: {"type": CONFIG, "config_version": 2}, CLASSIC_DOCUMENT: self.content}
