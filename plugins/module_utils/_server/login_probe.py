# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Whether a password logs in."""

from __future__ import annotations

from contextlib import closing

from .._base.errors import LoginRefused, SearchGuardError
from .._snapshot.caller import Caller
from .client import AUTHINFO, Client
from .connection import Login


def logs_in(client: Client, name: str, password: str) -> bool | None:
    """One try. None where the answer says nothing about the internal user's password."""
    if ":" in name:
        return None
    try:
        with closing(client.as_other(Login(name, password))) as other:
            answer = other.get_retrying(AUTHINFO)
    except LoginRefused:
        return False
    except SearchGuardError as error:
        # A cluster that demands a certificate of everybody hangs up. Any other fault is no verdict.
        if client.connection.tls.client_cert and getattr(error, "status", None) is None:
            return None
        raise
    caller = Caller.from_authinfo(answer.body)
    return True if answer.ok and caller.name == name and not caller.is_external else None
