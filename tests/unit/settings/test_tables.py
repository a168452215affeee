"""The tables of settings: their verdicts, and what they hide."""

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.releases import FLX, V6, V7
from ansible_collections.sgops.searchguard.plugins.module_utils._base.secrets import MASK
from ansible_collections.sgops.searchguard.plugins.module_utils._settings.masking import masked, secrets_in
from ansible_collections.sgops.searchguard.plugins.module_utils._settings.tables import faults_of, table_of
from ansible_collections.sgops.searchguard.plugins.module_utils._settings.values import typed
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.from_files import snapshot_of_files

REFUSED, WARNED = True, False
SECRET = "d0-not-show-this"


def method(kind, backend="noop", order=0, challenge=False, **config):
    return {
        "order": order,
        "http_authenticator": {"type": kind, "challenge": challenge, "config": config},
        "authentication_backend": {"type": backend},
    }


BASIC = method("basic", "intern", order=5, challenge=True)
PROXY = method("proxy", user_header="x-user")


def xff(proxies, **more):
    return {"xff": {"enabled": True, "internalProxies": proxies, **more}}


def faults(document, content, release):
    content = typed(table_of(document, release[0]), content)
    return list(faults_of(document, content, release[0], snapshot_of_files(release)))


def classic_faults(dynamic, release=(V7, 38)):
    return faults("sg_config", {"dynamic": {**dynamic, "authc": {"staff": BASIC, **dynamic.get("authc", {})}}}, release)


@pytest.mark.parametrize(
    ("dynamic", "verdict", "words"),
    [
        ({"http": xff("*")}, REFUSED, "after the next restart"),
        ({"http": xff("10\\..*", proxiesHeader="x-by")}, REFUSED, "proxiesHeader is no key of this release"),
        ({"authc": {"staff": {**BASIC, "order": "first"}}}, REFUSED, "order must be a whole number"),
        ({"authc": {"staff": {**BASIC, "http_enabled": False}}}, REFUSED, "None of its login methods works"),
        ({"auth_failure_listeners": {"a": {"type": "address"}}}, REFUSED, "needs the type ip or username"),
        ({"auth_failure_listeners": {"a": {"type": "ip", "block_expiry_seconds": -1}}}, REFUSED, "between 0 and"),
        ({"authc": {"staff": {**BASIC, "order": 2**31}}}, REFUSED, "and 2147483647"),
        ({"authc": {"staff": {**BASIC, "order": "${env.ORDER:-first}"}}}, REFUSED, "order must be a whole number"),
        *(
            ({name: {"old": None}}, REFUSED, "nothing under it")
            for name in ("authc", "authz", "auth_failure_listeners")
        ),
        ({"authc": {"other": method("basic", "")}}, WARNED, "the server skips it"),
        ({"authc": {"staff": method("basic", "${env.BACKEND:-noop}")}}, WARNED, "any password"),
        ({"authc": {"staff": method("basic", "a.b.NoOpAuthenticationBackend")}}, WARNED, "any password"),
        (
            {"authc": {"tokens": method("jwt", signing_key="a long passphrase " * 4 + "ends")}},
            WARNED,
            "neither base64 nor",
        ),
        ({"authc": {"tokens": method("jwt", signing_key="not base64!")}}, WARNED, "neither base64 nor"),
        ({"authc": {"tokens": method("jwt", signing_key="-----BEGIN CERTIFICATE-----")}}, WARNED, "neither base64 nor"),
        *(
            ({"http": xff(proxies), "authc": {"front": PROXY}}, WARNED, "trusts no proxy")
            for proxies in ("", "10.0.0.0/8", "10.0.0.1, 10.0.0.2", "10.0.0.1| 10.0.0.2", r"10\\.0\\.0\\.1")
        ),
        ({"http": xff("10.0.0.1\n"), "authc": {"front": PROXY}}, WARNED, "a line break around it"),
        (
            {"http": {"anonymous_auth_enabled": True}, "authc": {"staff": {**BASIC, "http_enabled": False}}},
            WARNED,
            "everybody is anonymous",
        ),
        ({"http": xff("10.0.0.1", remoteIpHeader="")}, WARNED, "remoteIpHeader is blank"),
        ({"kibana": {"index": "${env.INDEX:-.kibana}"}}, WARNED, "keeps as text"),
        ({"authc": {"staff": method("basic")}}, WARNED, "any name logs in with any password"),
        ({"http": xff(".*"), "authc": {"front": PROXY}}, WARNED, "anybody may name a user"),
        ({"authc": {"front": PROXY}}, WARNED, "needs http.xff.enabled"),
        ({"authc": {"late": method("jwt", order=9, signing_key="a2V5" * 11)}}, WARNED, "'late' is never reached"),
        ({"authc": {"tokens": method("jwt", signing_key="c2VjcmV0")}}, WARNED, "less than 32 bytes"),
        ({"authc": {"tokens": method("jwt", signing_key="a2V5" * 11, jwt_header="")}}, WARNED, "a blank jwt_header"),
        ({"authc": {"tokens": method("jwt")}}, WARNED, "has no signing_key"),
        (
            {
                "authc": {
                    "tokens": method("jwt", order=5, signing_key="a2V5" * 11),
                    "staff": method("basic", "intern", 5),
                }
            },
            WARNED,
            "same order",
        ),
    ],
)
def test_sg_config(dynamic, verdict, words):
    (fault,) = classic_faults(dynamic)
    assert (fault.is_fatal, words in fault.text) == (verdict, True), fault


@pytest.mark.parametrize(
    ("lists", "words"),
    [({"skip_users": "admin,bob"}, "commas and all"), ({"enabled_only_for_ips": []}, "serves every address")],
)
def test_the_lists_of_whom_a_method_serves(lists, words):
    (fault,) = classic_faults({"authc": {"staff": {**BASIC, **lists}}}, (V7, 53))
    assert words in fault.text


def test_a_method_for_no_valid_address_is_no_way_in():
    for networks, is_fatal in ((["office.example"], True), (["office.example", "10.0.0.0/8"], False)):
        found = classic_faults({"authc": {"staff": {**BASIC, "enabled_only_for_ips": networks}}}, (V7, 53))
        assert found and any(fault.is_fatal for fault in found) == is_fatal


def test_a_blank_backend_is_not_the_default_one_and_a_null_is():
    assert classic_faults({"authc": {"staff": method("basic", None)}}) == []
    assert any(fault.is_fatal for fault in classic_faults({"authc": {"staff": method("basic", "")}}))


@pytest.mark.parametrize(
    "dynamic", [{"http": {"anonymous_auth_enabled": "${env.A:-false}"}}, {"http": xff("${env.P}")}]
)
def test_release_24_fills_in_no_placeholder(dynamic):
    assert classic_faults(dynamic) == []
    assert any(fault.is_fatal for fault in classic_faults(dynamic, (V6, 24)))


@pytest.mark.parametrize(
    "slip",
    [
        {"max_validity": "30 days"},
        {"jwt_signing_key_hs512": "c2hvcnQ"},
        {"jwt_signing_key_hs512": None},
        {"jwt_encryption_key_a256kw": "c2hvcnQ"},
        {"freeze_privileges": "sometimes"},
    ],
)
def test_a_token_service_that_would_not_start(slip):
    service = {"enabled": True, "jwt_signing_key_hs512": "a+/" * 29, "max_validity": "1y"}
    assert classic_faults({"auth_token_provider": service}, (V7, 53)) == []
    assert classic_faults({"auth_token_provider": service | slip | {"enabled": False}}, (V7, 53)) == []
    (fault,) = classic_faults({"auth_token_provider": service | slip}, (V7, 53))
    assert fault.is_fatal and next(iter(slip)) in fault.text


def test_each_generation_has_its_own_keys():
    dynamic = {"http": xff("10\\..*", proxiesHeader="x-by"), "authc": {"front": PROXY}}
    assert classic_faults(dynamic, (V6, 24)) == []
    (fault,) = classic_faults({"kibana": {"idnex": "k"}}, (V6, 24))
    assert not fault.is_fatal and "Did you mean 'index'" in fault.text


def test_text_for_a_flag_or_a_number_and_placeholders_pass():
    staff = {**BASIC, "order": "5", "http_enabled": "True", "transport_enabled": "${env.TRANSPORT}"}
    assert classic_faults({"authc": {"staff": staff}, "http": xff("${env.PROXIES}")}) == []


@pytest.mark.parametrize(
    ("content", "verdict", "words"),
    [
        ({"auth_domains": [{"type": "basic/ldap", "skip.users": ["*"]}]}, WARNED, "skips every user"),
        ({"auth_domains": [{"type": "basic/ldap"}], "network.trusted_proxies": [""]}, WARNED, "a blank entry"),
        ({"auth_domains": [{"type": "basic/ldap", "accept": {"ips": []}}]}, WARNED, "accept.ips is empty"),
        *(
            ({"auth_domains": [{"type": "basic/ldap", key: value}]}, WARNED, words)
            for key, value, words in (
                ("accept.ips", "", "keeps nobody out"),
                ("accept.originating_ips", None, "keeps nobody out"),
                ("skip.users", "admin, bob", "commas and all"),
                ("skip.users", "['admin', 'bob']", "has become text"),
                ("skip.users", ["#{var:names}"], "has a variable"),
                ("user_mapping.user_name.from", "credentials.username", "finds nothing"),
            )
        ),
        ({"auth_domains": [{"type": "jwt", "jwt.signing.jwks.keys": []}]}, WARNED, "no keys in its jwks"),
        ({"auth_domains": [{"type": "basic/ldap", "enabled": None}]}, WARNED, "turns the method on"),
        *(
            ({"auth_domains": [{"type": "basic/ldap", "skip.users": [member]}]}, WARNED, words)
            for member, words in (("^admin.*$", "between slashes"), ("a|b", "bars and all"), ("-ann", "'*' first"))
        ),
        ({"auth_domains": [{"type": "jwt", "jwt.signing.jwks": {"kty": "oct", "k": "a"}}]}, WARNED, "has no keys in"),
        ({"auth_domains": [{"type": "anonymous"}]}, WARNED, "everybody is anonymous"),
        ({"auth_domains": [{"type": "basic/ldap"}], "network.accept.ips": []}, WARNED, "shuts out everybody"),
        (
            {"auth_domains": [{"type": "jwt", "jwt": {"signing.jwks": "#{var:keys}", "required_audience": None}}]},
            WARNED,
            "a blank jwt.required_audience",
        ),
        *(
            ({"auth_domains": [{"type": "basic/ldap"}], "network": network}, WARNED, words)
            for network, words in (
                ({"trusted_proxies": ["10.0.0.1"], "trusted_proxies_regex": "10.0.0.2"}, "does nothing beside"),
                ({"trusted_proxies_regex": "10.0.0.0/8"}, "misses its proxies"),
                ({"trusted_proxies_regex": "10.0.0.1\n"}, "a line break around it"),
                ({"http": {"remote_ip_header": "${env.HEADER:-x}"}}, "Write #{env:NAME}"),
            )
        ),
        ({"auth_domains": [{"type": "basic"}]}, WARNED, "any name logs in with any password"),
        ({"auth_domains": [{"type": "basic/internal_users_db"}], "user_cash.enabled": False}, REFUSED, "'user_cache'"),
    ],
)
def test_authc(content, verdict, words):
    (fault,) = faults("authc", content, (FLX, 4))
    assert (fault.is_fatal, words in fault.text) == (verdict, True), fault


KEY = {"kty": "oct", "k": SECRET}


@pytest.mark.parametrize(
    "part",
    [
        {"jwt": {"signing": {"jwks": {"keys": [KEY]}}}},
        {"jwt.signing.jwks.keys": [KEY]},
        {"jwt.signing": {"jwks.keys": [KEY]}},
        {"jwt.signing.jwks": f'{{"keys": [{{"k": "{SECRET}"}}]}}'},
        {"ldap.idp.password": SECRET},
        {"ldap.idp.pasword": SECRET},
        {"ldap.idp.hosts": [f"ldaps://reader:{SECRET}@ldap"]},
        {"jwt.signing.jwks_endpoint.url": f"https://idp.example.org/keys?client_secret={SECRET}"},
        {"plugin": {"word": [SECRET]}},
    ],
)
def test_a_secret_is_hidden_however_it_is_spelt(part):
    table, content = table_of("authc", FLX), {"auth_domains": [{"type": "jwt", **part}]}
    shown = masked(table, content)
    assert shown["auth_domains"][0]["type"] == "jwt" and SECRET not in str(shown) and MASK in str(shown)
    assert any(SECRET in text for text in secrets_in(table, content))


def test_no_message_quotes_a_value():
    config = {f"password:{SECRET}": None, "connect_timeout": SECRET}
    ldap = {**BASIC, "order": SECRET, "authentication_backend": {"type": "ldap", "config": config}}
    found = classic_faults({"authc": {"staff": ldap}})
    assert found and SECRET not in str(found)
