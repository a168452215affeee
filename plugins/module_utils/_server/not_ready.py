# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Why Search Guard is not running on a node that answers, and what to change."""

from __future__ import annotations

from .._base.errors import NoAnswer
from .._base.type_names import CONFIG
from .client import Client, not_initialised
from .config_index import open_index
from .login_advice import admin_dn_advice
from .readiness import FLX_CONFIG, is_admin, is_recovered

_UNLOADABLE = (
    "Its index holds a configuration that the node cannot load, and the node's log says why. Apply a correct one with "
    "the admin certificate: sg_config.yml by sg_apply with include_config: true, or single keys by sg_settings."
)


def cannot_load(client: Client) -> bool:
    """Whether a node of version 6 or 7 has all that it needs, but for a correct configuration."""
    if not (is_admin(client) and is_recovered(client) and _is_classic(client)):
        return False
    index = open_index(client)
    return index.trouble() is None and index.read(CONFIG).content is not None


def diagnosis(client: Client) -> NoAnswer:
    """For a caller with a certificate."""
    cause = _cause(client)
    if cause is None:
        return not_initialised(client.address)
    return NoAnswer(f"Search Guard is not initialised at {client.address}. {cause}", sent=False, status=503)


def _cause(client: Client) -> str | None:
    if not is_admin(client):
        is_starting = client.get_retrying("/_searchguard/health", may_be_empty=True).ok
        advice = admin_dn_advice(client.connection.tls, client.node_certificate)
        return None if is_starting else f"Until it is, only an admin certificate gets in. {advice}"
    if not is_recovered(client):
        return "The node has no master, or waits for other nodes. Check discovery.* and gateway.* in elasticsearch.yml."
    if not _is_classic(client):
        troubles = (open_index(client, name).trouble() for name in (".searchguard", client.connection.config_index))
        return next(filter(None, troubles), None)
    index = open_index(client)
    if index.trouble():
        return index.trouble()
    if index.read(CONFIG).content is not None:
        return _UNLOADABLE
    return index.wrong_name() if index.is_another_in_use() else None


def _is_classic(client: Client) -> bool:
    return client.get_retrying(FLX_CONFIG, may_be_empty=True).no_such_route
