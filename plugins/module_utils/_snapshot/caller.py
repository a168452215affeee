# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Who the server takes the caller for."""

from __future__ import annotations

import base64
import json
import re
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Caller:
    name: str
    backend_roles: tuple[str, ...]
    roles: tuple[str, ...]
    # Those of its roles that come from no mapping.
    direct_roles: tuple[str, ...]
    address: str | None
    is_admin_certificate: bool
    is_token: bool
    token_id: str | None
    # Known only where the server names the backend that accepted the login.
    is_internal: bool
    is_external: bool

    @classmethod
    def from_authinfo(cls, info: dict[str, Any], bearer: str | None = None) -> Caller:
        name, address = str(info.get("user_name")), info.get("remote_address")
        about = str(info.get("user")).replace(f"User {name} ", "", 1)
        token = re.match(r"\(AuthToken .*\[([\w-]+)\]\)", about, re.DOTALL)
        backend = re.match(r"<[^>/]*/([^>]+)>", about)
        direct = re.search(r"[\[ ]sg_roles=\[(.*?)\](?:\]| \w+=|$)", about)
        is_token = bool(token or (backend and backend[1] == "sg_auth_token"))
        return cls(
            name=name,
            backend_roles=tuple(info.get("backend_roles") or ()),
            roles=tuple(info.get("sg_roles") or ()),
            direct_roles=tuple(direct[1].split(", ")) if direct else (),
            address=address.rpartition(":")[0].rpartition("/")[2].strip("[]") if address else None,
            is_admin_certificate=info.get("principal") == name and (not address or about.startswith("<tls_cert>")),
            is_token=is_token,
            token_id=token[1] if token else claimed_id(bearer) if is_token and bearer else None,
            is_internal=bool(backend and "intern" in backend[1].lower()),
            is_external=bool(backend and not is_token and "intern" not in backend[1].lower()),
        )


def claimed_id(jwt: str) -> str | None:
    """None for an encrypted token."""
    try:
        return str(json.loads(base64.urlsafe_b64decode(jwt.split(".")[1] + "=="))["jti"])
    except (ValueError, LookupError, TypeError):
        return None
