"""The stand-in keeps the awkward behaviour that the integration tests rely on it for."""

import base64
import json
import time

import pytest

from tests.support.standin import DIALECTS, make_license, serve

API = "/_searchguard/api"
CONFIG = "/_searchguard/config"
TOKENS = "/_searchguard/authtoken"
FLX = [name for name, dialect in DIALECTS.items() if dialect.flx]


@pytest.fixture(params=DIALECTS)
def standin(request):
    with serve(request.param) as server:
        yield server


def status(server, *arguments, **options):
    return server.request(*arguments, **options).status_code


def login_status(server, login):
    return status(server, "GET", "/_searchguard/authinfo", login=login)


def stored(server, kind):
    return server.request("GET", CONFIG).json()[kind].get("content")


def enable_tokens(server, key):
    settings = {"enabled": True, "jwt_signing_key_hs512": key * 86}
    if DIALECTS[server.name].flx:
        assert status(server, "PUT", CONFIG, {"auth_token_service": {"content": settings}}) == 200
        return
    config = server.request("GET", f"{API}/sg_config").json()["sg_config"]
    config["dynamic"]["auth_token_provider"] = settings
    config["dynamic"]["authc"]["sg_issued_jwt_auth_domain"]["http_enabled"] = True
    assert status(server, "PUT", f"{API}/sg_config/sg_config", config) == 200


def test_only_flx_trims_a_password_in_a_bulk_patch(standin):
    patch = [{"op": "add", "path": "/ann", "value": {"password": "secret "}}]
    assert status(standin, "PATCH", f"{API}/internalusers", patch) == 200
    assert login_status(standin, ("ann", "secret" if standin.name in FLX else "secret ")) == 200


def test_an_allow_list_spares_only_the_admin_certificate(standin):
    standin.request("PUT", f"{API}/blocks/b", {"type": "net_mask", "verdict": "allow", "value": ["192.0.2.0/24"]})
    assert login_status(standin, standin.login) == 401
    assert status(standin, "DELETE", f"{API}/blocks/b") == 200
    assert login_status(standin, standin.login) == 200


def test_a_token_is_limited_and_dies_with_its_key(standin):
    enable_tokens(standin, "A")
    body = {"name": "svc-CI", "requested": {"cluster_permissions": ["SGS_CLUSTER_MONITOR"]}, "expires_after": "1d12h"}
    made = standin.request("POST", TOKENS, body, login=standin.login).json()
    assert made["expires_at"] - made["created_at"] == 36 * 3600 * 1000
    assert status(standin, "GET", "/_cluster/health", login=made["token"]) == 200
    assert status(standin, "GET", f"{API}/roles", login=made["token"]) == 403
    for field, count in (("token_name", 0), ("token_name.keyword", 1)):
        live = {"filter": [{"term": {field: "svc-CI"}}], "must_not": {"range": {"expires_at": {"lte": "now"}}}}
        search = {"query": {"bool": live}, "sort": [{"created_at": "desc"}]}
        answer = standin.request("POST", f"{TOKENS}/_search", search, login=standin.login).json()
        assert len(answer["hits"]["hits"]) == count
    enable_tokens(standin, "B")
    assert login_status(standin, made["token"]) == 401


def test_licence(standin):
    assert status(standin, "PUT", f"{API}/license", {"sg_license": make_license("x", expiry_date="2020-01-01")}) == 400
    assert standin.request("PUT", f"{API}/license", {"sg_license": make_license("mine")}).ok
    assert standin.request("GET", "/_searchguard/license", login=None).json()["sg_license"]["uid"] == "mine"


def test_a_planted_hidden_entity_is_neither_there_nor_free():
    with serve("standin-53") as server:
        text = base64.b64encode(json.dumps({"secret": {"hidden": True}}).encode()).decode()
        assert server.request("PUT", "/searchguard/_doc/tenants", {"tenants": text}).json()["_version"] == 2
        assert status(server, "GET", f"{API}/tenants/secret") == 404
        assert status(server, "PUT", f"{API}/tenants/secret", {}) == 403
        assert status(server, "PATCH", f"{API}/tenants", [{"op": "remove", "path": "/secret"}]) == 400


@pytest.mark.parametrize("name", ["standin-flx1", "standin-flx3", "standin-flx4"])
def test_a_broken_neighbour_stops_patches_before_flx_4(name):
    with serve(name) as server:
        role = {"tenant_permissions": [{"tenant_patterns": ["hr"], "allowed_actions": ["*"]}]}
        assert status(server, "PUT", f"{API}/tenants/hr", {}) == 201
        assert status(server, "PUT", f"{API}/roles/r", role) == 201
        tenants = stored(server, "tenants")
        del tenants["hr"]
        assert status(server, "PUT", CONFIG, {"tenants": {"content": tenants}}) == 200
        patch = [{"op": "add", "path": "/other", "value": {"description": "d"}}]
        assert status(server, "PATCH", f"{API}/roles", patch) == (200 if name == "standin-flx4" else 400)


@pytest.mark.parametrize("name", FLX)
def test_bootstrap_of_an_empty_community_cluster(name):
    with serve(name, community=True, initialised=False) as server:
        assert login_status(server, server.login) == 503
        assert status(server, "GET", CONFIG) == 500
        body = {kind: {"content": {}} for kind in ("roles", "rolesmapping", "actiongroups", "tenants")}
        body["internalusers"] = {"content": {"admin": {"password": "admin"}}}
        body["authc"] = {"content": {"auth_domains": [{"type": "basic/internal_users_db"}]}}
        assert status(server, "PUT", CONFIG, body) == 200
        assert login_status(server, server.login) == 200
        assert status(server, "PUT", f"{API}/tenants/t", {}) == 400
        assert status(server, "PUT", CONFIG, {"authc": {"content": {"typo": 1}, "etag": "1.99"}}) == 400
        assert status(server, "PUT", CONFIG, {"authc": {"content": {}, "etag": "1.99"}}) == 412


@pytest.mark.parametrize(
    ("name", "flagged", "unflagged", "copies", "taken_back"),
    [
        ("standin-flx14", 39, 0, 0, 200),
        ("standin-flx1", 4, 39, 43, 400),
        ("standin-flx4", 45, 3, 3, 200),
    ],
)
def test_a_write_stores_built_in_groups(name, flagged, unflagged, copies, taken_back):
    with serve(name) as server:
        listed = server.request("GET", f"{API}/actiongroups").json()
        flags = [group.get("static") for group in listed.values() if group.get("reserved")]
        assert (flags.count(True), flags.count(None)) == (flagged, unflagged)
        assert list(stored(server, "actiongroups")) == ["EXAMPLE_ACTION_GROUP"]
        assert status(server, "PUT", f"{API}/actiongroups/g", {"allowed_actions": ["a"], "type": "index"}) == 201
        groups = stored(server, "actiongroups")
        assert sum(key.startswith("SGS_") for key in groups) == copies
        assert status(server, "PUT", CONFIG, {"actiongroups": {"content": groups}}) == taken_back


@pytest.mark.parametrize("name", FLX)
def test_a_role_stored_under_a_built_in_name_wins_only_on_1_6(name):
    with serve(name) as server:
        assert status(server, "PUT", CONFIG, {"roles": {"content": {"SGS_ALL_ACCESS": {}}}}) == 200
        assert stored(server, "roles") == {"SGS_ALL_ACCESS": {}}
        assert status(server, "GET", "/_cluster/health", login=server.login) == (403 if name == "standin-flx1" else 200)


def test_flx_4_shows_a_leftover_exclusion_and_takes_no_new_one():
    roles = {"old": {"exclude_index_permissions": [{"index_patterns": ["pay"], "actions": ["*"]}]}}
    with serve("standin-flx4", documents={"roles": roles}) as server:
        assert status(server, "PUT", f"{API}/roles/other", {"description": "d"}) == 201
        assert server.request("GET", f"{API}/roles/old").json() == roles
        assert status(server, "PUT", f"{API}/roles/new", roles["old"]) == 400
        assert status(server, "PUT", CONFIG, {"roles": {"content": roles}}) == 400


def test_the_demo_is_reserved_only_on_classic(standin):
    patch = [{"op": "add", "path": "/description", "value": "d"}]
    for path in ("internalusers/kibanaserver", "rolesmapping/SGS_ALL_ACCESS"):
        assert status(standin, "PATCH", f"{API}/{path}", patch) == (200 if standin.name in FLX else 403)


def test_attributes_keep_their_types(standin):
    attributes = {"number": 7, "text": "7", "switch": True, "list": [1, "1"]}
    assert status(standin, "PUT", f"{API}/internalusers/ann", {"password": "pw", "attributes": attributes}) == 201
    shown = standin.request("GET", f"{API}/internalusers/ann").json()["ann"]["attributes"]
    assert json.dumps(shown) == json.dumps(attributes)


@pytest.mark.parametrize(("name", "checked"), [("standin-flx14", False), ("standin-flx1", True)])
def test_before_1_6_a_stale_etag_hides_errors_and_tenants_go_unchecked(name, checked):
    with serve(name) as server:
        broken = {"authc": {"content": {"typo": 1}, "etag": "1.99"}}
        assert status(server, "PUT", CONFIG, broken) == 400
        sound = {"tenants": {"content": {}, "etag": "1.99"}}
        assert status(server, "PUT", CONFIG, broken | sound) == (400 if checked else 412)
        role = {"tenant_permissions": [{"tenant_patterns": ["missing"], "allowed_actions": ["*"]}]}
        assert status(server, "PUT", f"{API}/roles/r", role) == (400 if checked else 201)


def test_an_empty_authc_is_stored_and_spares_only_the_admin_certificate():
    with serve("standin-flx4") as server:
        assert status(server, "PUT", CONFIG, {"authc": {"content": {}}}) == 200
        assert stored(server, "authc") is None
        assert login_status(server, server.login) == 503


def test_an_empty_classic_cluster_starts_once_every_type_is_written():
    with serve("standin-53", initialised=False) as server:
        answers = {"health": 503, "authinfo": 500, "license": 500, "api/roles": 500}
        assert {path: status(server, "GET", f"/_searchguard/{path}") for path in answers} == answers
        assert "53.10.0" in server.request("GET", "/_nodes/_local/plugins").text
        assert [status(server, "PUT", "/searchguard", {}) for _unused in range(2)] == [200, 400]
        for kind in ("config", "internalusers", "roles", "rolesmapping", "actiongroups", "tenants"):
            write = ("PUT", f"/searchguard/_doc/{kind}?op_type=create", {kind: base64.b64encode(b"{}").decode()})
            assert status(server, "GET", "/_searchguard/health") == 503
            assert [status(server, *write) for _unused in range(2)] == [201, 409]
        deadline = time.monotonic() + 10
        while status(server, "GET", "/_searchguard/health") != 200:
            assert time.monotonic() < deadline
            time.sleep(0.1)


@pytest.mark.parametrize(("name", "typo"), [("standin-flx1", 201), ("standin-flx4", 400)])
def test_flx_1_takes_an_unknown_key_in_an_index_permission(name, typo):
    with serve(name) as server:
        entry = {"index_patterns": ["a"], "allowed_actions": ["*"]}
        assert status(server, "PUT", f"{API}/roles/r", {"index_permissions": [entry | {"dsl": "{}"}]}) == typo
        assert status(server, "PUT", f"{API}/roles/r", {"index_permissions": [entry | {"dls": ""}]}) == 400


def test_flx_quotes_a_refused_value_and_fails_on_short_token_requests():
    with serve("standin-flx4") as server:
        answer = server.request("PUT", CONFIG, {"authc": {"content": {"pasword": "s3cret"}}}).json()
        assert answer["error"]["details"]["authc.pasword"][0]["value"] == "s3cret"
        enable_tokens(server, "A")
        for requested in ("*", {"roles": ["admin"]}):
            assert status(server, "POST", TOKENS, {"requested": requested}, login=server.login) == 500
