# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""IP addresses and networks, as the server's address library reads them. It stores any text, and then ignores it."""

from __future__ import annotations

import ipaddress
import re
from typing import NamedTuple

_IPV4_PARTS, _IPV6_PARTS = 4, 8
_IPV4_PART = re.compile(r"(0|[1-9][0-9]{0,2})(?:-(0|[1-9][0-9]{0,2}))?")
_IPV6_PART = re.compile(r"([0-9a-fA-F]{1,4})(?:-([0-9a-fA-F]{1,4}))?")
_IPV4_INSIDE_IPV6 = ((0, 0),) * 5 + ((0xFFFF, 0xFFFF),)
_NO_NETWORK = "is not an IPv4 or IPv6 network. Write it like 192.0.2.0/24, 192.0.2.* or 2001:db8::/32"


class Addresses(NamedTuple):
    """One address or many. Two spellings of the same ones are equal."""

    # The lowest and the highest value of each of an address's four or eight parts.
    parts: tuple[tuple[int, int], ...]

    @property
    def is_single(self) -> bool:
        return all(low == high for low, high in self.parts)

    @property
    def is_everybody(self) -> bool:
        return all(part == (0, _highest(len(self.parts))) for part in self.parts)

    @property
    def is_cidr_block(self) -> bool:
        """Whether one prefix length describes it, as for 10.1.*.* and not for 10.*.1.*."""
        first, last = (_address([part[end] for part in self.parts]) for end in (0, 1))
        length = first.max_prefixlen - (int(first) ^ int(last)).bit_length()
        return _of_network(ipaddress.ip_network(f"{first}/{length}", strict=False)) == self

    def contains(self, other: Addresses) -> bool:
        return len(self.parts) == len(other.parts) and all(
            low <= inner_low and inner_high <= high
            for (low, high), (inner_low, inner_high) in zip(self.parts, other.parts)
        )


class _NoNetwork(Exception):
    """Its text says what is wrong."""


def addresses_in(text: str) -> Addresses | None:
    """None for text that the server does not read as it seems to be meant."""
    try:
        return _parse(text)
    except _NoNetwork:
        return None


def single_address(text: str) -> Addresses | None:
    """As Java itself reads one: without wildcards, and with IPv4 in the form of IPv6 too."""
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return None
    return addresses_in(str(getattr(address, "ipv4_mapped", None) or text))


def network_problem(text: str) -> str | None:
    try:
        _parse(text)
    except _NoNetwork as fault:
        return str(fault)
    return None


def is_within(address: str | None, network: str) -> bool:
    """Whether an address, or all of a network, lies in another."""
    inner, outer = addresses_in((address or "").partition("%")[0]), addresses_in(network) or _loosely(network)
    return bool(inner and outer and outer.contains(inner))


def in_network(address: str | None, network: str) -> bool:
    """For CIDR notation alone, in which host bits do not count."""
    try:
        return ipaddress.ip_address(address or "") in ipaddress.ip_network(network, strict=False)
    except ValueError:
        return False


def _loosely(text: str) -> Addresses | None:
    """A stored network with host bits set stands for its one address."""
    address, _slash, length = text.partition("/")
    return addresses_in(address) if length.isdigit() else None


def _parse(text: str) -> Addresses:
    address, slash, mask = text.partition("/")
    found = _with_mask(address, mask) if slash else _by_parts(address)
    if found.parts[: len(_IPV4_INSIDE_IPV6)] == _IPV4_INSIDE_IPV6:
        raise _NoNetwork("is IPv4 in the form of IPv6, which no client's address has. Write it as IPv4")
    return found


def _with_mask(address: str, mask: str) -> Addresses:
    if not _by_parts(address).is_single:
        raise _NoNetwork(_NO_NETWORK)
    try:
        interface = ipaddress.ip_interface(f"{address}/{mask}")
    except ValueError:
        raise _NoNetwork(_NO_NETWORK) from None
    network = interface.network
    if "." in mask and mask != str(network.netmask):
        raise _NoNetwork(f"has an inverted mask, which the server does not take for a network. Write {network}")
    if interface.ip != network.network_address:
        raise _NoNetwork(f"has host bits set, so the server would match one address only. Write {network}")
    return _of_network(network)


def _by_parts(text: str) -> Addresses:
    """Each part is a number, a range such as 1-5, or *. A last * stands for all the parts that are left."""
    is_ipv6 = ":" in text
    count = _IPV6_PARTS if is_ipv6 else _IPV4_PARTS
    parts = _ipv6_parts(text) if is_ipv6 else text.split(".")
    if len(parts) > 1 and parts[-1] == "*":
        parts += ["*"] * (count - len(parts))
    if len(parts) != count:
        raise _NoNetwork(_NO_NETWORK)
    return Addresses(tuple(_bounds(part, count) for part in parts))


def _ipv6_parts(text: str) -> list[str]:
    if "." in text and "%" not in text:
        try:
            text = ":".join(f"{number:x}" for number in _numbers(ipaddress.IPv6Address(text)))
        except ValueError:
            raise _NoNetwork(_NO_NETWORK) from None
    head, gap, tail = text.partition("::")
    if not gap:
        return text.split(":")
    before, after = (side.split(":") if side else [] for side in (head, tail))
    return [*before, *["0"] * max(1, _IPV6_PARTS - len(before) - len(after)), *after]


def _bounds(part: str, count: int) -> tuple[int, int]:
    if part == "*":
        return 0, _highest(count)
    form, base = (_IPV6_PART, 16) if count == _IPV6_PARTS else (_IPV4_PART, 10)
    found = form.fullmatch(part)
    if found:
        low, high = int(found[1], base), int(found[2] or found[1], base)
        if low <= high <= _highest(count):
            return low, high
    raise _NoNetwork(_NO_NETWORK)


def _highest(count: int) -> int:
    return 0xFFFF if count == _IPV6_PARTS else 0xFF


def _of_network(network: ipaddress.IPv4Network | ipaddress.IPv6Network) -> Addresses:
    return Addresses(tuple(zip(_numbers(network.network_address), _numbers(network.broadcast_address))))


def _numbers(address: ipaddress.IPv4Address | ipaddress.IPv6Address) -> list[int]:
    width = 2 if address.version == 6 else 1
    return [int.from_bytes(address.packed[at : at + width], "big") for at in range(0, len(address.packed), width)]


def _address(numbers: list[int]) -> ipaddress.IPv4Address | ipaddress.IPv6Address:
    width = 2 if len(numbers) == _IPV6_PARTS else 1
    return ipaddress.ip_address(b"".join(number.to_bytes(width, "big") for number in numbers))
