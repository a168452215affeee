# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The settings documents of each generation, behind one interface."""

from __future__ import annotations

import abc
from functools import cached_property
from typing import Any

from .._base.errors import SearchGuardError
from .._base.releases import FLX, V6, Span
from .._entities.fields import Values
from .._server.answer import Answer
from .._server.cluster import API, Cluster
from .._server.rehearsal import REHEARSAL_KEY, send_rehearsal
from .._stores.flx_config import FlxConfig
from .nested_data import nested, same_tree, without_defaults
from .sg_config import DEFAULTS, lost_login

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
# Its top-level keys are ids, which may have dots.
_BY_ID = "frontend_authc"
_TOKEN_SERVICE_UNDER_DEFAULT = Span((FLX, 1), until=(FLX, 1, 1))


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
        return same_tree(self.essence(content), self.essence(self.content), resolved=self.cluster.generation != FLX)

    def base_for_merging(self) -> Values:
        return self.content

    def replacement(self, settings: Values) -> Values:
        return settings

    def as_file(self) -> Values:
        return self.content

    def lockout(self, content: Values) -> str | None:
        return None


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

    def essence(self, content: Values) -> Values:
        essence: Values = without_defaults(nested(content, in_lists=True))
        return essence

    def write(self, content: Values) -> None:
        self.config.write(self._request(content))

    def rehearse(self, content: Values) -> bool:
        return self.config.rehearse(self._request(content))

    def _request(self, content: Values) -> dict[str, Values]:
        return {self.name: {"default": content} if self._is_wrapped else content}


class ClassicDocument(Document):
    """Only ever read and PUT. A PATCH of sg_config turns every disabled login method on."""

    @cached_property
    def content(self) -> Values:
        is_version6 = self.cluster.generation == V6
        body = self.cluster.client.get_retrying(f"{API}/sgconfig").expect_ok("read sg_config")
        content: Values = body.get("searchguard" if is_version6 else CLASSIC_DOCUMENT) or {}
        return content

    def arranged(self, settings: Values) -> Values:
        inner: Any = settings.get(CLASSIC_DOCUMENT) or settings.get("searchguard") or settings
        if not isinstance(inner, dict) or not isinstance(inner.get("dynamic", {}), dict):
            raise SearchGuardError("settings must be the mapping under 'dynamic' in sg_config.yml.")
        return inner if "dynamic" in inner else {"dynamic": inner}

    def essence(self, content: Values) -> Values:
        essence: Values = without_defaults(content, {"dynamic": DEFAULTS})
        return essence

    def replacement(self, settings: Values) -> Values:
        # The licence lives in this document too, and leaving it out would drop it.
        key = self.content.get("dynamic", {}).get("license")
        return {"dynamic": {"license": key, **settings["dynamic"]}} if key else settings

    def as_file(self) -> Values:
        if self.cluster.generation == V6:
            return {"searchguard": self.content}
        return {"_sg_meta": {"type": "config", "config_version": 2}, CLASSIC_DOCUMENT: self.content}

    def lockout(self, content: Values) -> str | None:
        return lost_login(self.cluster, self.content.get("dynamic", {}), content.get("dynamic", {}))

    def write(self, content: Values) -> None:
        answer = self.cluster.client.send_once("PUT", self._writable_path(), content)
        self._refuse_if_locked(answer)
        answer.expect_written("write sg_config")

    def rehearse(self, content: Values) -> bool:
        body = {**self.content, REHEARSAL_KEY: True}
        self._refuse_if_locked(send_rehearsal(self.cluster.client, "PUT", self._writable_path(), body))
        return True

    def _writable_path(self) -> str:
        if self.cluster.generation == V6:
            raise SearchGuardError("On Search Guard 6, sg_config is read-only here. Upload sg_config.yml with sgadmin.")
        return f"{API}/sg_config/sg_config"

    @staticmethod
    def _refuse_if_locked(answer: Answer) -> None:
        if answer.no_such_route:
            raise SearchGuardError(
                "This cluster does not allow sg_config to be written. Set "
                "searchguard.unsupported.restapi.allow_sgconfig_modification: true in elasticsearch.yml and restart."
            )


def open_document(cluster: Cluster, name: str | None, must_be_known: bool = True) -> Document:
    if cluster.generation != FLX:
        if name not in (None, CLASSIC_DOCUMENT):
            raise SearchGuardError(f"The document {name} came with FLX. {cluster.describe()} has only sg_config.")
        cluster.require_management_api()
        return ClassicDocument(cluster, CLASSIC_DOCUMENT)
    if name is None or name == CLASSIC_DOCUMENT:
        raise SearchGuardError(f"FLX has no sg_config. Set document to one of {', '.join(FLX_DOCUMENTS)}.")
    cluster.require_config_api(f"The document {name}")
    document = FlxDocument(cluster, name)
    if must_be_known and not document.config.knows(name):
        raise SearchGuardError(f"This server has no document {name}. It needs a later FLX, or the Enterprise edition.")
    return document
