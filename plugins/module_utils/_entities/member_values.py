# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which values a block and a mapping can hold, and when two of them are the same."""

from __future__ import annotations

from typing import Hashable

from .._base.addresses import addresses_in, network_problem, single_address
from .._base.java_regex import java_regex_fault
from .._base.placeholders import has_env, has_variable
from .fields import Values

_STOPS_LOGINS = "and the server would then let nobody log in"


def block_value_problem(text: str, block: Values) -> str | None:
    if block.get("type") == "net_mask":
        return network_problem(text)
    if block.get("type") == "ip":
        advice = "For a network, use type net_mask. For a host name, give its addresses"
        return None if single_address(text) else f"is not an IPv4 or IPv6 address. {advice}"
    if block.get("verdict") == "allow" and not any(value.strip() for value in block["value"]):
        return f"is blank, {_STOPS_LOGINS}. Check the variable that it comes from"
    return name_pattern_problem(text, block)


def name_pattern_problem(text: str, _entity: Values) -> str | None:
    """For a pattern that the server stores unchecked, and compiles at each login."""
    if not (text.startswith("/") and text.endswith("/")) or has_env(text) or has_variable(text):
        return None
    fault = "it has only one slash" if text == "/" else java_regex_fault(text[1:-1])
    return fault and f"is not a valid regular expression ({fault}), which can stop every login. Correct it"


def mapped_network_problem(text: str, _mapping: Values) -> str | None:
    found = addresses_in(text)
    if found and not found.is_cidr_block:
        return "is not one network, and a mapping takes nothing else. Write it like 192.0.2.0/24"
    return network_problem(text)


def block_value_identity(text: str, block: Values) -> Hashable:
    if block.get("type") == "ip":
        return single_address(text) or text
    return network_identity(text, block) if block.get("type") == "net_mask" else text


def network_identity(text: str, _entity: Values) -> Hashable:
    return addresses_in(text) or text
