# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a cluster is and who the caller is, found out once for a task."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any

from .._base.errors import NoAnswer, SearchGuardError
from .._base.releases import FLX, V6, V7, Abilities, Release
from .._snapshot.caller import Caller
from .answer import Answer
from .client import API, AUTHINFO, LICENSE, Client, plugin_version
from .config_index import ConfigIndex, IndexMemory
from .not_ready import cannot_load, diagnosis
from .readiness import FLX_CONFIG, MayBeEmpty, wait_until_ready_or_empty

# An empty cluster has no authinfo, and lets nobody else in.
_ADMIN_CERTIFICATE = {"user_name": "admin certificate", "principal": "admin certificate"}
_NOT_RUNNING = "is not initialised"
_CLASSIC_VERSION = re.compile(r"[67]\.\d+\.\d+-(\d\d)\.(\d+)")
_FLX_VERSION = re.compile(r"([1-5])\.(\d+)\.\d+")


class Cluster(Abilities):
    def __init__(self, client: Client, may_be_empty: MayBeEmpty = MayBeEmpty.NO) -> None:
        self.client = client
        connection = client.connection
        # Whether Search Guard does not run: it has no configuration, or none that it can load.
        self.is_empty, self._authinfo = self._wait(may_be_empty)
        self._index_memory = IndexMemory()
        self.caller = Caller.from_authinfo(self._authinfo, connection.login.token)
        self._about = client.get_retrying("/_nodes/_local/plugins" if self.is_empty else LICENSE).body
        # What only its answers to patches show about the server.
        self.has_patch = True

    def _wait(self, may_be_empty: MayBeEmpty) -> tuple[bool, dict[str, Any]]:
        # A password login is told plainly that the cluster is not ready. The admin certificate gets puzzling answers.
        if not self.client.connection.tls.client_cert:
            return False, self._read_authinfo()
        try:
            if wait_until_ready_or_empty(self.client, may_be_empty):
                return True, _ADMIN_CERTIFICATE
            return False, self._read_authinfo()
        except NoAnswer as failure:
            # Version 7 can be UP with half a configuration, and then fails on every request.
            if failure.status not in (500, 503) or not (_NOT_RUNNING in str(failure) or cannot_load(self.client)):
                raise
        if may_be_empty in (MayBeEmpty.IF_BROKEN, MayBeEmpty.ANYWHERE) and cannot_load(self.client):
            return True, _ADMIN_CERTIFICATE
        raise diagnosis(self.client)

    def shows_no_patch(self, answer: Answer) -> bool:
        """Learn from the answer to a PATCH whether this is a release before 23.2."""
        if answer.no_such_route and self.generation == V6:
            self.has_patch = False
        return not self.has_patch

    def current_caller(self) -> Caller:
        """The caller's roles as they are now: an earlier round may have changed them."""
        return Caller.from_authinfo(self._read_authinfo(), self.client.login.token)

    def license(self) -> dict[str, Any]:
        """As it is now."""
        if self.is_empty:
            return {}
        return self.client.get_retrying(LICENSE).expect_ok("read the licence").get("sg_license") or {}

    def has_api_access(self) -> bool:
        if self.is_empty or self.has_config_api:
            return True
        if not self.has_management_api:
            return False
        # permissionsinfo looks at mapped roles only, which misjudges the admin certificate and tokens.
        if self.caller.is_admin_certificate or self.caller.token_id:
            return self.client.get_retrying(f"{API}/rolesmapping").ok
        return bool(self._api_rights.get("has_api_access"))

    def is_disabled(self, endpoint: str, method: str) -> bool:
        """Whether the node is known to bar this caller from a part of the management API."""
        if self.caller.is_admin_certificate or self.caller.is_token:
            return False
        return method in (self._api_rights.get("disabled_endpoints") or {}).get(endpoint, ())

    @cached_property
    def _api_rights(self) -> dict[str, Any]:
        return self.client.get_retrying(f"{API}/permissionsinfo").body

    @property
    def name(self) -> str:
        return str(self._about.get("cluster_name") or self._authinfo.get("cluster_name") or "")

    @cached_property
    def uuid(self) -> str | None:
        """None for a caller who may not monitor the cluster."""
        uuid = self.client.get_retrying("/").body.get("cluster_uuid")
        return None if uuid in (None, "_na_") else str(uuid)

    @property
    def has_management_api(self) -> bool:
        return "modules" not in self._about or "REST_MANAGEMENT_API" in self._about["modules"]

    @property
    def has_config_api(self) -> bool:
        return self.generation == FLX and self.caller.is_admin_certificate

    @property
    def has_index_access(self) -> bool:
        return self.generation != FLX and self.caller.is_admin_certificate

    def open_index(self) -> ConfigIndex:
        return ConfigIndex(self.client, self.generation == V6, self._index_memory)

    @property
    def lists_static(self) -> bool:
        return self.has_management_api and not self.is_empty and not self.is_preview

    @cached_property
    def generation(self) -> int:
        if self.is_empty and self.client.get_retrying(FLX_CONFIG, may_be_empty=True).no_such_route:
            return V6 if (plugin_version(self.client) or "").startswith("6.") else V7
        if self.is_empty or "cluster_name" in self._authinfo:
            return FLX
        if self._module_version.startswith("6.") or (self._about.get("sg_license") or {}).get("major_version") == V6:
            return V6
        if _CLASSIC_VERSION.match(self._module_version) or self.client.get_retrying(FLX_CONFIG).no_such_route:
            return V7
        return FLX

    @cached_property
    def version(self) -> str | None:
        """The plugin's version. FLX tells it only to a caller who may monitor the cluster."""
        if self.generation == V7 and self._module_version:
            return self._module_version
        return plugin_version(self.client)

    @cached_property
    def release(self) -> Release:
        if self.is_preview:
            return (FLX, 0)
        number = (_FLX_VERSION if self.generation == FLX else _CLASSIC_VERSION).match(self.version or "")
        return (self.generation, *map(int, number.groups())) if number else (self.generation,)

    @cached_property
    def is_preview(self) -> bool:
        if self.is_empty:
            return self.generation == FLX and not _FLX_VERSION.match(self.version or "")
        return self.generation == FLX and "cluster_name" not in self._authinfo

    def require_config_api(self, purpose: str) -> None:
        if self.generation != FLX:
            raise SearchGuardError(f"{purpose} needs Search Guard FLX, and this is {self.describe()}.")
        if not self.caller.is_admin_certificate:
            raise SearchGuardError(f"{purpose} needs the admin certificate on FLX. Set client_cert and client_key.")

    def require_management_api(self) -> None:
        if self.has_management_api:
            return
        if self.generation == FLX:
            raise SearchGuardError(
                "This is the Community edition, which has no management API, so the admin certificate is needed. "
                "Set client_cert and client_key."
            )
        raise SearchGuardError(
            "This Community edition has no management API. The admin certificate can read it, and load its first "
            "configuration. All else needs the Enterprise modules, or an upgrade to FLX."
        )

    @cached_property
    def side_of_flx_3(self) -> Release:
        """Where the release is hidden, the built-in roles tell: FLX 3 gave them permissions on aliases."""
        all_access = self.client.get_retrying(f"{API}/roles").body.get("SGS_ALL_ACCESS") or {}
        if not all_access.get("reserved"):
            return (FLX,)
        return (FLX, 3) if all_access.get("alias_permissions") else (FLX, 2)

    @cached_property
    def _module_version(self) -> str:
        modules = (self._about.get("modules") or {}).values()
        return next((str(module["version"]) for module in modules if re.match(r"\d", str(module.get("version")))), "")

    def _read_authinfo(self) -> dict[str, Any]:
        answer = self.client.get_retrying(AUTHINFO)
        if answer.status != 403 and "user_name" not in answer.body:
            raise SearchGuardError(
                f"{self.client.address} does not look like Elasticsearch with Search Guard: {AUTHINFO} answered "
                f"{answer.status} ({answer.reason}). Check url."
            )
        return answer.expect_ok("log in")
