# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Checks of IP addresses and networks. The server stores any text, and then ignores it."""

from __future__ import annotations

import ipaddress
from typing import Any, Mapping


def network_problem(text: str, _entity: Mapping[str, Any] | None = None) -> str | None:
    try:
        network = ipaddress.ip_network(text.replace("%", "!"), strict=False)
    except ValueError:
        return "is not an IPv4 or IPv6 network. Write it like 192.0.2.0/24 or 2001:db8::/32"
    if ipaddress.ip_interface(text).ip != network.network_address:
        return f"has host bits set, so the server would match one address only. Write {network}"
    return None


def block_value_problem(text: str, block: Mapping[str, Any]) -> str | None:
    if block.get("type") == "net_mask":
        return network_problem(text)
    if block.get("type") == "ip" and ("/" in text or network_problem(text)):
        return "is not an IPv4 or IPv6 address. For a network, use type net_mask"
    return None


def in_network(address: str | None, network: str) -> bool:
    try:
        return ipaddress.ip_address(address or "") in ipaddress.ip_network(network, strict=False)
    except ValueError:
        return False
