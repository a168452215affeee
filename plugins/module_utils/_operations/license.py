# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_license: installs a licence key."""

from __future__ import annotations

from .._ansible.task import Operation, Result, Task
from .._base.errors import Conflict, Forbidden, SearchGuardError
from .._base.releases import FLX
from .._base.yaml_writer import readable
from .._engine.rounds import Step, converge_one
from .._entities.diff import diff_of
from .._entities.fields import Values
from .._server.client import API
from .._server.cluster import Cluster
from .._settings.licences import IDENTITY, stated_in
from .._settings.tables import LICENSE_KEY
from .._stores.document_selection import document_in_effect
from .._stores.flx_config import FlxConfig


def _license(task: Task) -> Result:
    key = "".join(task.params["key"].split())
    task.secrets.add(key)
    cluster = task.cluster
    stated = stated_in(key)

    def plan() -> Step[tuple[Values, bool]]:
        facts = cluster.license()
        if _is_installed(cluster, key, stated, facts):
            return Step((facts, False))
        if task.check_mode and not stated:
            raise SearchGuardError("key is not a licence key. Give the base64 text as it came from the vendor.")
        return Step((facts, True), lambda: _install(cluster, key))

    before, changed = converge_one(task, plan)
    if not changed:
        return {"license": before}
    after = stated if task.check_mode else cluster.license()
    sides = (readable({name: side.get(name) for name in IDENTITY}) for side in (before, after))
    return {"changed": True, "license": after, "diff": diff_of("licence", *sides)}


def _is_installed(cluster: Cluster, key: str, stated: Values, facts: Values) -> bool:
    stored = _stored_key(cluster)
    if stored is not None:
        return bool(key) and "".join(stored.split()) == key
    return bool(stated) and all(str(facts.get(name)).lower() == str(stated[name]).lower() for name in IDENTITY)


def _stored_key(cluster: Cluster) -> str | None:
    """None where this caller may not read it."""
    if cluster.has_config_api:
        return str(FlxConfig(cluster).content(LICENSE_KEY).get("key") or "")
    if cluster.generation == FLX:
        return None
    try:
        return str(document_in_effect(cluster, None).content.get("dynamic", {}).get("license") or "")
    except Forbidden:
        return None


def _install(cluster: Cluster, key: str) -> None:
    if not cluster.has_config_api:
        cluster.require_management_api()
    # This route comes first, since only it checks the key against the number of nodes.
    answer = cluster.client.send_once("PUT", f"{API}/license", {"sg_license": key})
    if answer.no_such_route:
        cluster.require_config_api("Installing a licence")
        FlxConfig(cluster).write({LICENSE_KEY: {"key": key}})
        return
    if "version conflict" in answer.text:
        raise Conflict("Somebody else keeps changing the configuration.")
    answer.expect_written("install the licence")


LICENSE_OPERATION = Operation(_license, {"key": {"type": "str", "required": True, "no_log": True}})
