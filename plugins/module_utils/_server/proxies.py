# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which proxy the usual environment variables choose for an address."""

from __future__ import annotations

import urllib.request
from typing import Mapping
from urllib.parse import urlsplit

from .._base.addresses import in_network


def proxy_for(address: str, variables: Mapping[str, str]) -> str | None:
    """`variables` has the keys http, https, all and no."""
    parts = urlsplit(address)
    proxy = variables.get(parts.scheme) or variables.get("all")
    if not proxy or _is_exempt(parts.netloc, str(parts.hostname), variables.get("no", "")):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def _is_exempt(host_and_port: str, host: str, no_proxy: str) -> bool:
    by_name = urllib.request.proxy_bypass_environment(host_and_port, {"no": no_proxy})  # type: ignore[attr-defined]
    return bool(by_name) or any(in_network(host, entry.strip()) for entry in no_proxy.split(","))
