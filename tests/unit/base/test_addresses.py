"""The expected values are those of the server's address library, IPAddress 5.3.3 and 5.6.2."""

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.addresses import (
    addresses_in,
    is_within,
    network_problem,
)


@pytest.mark.parametrize(
    "spellings",
    [
        ("10.1.0.0/16", "10.1.*.*", "10.1.*", "10.1.0.0/255.255.0.0", "10.1.0-255.*"),
        ("2001:db8::1", "2001:0DB8:0:0:0:0:0:1", "2001:db8::1/128", "2001:db8::0.0.0.1"),
        ("2001:db8::/32", "2001:db8:*", "2001:db8:*:*:*:*:*:*"),
    ],
)
def test_spellings_of_the_same_addresses(spellings):
    (same,) = {addresses_in(text) for text in spellings}
    assert same.is_cidr_block


@pytest.mark.parametrize(
    "text",
    ["", "*", "/24", "10.1", "010.0.0.1", "10.0.0.5-1", "10.0.0.256", "10.*/8", "10.0.0.0/33", "fe80::1%lo", "1::2::3"],
)
def test_text_that_is_no_network(text):
    assert "is not an IPv4 or IPv6 network" in network_problem(text)


@pytest.mark.parametrize(
    ("address", "network", "expected"),
    [
        ("10.7.1.9", "10.*.1.*", True),
        ("10.7.2.9", "10.*.1.*", False),
        ("10.1.2.0/24", "10.1.*", True),
        ("10.0.0.0/8", "10.1.*", False),
        ("10.1.2.3", "10.1.2.3/8", True),
        ("10.1.2.4", "10.1.2.3/8", False),
        ("fe80:0:0:0:0:0:0:1%2", "fe80::/64", True),
        ("10.0.0.1", "::/0", False),
        (None, "0.0.0.0/0", False),
    ],
)
def test_what_lies_within_a_network(address, network, expected):
    assert is_within(address, network) is expected


def test_a_range_need_not_be_one_network():
    assert not any(addresses_in(text).is_cidr_block for text in ("10.*.1.*", "10.0.0.1-5", "10.0-1.0.0"))
