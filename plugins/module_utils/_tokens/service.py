# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The settings of the token service, for a task that makes a token."""

from __future__ import annotations

from .._base.errors import Forbidden
from .._base.releases import FLX
from .._entities.fields import Values
from .._server.cluster import Cluster
from .._settings.tables import service_document, service_in
from .._stores.document_selection import document_in_effect


def readable_service(cluster: Cluster) -> Values | None:
    """The service's settings, where this caller may read them."""
    if cluster.generation == FLX and not cluster.has_config_api:
        return None
    try:
        return service_in(cluster, document_in_effect(cluster, service_document(cluster)).content)
    except Forbidden:
        return None
