"""Small parts whose edge cases are too many for the integration tests."""

import sys

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._base.hashing import hash_password
from ansible_collections.sgops.searchguard.plugins.module_utils._base.periods import seconds_in
from ansible_collections.sgops.searchguard.plugins.module_utils._base.secrets import MASK, masked
from ansible_collections.sgops.searchguard.plugins.module_utils._engine.write_order import in_order
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.kinds import (
    ACTION_GROUP,
    KINDS,
    MAPPING,
    ROLE,
    TENANT,
)
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.model import Change, Desired, Stored
from ansible_collections.sgops.searchguard.plugins.module_utils._server.answer import Answer
from ansible_collections.sgops.searchguard.plugins.module_utils._server.caller import Caller
from ansible_collections.sgops.searchguard.plugins.module_utils._server.client import Client
from ansible_collections.sgops.searchguard.plugins.module_utils._server.cluster import Cluster
from ansible_collections.sgops.searchguard.plugins.module_utils._server.connection import (
    CONNECTION_OPTIONS,
    connection_from,
)
from ansible_collections.sgops.searchguard.plugins.module_utils._server.proxies import proxy_for
from ansible_collections.sgops.searchguard.plugins.module_utils._settings.nested_data import unmasked
from ansible_collections.sgops.searchguard.plugins.module_utils._tokens import api as token_api
from tests.support.standin import serve


def connection(**params):
    defaults = {name: spec.get("default") for name, spec in CONNECTION_OPTIONS.items()}
    return connection_from({**defaults, "url": ["https://es1:9200"], **params})


def test_addresses():
    assert connection(url=["es1:9200, http://[::1]:9200/es/"]).urls == ("https://es1:9200", "http://[::1]:9200/es")


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({"url": None}, "SEARCHGUARD_URL.* the host and the user that run the task"),
        ({"url": ["https://ann:s3cret@es1"]}, "must not contain a login"),
        ({"url": ["https://es1:port"]}, "not a valid address"),
        ({"url": ["ftp://es1"]}, "not a valid address"),
        ({"login_user": "ann"}, "login_password"),
        ({"login_user": "ann", "login_password": "s3cret", "login_token": "s3cret"}, "only one"),
        ({"login_token": "s3cret\nX-Header: 1"}, "on one line"),
        ({"client_key": "-----BEGIN s3cret"}, "not its content"),
        ({"retries": -1}, "0 or more"),
    ],
)
def test_bad_connection_options(params, words):
    with pytest.raises(SearchGuardError, match=words) as caught:
        connection(**params)
    assert "s3cret" not in str(caught.value)


def test_a_login_in_the_task_beats_one_of_the_other_sort_in_the_environment(monkeypatch):
    both = {"login_user": "ann", "login_password": "pw", "login_token": "jwt"}
    monkeypatch.setenv("SEARCHGUARD_TOKEN", "jwt")
    assert connection(**both).login.user == "ann"
    monkeypatch.delenv("SEARCHGUARD_TOKEN")
    monkeypatch.setenv("SEARCHGUARD_USER", "ann")
    assert connection(**both).login.token == "jwt"


@pytest.mark.parametrize(
    ("address", "no_proxy", "expected"),
    [
        ("https://es1.example.org:9200", "", "http://secure:3128"),
        ("http://es1.example.org:9200", "other.org", "socks5://any"),
        ("https://es1.example.org:9200", "other.org, .example.org", None),
        ("https://es1.example.org:9200", "es1.example.org:9200", None),
        ("https://es1.example.org:9200", "*", None),
        ("https://192.0.2.1:9200", "192.0.2.0/24", None),
        ("https://[::1]:9200", "::1", None),
    ],
)
def test_the_proxy_for_an_address(address, no_proxy, expected):
    assert proxy_for(address, {"https": "secure:3128", "all": "socks5://any", "no": no_proxy}) == expected


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "bcrypt", None)
    with pytest.raises(SearchGuardError, match="pip install bcrypt"):
        hash_password("pw")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (
            '{"status": "error", "reason": "Wrong datatype", "value": "Array expected"}',
            "Wrong datatype; value: Array expected",
        ),
        ('{"error": {"reason": "java.io.IOException: no disk\\n at [Source: x]"}}', "no disk"),
        ('{"error": {"message": "x", "details": {"a.b": [{"error": "Invalid", "value": "s3cret"}]}}}', "a.b: Invalid"),
        ('{"message": "{\\"a\\": [{\\"error\\": \\"Invalid\\", \\"value\\": \\"s3cret\\"}]}"}', "a: Invalid"),
        ("Unauthorized", "Unauthorized"),
    ],
)
def test_reasons(text, reason):
    assert Answer(400, text).reason == reason


@pytest.mark.parametrize(
    ("remote", "address"), [("127.0.0.1:5", "127.0.0.1"), ("[::1]:5", "::1"), ("es1/192.0.2.1:5", "192.0.2.1")]
)
def test_an_ordinary_client_certificate_is_not_the_admin_certificate(remote, address):
    caller = Caller.from_authinfo({"user_name": "CN=a", "principal": "CN=a", "remote_address": remote})
    assert (caller.is_admin_certificate, caller.address) == (False, address)


@pytest.mark.parametrize(
    ("period", "seconds"), [("1h 30m", 5400), ("1d12h", 129600), ("1y 6M", 47088000), ("500ms", 0.5)]
)
def test_periods(period, seconds):
    assert seconds_in(period, "option") == seconds


@pytest.mark.parametrize("period", ["1y 2h", "30m 1h", "1.5h", "3600", "P1D", "1D", "", "0"])
def test_bad_periods(period):
    with pytest.raises(SearchGuardError):
        seconds_in(period, "option")


def test_secrets_are_told_by_their_keys():
    secret = {"password": 1234, "client_secret": "x", "exchange_key": "x", "Authorization": "x", "url": "ldap://a:b@h"}
    public = {
        "roles_key": "r",
        "pemkey_filepath": "f",
        "bind.password": "#{var:p}",
        "max_tokens_per_user": 1,
        "u": "ldap://h:1",
    }
    assert masked({**secret, **public}) == {**dict.fromkeys(secret, MASK), **public}
    assert masked({"jwt_signing_key": {"kty": "EC", "d": "x"}}) == {"jwt_signing_key": {"kty": "EC", "d": MASK}}


def test_a_mask_is_never_written():
    current = {"domains": [{"type": "a", "password": "one"}, {"type": "b", "password": "two"}]}
    assert unmasked(masked(current), current) == current
    with pytest.raises(SearchGuardError, match=r"domains\[0\].password is masked"):
        unmasked({"domains": masked(current)["domains"][::-1]}, current)


def change(kind, name, before, after):
    return Change(Desired(kind, name), None if before is None else Stored(before), after)


def steps(*changes):
    by_kind = {kind: [one for one in changes if one.kind is kind] for kind in KINDS.values()}
    return [[one.name for one in step] for step in in_order(by_kind, list(KINDS.values()))]


def test_grants_come_first_and_each_type_is_one_step():
    changes = [change(TENANT, "-t", {}, None), change(MAPPING, "-m", {}, None), change(ROLE, "-r", {}, None)]
    assert steps(*changes, change(ROLE, "+r", None, {}), change(ACTION_GROUP, "+g", None, {})) == [
        ["+g"],
        ["+r", "-r"],
        ["-m"],
        ["-t"],
    ]


def test_a_removal_waits_for_what_still_uses_it():
    role = change(ROLE, "r", {"cluster_permissions": ["OLD"]}, {"cluster_permissions": ["NEW"]})
    assert steps(change(ACTION_GROUP, "OLD", {}, None), change(ACTION_GROUP, "NEW", None, {}), role) == [
        ["NEW"],
        ["r"],
        ["OLD"],
    ]


def test_token_search_pages_through_tokens_of_one_second(monkeypatch):
    monkeypatch.setattr(token_api, "PAGE_SIZE", 3)
    with serve("standin-flx4") as server:
        server.request("PUT", "/_searchguard/config", {"auth_token_service": {"content": {"enabled": True}}})
        request = {"requested": {"cluster_permissions": ["*"]}}
        made = [
            server.request("POST", token_api.TOKENS, request, login=server.login).json()["id"] for _unused in range(10)
        ]
        login = {"login_user": "admin", "login_password": "admin", "use_proxy": False}
        api = token_api.TokenApi(Cluster(Client(connection(url=[server.url], ca_path=str(server.pki.ca), **login))))
        assert sorted(token.id for token in api.find("admin")) == sorted(made)
