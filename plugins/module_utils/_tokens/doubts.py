# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Where a live token may not be what its task takes it for. It keeps the rights that its owner had when it was made."""

from __future__ import annotations

from typing import Any, Iterator

from .._base.errors import SearchGuardError, listed
from .._server.client import Client
from .._snapshot.caller import Caller
from .api import Token

_STATE = "/_searchguard/component/_all/_health"
_REPLACE = "To replace it, run the task once with force: true"
_FOLLOW = "With freeze_privileges: false, the new one follows later changes of roles"


def excess_warnings(token: Token, owner: Caller, versions: dict[str, int] | None, freeze: bool | None) -> Iterator[str]:
    """`versions` are the configuration's, by type, and `freeze` is the task's freeze_privileges."""
    base = token.document.get("base") or {}
    lost = {*base.get("roles_be", ())} - {*owner.backend_roles} | {*base.get("roles_sg", ())} - {*owner.roles}
    # A login by token is not shown its owner's roles.
    if lost and not owner.is_token:
        yield f"The token {token.id} still has the roles {listed(lost)}, which '{owner.name}' has lost. {_REPLACE}."
    frozen = token.frozen_versions
    if not frozen:
        return
    subject = f"The token {token.id} keeps the roles, mappings and action groups as they were when it was made"
    if freeze is False:
        yield f"{subject}, in spite of freeze_privileges: false. {_REPLACE}, unless the service always freezes."
    elif versions is not None and any(versions.get(name, version) != version for name, version in frozen.items()):
        yield f"{subject}. They have changed since, so it may have more than its owner. {_REPLACE}. {_FOLLOW}."
    elif versions is None and freeze is None:
        yield (
            f"{subject}, and this login cannot tell whether they have changed. If so, it may have more than its owner. "
            f"{_REPLACE}. {_FOLLOW}. With true, this warning stops."
        )


def configuration_versions(client: Client) -> dict[str, int] | None:
    """None for a login without cluster:admin/searchguard/components/state."""
    try:
        answer = client.send_once("GET", _STATE)
    except SearchGuardError:
        return None
    return dict(_versions_in(answer.body)) or None


def _versions_in(component: Any) -> Iterator[tuple[str, int]]:
    version = str((component.get("config") or {}).get("version"))
    if version.isdigit():
        yield str(component.get("name")), int(version)
    for part in (*component.get("components", ()), *component.get("parts", ())):
        yield from _versions_in(part)
