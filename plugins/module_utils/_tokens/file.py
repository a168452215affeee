# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The file that holds a token's JWT, and nothing else."""

from __future__ import annotations

import contextlib
import re
from typing import NamedTuple

from .._ansible.task import Task
from .._base.destination import Destination, FileAccess
from .._base.errors import LoginRefused, SearchGuardError
from .._base.secrets import register
from .._server.client import AUTHINFO, Client
from .._server.connection import Login
from .._snapshot.caller import Caller, claimed_id

# `owner` is the token's own.
ACCESS_OPTIONS = ("dest_owner", "dest_group", "dest_mode")
# Three parts when it is signed, five when it is encrypted.
_JWT = re.compile(r"[\w-]+(\.[\w-]*){2}((\.[\w-]*){2})?", re.ASCII)


class Probe(NamedTuple):
    # Whom the token logs in. None if it does not work.
    owner: str | None
    # None for an encrypted token that is dead, or that the server does not name as it has all of its owner's rights.
    token_id: str | None


class TokenFile(Destination):
    def __init__(self, task: Task) -> None:
        access = FileAccess(*(task.params[name] for name in ACCESS_OPTIONS))
        super().__init__(task.params["dest"], True, access, task.set_access)
        text = (self.content or b"").decode("utf-8-sig", "replace").strip()
        self.jwt = text if _JWT.fullmatch(text) else None
        register([self.jwt] if self.jwt else [])

    def require_replaceable(self) -> None:
        super().require_replaceable()
        if b"\n" in (self.content or b"").strip():
            raise SearchGuardError(f"'{self.path}' has several lines, so it is no token's file. Choose another dest.")

    def probe(self, client: Client) -> Probe:
        return probe(client, self.jwt) if self.jwt else Probe(None, None)


def probe(client: Client, jwt: str) -> Probe:
    """A login alone shows that the signing key still fits. A node may demand a certificate even of a token."""
    try:
        with contextlib.closing(client.as_other(Login(token=jwt), keeps_certificate=True)) as other:
            caller = Caller.from_authinfo(other.get_retrying(AUTHINFO).expect_ok("try the token"), jwt)
    except LoginRefused:
        return Probe(None, claimed_id(jwt))
    # A dead token falls through to the next login method, such as the anonymous one.
    return Probe(caller.name if caller.is_token else None, caller.token_id or claimed_id(jwt))
