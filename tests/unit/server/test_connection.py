import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._server.proxies import proxy_for
from tests.support.connections import connection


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
