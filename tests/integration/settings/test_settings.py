"""sg_settings and the other modules that concern the server as a whole."""

import re

import pytest

from tests.support.lab import warned
from tests.support.server import ADMIN_CERT
from tests.support.standin import make_license
from tests.support.targets import FLX

needs = pytest.mark.needs


def dynamic(lab):
    return lab.server.request("GET", "/_searchguard/api/sgconfig").json()["sg_config"]["dynamic"]


@needs("v7")
def test_sg_config_is_merged_and_never_patched(lab, proxy):
    before = dynamic(lab)
    result = lab.converges("sg_settings", url=proxy.url, settings={"dynamic": {"do_not_fail_on_forbidden": True}})
    assert dynamic(lab) == {**before, "do_not_fail_on_forbidden": True}
    assert result["diff"]["after"] == "dynamic:\n  do_not_fail_on_forbidden: true\n"
    assert {request.method for request in proxy.requests} == {"GET", "PUT"}
    lab.converges("sg_settings", settings={"do_not_fail_on_forbidden": None})
    assert dynamic(lab) == before


@needs("v7")
def test_sg_config_is_replaced_and_its_secrets_stay_hidden(lab):
    basic = {"http_authenticator": {"type": "basic"}, "authentication_backend": {"type": "intern"}}
    ldap = {
        "http_enabled": False,
        "transport_enabled": False,
        "order": 1,
        "authentication_backend": {"type": "ldap", "config": {"password": "ld4p-s3cret"}},
    }
    settings = {
        "authc": {"basic": basic, "ldap": ldap},
        "auth_failure_listeners": {"ip": {"type": "ip", "allowed_tries": 999}},
    }
    assert "ld4p-s3cret" not in str(lab.converges("sg_settings", settings=settings, replace=True))
    assert set(dynamic(lab)["authc"]) == {"basic", "ldap"}
    info = lab.is_ok("sg_settings_info")
    assert info["settings"]["dynamic"]["authc"]["ldap"]["authentication_backend"]["config"] == {"password": "********"}
    lab.is_ok("sg_settings", settings=info["settings"], replace=True)
    rotated = {"authc": {"ldap": {"authentication_backend": {"config": {"password": "n3w-s3cret"}}}}}
    result = lab.changes("sg_settings", settings=rotated)
    assert "(changed)" in result["diff"]["after"] and "s3cret" not in str(result)


@needs("v7", "real")
@pytest.mark.parametrize("fault", [None, "drop_after"])
def test_an_sg_config_that_stops_every_login_is_taken_back(lab, proxy, fault):
    lab.use_admin_certificate()
    before = dynamic(lab)
    broken = {"authc": {"basic_internal_auth_domain": {"http_authenticator": {"type": "basik"}}}}
    assert warned(lab.changes("sg_settings", check=True, settings=broken), "misspelt", "'basik'")
    proxy.spoil(fault, times=2 if fault else 0)
    result = lab.task("sg_settings", url=proxy.url, settings=broken)
    assert result["failed"] and not result["changed"] and re.search("was taken back.*'basik'", result["msg"])
    assert [write.fault for write in proxy.writes] == [fault, fault]
    assert dynamic(lab) == before and lab.witness.whoami(lab.server.login)


@needs("v7")
def test_the_node_setting_for_writing_is_explained(lab, proxy):
    proxy.spoil("no_route", times=99, when=lambda request: request.method == "PUT")
    lab.refuses(
        "sg_settings", "allow_sgconfig_modification", url=proxy.url, settings={"do_not_fail_on_forbidden": True}
    )


@needs("v6")
def test_version_6_is_read_only_without_the_admin_certificate(lab):
    settings = lab.is_ok("sg_settings_info")["settings"]
    assert "basic_internal_auth_domain" in settings["dynamic"]["authc"]
    lab.is_ok("sg_settings", settings={"http": {"anonymous_auth_enabled": False}})
    lab.refuses("sg_settings", "read-only", settings={"http": {"anonymous_auth_enabled": True}})


@needs("flx")
def test_an_flx_document_is_merged_or_replaced(lab):
    lab.refuses("sg_settings", "admin certificate", document="authc", settings={"debug": True})
    lab.use_admin_certificate()
    lab.fails("sg_settings", "Set document", settings={"debug": True})
    lab.converges("sg_settings", document="authc", settings={"debug": True, "user_cache.enabled": False})
    lab.is_ok("sg_settings", document="authc", settings={"user_cache": {"enabled": False}})
    assert lab.is_ok("sg_settings_info", document="authc")["settings"]["debug"] is True
    assert lab.witness.whoami(lab.server.login)
    lab.refuses("sg_settings", "typo", document="authc", settings={"typo": 1})
    basic = {"auth_domains": [{"type": "basic/internal_users_db"}]}
    lab.converges("sg_settings", document="authc", settings=basic, replace=True)
    assert lab.witness.raw("authc") == basic


@needs("flx")
def test_a_merge_never_leaves_a_document_empty(lab):
    lab.use_admin_certificate()
    lab.witness.overwrite({"authc": {"auth_domains": [{"type": "basic/internal_users_db"}]}})
    lab.refuses("sg_settings", "leave authc empty", document="authc", settings={"auth_domains": None})
    lab.fails("sg_settings", "leave authc empty", document="authc", settings={"auth_domains": None}, replace=True)


@needs("classic")
def test_what_only_flx_has_says_so(lab):
    lab.fails("sg_config_var", "needs Search Guard FLX", name="v", value="some-value")
    lab.fails("sg_settings_info", "came with FLX", document="authc")


@needs("standin")
def test_a_licence_is_installed_once(lab, either_login):
    for uid in ("11111111-1111-1111-1111-111111111111", "22222222-2222-2222-2222-222222222222"):
        key = make_license(uid)
        lab.changes("sg_license", check=True, key=key)
        assert lab.changes("sg_license", key=f"{key[:50]}\n{key[50:]}\n")["license"]["uid"] == uid
        assert lab.server.request("GET", "/_searchguard/license").json()["sg_license"]["uid"] == uid
        lab.is_ok("sg_license", key=key)


def test_a_rejected_licence_gets_the_servers_reason(lab):
    lab.fails("sg_license", "signature", login=ADMIN_CERT, key="bm9wZQ==")
    lab.fails("sg_license", "not a licence key", check=True, key="bm9wZQ==")


def test_cache_flush(lab, proxy):
    lab.changes("sg_cache_flush", url=proxy.url, check=True)
    assert proxy.writes == []
    lab.changes("sg_cache_flush", url=proxy.url)
    assert [(write.method, write.path) for write in proxy.writes] == [("DELETE", "/_searchguard/api/cache")]


def test_server_info(lab, either_login):
    info = lab.is_ok("sg_server_info")
    traits = lab.target.traits
    assert info["generation"] == ("flx" if lab.target.generation == FLX else str(lab.target.generation))
    assert info["cluster_name"] == lab.witness.cluster_name()
    assert (info["health"], info["api_access"], info["license"]["type"]) == ("UP", True, "TRIAL")
    assert info["caller"]["admin_certificate"] == (lab.login == ADMIN_CERT)
    assert (info["features"]["blocks"], info["features"]["auth_tokens"]) == (
        "blocks" in traits,
        "token_routes" in traits,
    )
    assert info["version"]


def test_an_account_without_api_access(lab):
    lab.login = lab.plant_user("plain", "pl4in-pw")
    assert lab.is_ok("sg_server_info")["api_access"] is False
    lab.refuses("sg_role", "searchguard.restapi.roles_enabled", name="r")
