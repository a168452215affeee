# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Messages that both a check and a server's answer can lead to."""

from __future__ import annotations

from .._base.releases import FLX, Abilities, release_name
from .fields import Field, Kind

NOT_JUDGED = (
    "This server cannot judge a change without making it, so a real run may yet be refused. That is so before FLX 1.6, "
    "on an empty cluster, for sg_config in Search Guard's own index, and where PATCH is missing or forbidden."
)


def no_such_type(kind: Kind) -> str:
    return f"This server has no {kind.label}s, which came with {release_name(kind.span.since)}."


def no_such_field(server: Abilities, field: Field) -> str:
    return f"{server.describe()} does not have {field.name}: {field.span.describe()}."


def way_to_protected(server: Abilities, has_admin_certificate: bool) -> str:
    """How to change a reserved or hidden entity."""
    if server.generation == FLX:
        return "Use the admin certificate (client_cert and client_key), which can change it."
    if has_admin_certificate:
        return "Set allow_reserved: true to change it."
    return "To change it, use the admin certificate (client_cert and client_key) with allow_reserved: true."
