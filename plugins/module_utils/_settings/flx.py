# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One of FLX's settings documents."""

from __future__ import annotations

from functools import cached_property

from .._base.errors import SearchGuardError
from .._base.releases import FLX, Span
from .._base.type_names import CLASSIC_DOCUMENT, CONFIG, META
from .._entities.fields import Values
from .._schema.documents import TOKEN_SERVICE
from .._server.cluster import Cluster
from .._stores.flx_config import FlxConfig
from .document import Document
from .nested_data import nested, without_defaults

# Its top-level keys are ids, which may have dots.
_BY_ID = "frontend_authc"
_TOKEN_SERVICE_UNDER_DEFAULT = Span((FLX, 1), until=(FLX, 1, 1))


class FlxDocument(Document):
    def __init__(self, cluster: Cluster, name: str) -> None:
        super().__init__(cluster, name)
        self.config = FlxConfig(cluster)
        self._is_wrapped = name == TOKEN_SERVICE and cluster.surely_has(_TOKEN_SERVICE_UNDER_DEFAULT)

    @cached_property
    def content(self) -> Values:
        return self.arranged(self.config.content(self.name))

    def arranged(self, settings: Values) -> Values:
        if self.name == _BY_ID:
            return {key: nested(entry) for key, entry in settings.items()}
        arranged: Values = nested(settings.get("default", settings) if self._is_wrapped else settings)
        return arranged

    def base_for_merging(self) -> Values:
        if not self.config.exists(self.name) and self.config.content("config"):
            raise SearchGuardError(
                f"This cluster has no {self.name} and still runs on its classic sg_config, which a partial document "
                "would override. Give the whole document first, with sg_apply or with sg_settings and replace: true."
            )
        return self.content

    def normalised(self, content: Values) -> Values:
        normalised: Values = without_defaults(nested(content, in_lists=True))
        return normalised

    def write(self, content: Values) -> None:
        self.config.write(self._request(content))

    def rehearse(self, content: Values) -> bool:
        return self.config.rehearse(self._request(content))

    def _request(self, content: Values) -> dict[str, Values]:
        return {self.name: {"default": content} if self._is_wrapped else content}


class LegacyConfig(FlxDocument):
    """The classic sg_config on FLX 1 or 2, which checks it by rules of its own."""

    def __init__(self, cluster: Cluster) -> None:
        super().__init__(cluster, CLASSIC_DOCUMENT)

    @cached_property
    def content(self) -> Values:
        content: Values = self.config.content(CONFIG).get(CLASSIC_DOCUMENT) or {}
        return content

    def arranged(self, settings: Values) -> Values:
        inner: Values = settings.get(CLASSIC_DOCUMENT) or settings
        return inner if "dynamic" in inner else {"dynamic": inner}

    def base_for_merging(self) -> Values:
        return self.content

    def as_file(self) -> Values:
        return self.content and {META: {"type": CONFIG, "config_version": 2}, CLASSIC_DOCUMENT: self.content}

    def _request(self, content: Values) -> dict[str, Values]:
        return {CONFIG: {CLASSIC_DOCUMENT: content}}
