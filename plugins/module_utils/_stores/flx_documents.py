# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""FLX's settings documents, through its configuration API."""

from __future__ import annotations

from .._base.releases import FLX, Span
from .._base.type_names import CLASSIC_DOCUMENT, CONFIG
from .._entities.fields import Values
from .._settings.flx_document import FlxDocument, LegacyConfig
from .._settings.tables import TOKEN_SERVICE
from .apis import Apis
from .document_store import DocumentStore

_TOKEN_SERVICE_UNDER_DEFAULT = Span((FLX, 1), until=(FLX, 1, 1))
# When one of these is emptied, the nodes run on its last content until they restart. Each of these means "none".
_DEFAULTS: dict[str, Values] = {"authc": {"debug": False}, "authz": {"debug": False}, TOKEN_SERVICE: {"enabled": False}}


class FlxDocumentStore(DocumentStore):
    def __init__(self, apis: Apis, name: str) -> None:
        super().__init__(apis)
        self._name = name
        self._is_wrapped = name == TOKEN_SERVICE and self.cluster.surely_has(_TOKEN_SERVICE_UNDER_DEFAULT)

    def _read(self) -> FlxDocument:
        config = self.apis.flx_config
        if self._name == CLASSIC_DOCUMENT:
            return LegacyConfig(config.content(CONFIG).get(CLASSIC_DOCUMENT) or {})
        would_override = not config.exists(self._name) and bool(config.content(CONFIG))
        return FlxDocument(self._name, config.content(self._name), self._is_wrapped, would_override)

    def write(self, content: Values, needs_logins: bool) -> None:
        config = self.apis.flx_config
        # With a classic sg_config, the nodes go back to that at once.
        if not content and self._name in _DEFAULTS and not config.content(CONFIG):
            config.write(self._request(_DEFAULTS[self._name]))
        config.write(self._request(content))

    def rehearse(self, content: Values) -> bool:
        return self.apis.flx_config.rehearse(self._request(content))

    def _request(self, content: Values) -> dict[str, Values]:
        if self._name == CLASSIC_DOCUMENT:
            return {CONFIG: {CLASSIC_DOCUMENT: content}}
        return {self._name: {"default": content} if self._is_wrapped else content}
