# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Where each generation keeps the settings of its token service."""

from __future__ import annotations

from .._base.errors import Forbidden
from .._base.releases import FLX, Abilities
from .._entities.fields import Values
from .._server.cluster import Cluster
from .._settings.sg_config import TOKEN_PROVIDER
from .._settings.tables import TOKEN_SERVICE
from .._stores.document_selection import document_in_effect


def readable_service(cluster: Cluster) -> Values | None:
    """The service's settings, where this caller may read them."""
    if cluster.generation == FLX and not cluster.has_config_api:
        return None
    try:
        return service_in(cluster, document_in_effect(cluster, service_document(cluster)).content)
    except Forbidden:
        return None


def service_document(cluster: Cluster) -> str | None:
    return TOKEN_SERVICE if cluster.generation == FLX else None


def service_in(server: Abilities, content: Values) -> Values:
    return content if server.generation == FLX else content.get("dynamic", {}).get(TOKEN_PROVIDER) or {}
