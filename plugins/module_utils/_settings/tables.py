# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The settings documents by name: each one's table, and the one verdict on its content."""

from __future__ import annotations

from typing import Iterator

from .._base.placeholders import with_defaults
from .._base.releases import FLX, V6, Abilities
from .._base.type_names import CLASSIC_DOCUMENT
from .._entities.fields import Values
from . import classic_logins, flx_logins
from .classic_keys import SG_CONFIG_6, SG_CONFIG_7
from .flx_keys import FLX_TABLES
from .keys import Key
from .sg_config import TOKEN_PROVIDER
from .token_service import token_service_faults
from .validation import FILLS_IN_ENV, Fault, faults_in
from .values import typed

TOKEN_SERVICE = "auth_token_service"
LICENSE_KEY = "license_key"
FLX_DOCUMENTS = tuple(FLX_TABLES)
_NO_LOGINS = (
    "None of its login methods works, so only the admin certificate could log in. If that is meant, set allow_lockout."
)
_ONLY_ANONYMOUS = "None of its login methods works, so everybody is anonymous, administrators too."


def table_of(document: str, generation: int) -> Key:
    """That of sg_config starts at its key `dynamic`."""
    if document != CLASSIC_DOCUMENT:
        return FLX_TABLES[document]
    return SG_CONFIG_6 if generation == V6 else SG_CONFIG_7


def faults_of(
    document: str, content: Values, generation: int, server: Abilities, needs_logins: bool = True
) -> Iterator[Fault]:
    if document != CLASSIC_DOCUMENT:
        yield from faults_in(table_of(document, generation), content, server)
        yield from flx_logins.login_faults(document, content)
    elif generation != FLX:
        table = table_of(document, generation)
        if not server.surely_lacks(FILLS_IN_ENV):
            # As on a node that lacks the variables.
            content = typed(table, with_defaults(content))
        yield from faults_in(table, content, server)
        dynamic = content["dynamic"] if isinstance(content.get("dynamic"), dict) else {}
        yield from classic_logins.login_faults(dynamic, server)
        yield from token_service_faults(dynamic.get(TOKEN_PROVIDER), server)
        if needs_logins and not classic_logins.has_logins(dynamic):
            is_anonymous = classic_logins.is_anonymous(dynamic)
            yield Fault(_ONLY_ANONYMOUS) if is_anonymous else Fault(_NO_LOGINS, is_fatal=True)


def service_document(server: Abilities) -> str | None:
    return TOKEN_SERVICE if server.generation == FLX else None


def service_in(server: Abilities, content: Values) -> Values:
    return content if server.generation == FLX else content.get("dynamic", {}).get(TOKEN_PROVIDER) or {}
