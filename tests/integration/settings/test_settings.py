"""sg_settings and the other modules that concern the server as a whole."""

import base64
import json

import pytest
import yaml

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
def test_an_sg_config_that_stops_every_login_is_refused_or_taken_back(lab, proxy, fault):
    def with_type(name):
        return {"authc": {"basic_internal_auth_domain": {"http_authenticator": {"type": name}}}}

    lab.use_admin_certificate()
    before = dynamic(lab)
    assert warned(lab.refuses("sg_settings", "None of its login methods works", settings=with_type("basik")), "'basik'")
    proxy.spoil(fault, times=1 if fault else 0)
    result = lab.task("sg_settings", url=proxy.url, settings=with_type("org.example.Missing"))
    assert result["failed"] and "was taken back" in result["msg"]
    assert dynamic(lab) == before and lab.witness.whoami(lab.server.login)
    lab.changes("sg_settings", settings=with_type("basik"), allow_lockout=True)
    assert lab.witness.whoami(lab.server.login) is None


@needs("v7", "real")
def test_an_undo_leaves_a_later_write_alone(lab, proxy, either_login):
    """The proxy spoils the setting, as a fault would that the table does not know."""
    theirs = lab.witness.raw("config")
    theirs["sg_config"]["dynamic"]["do_not_fail_on_forbidden_empty"] = True

    def spoil(request, text):
        if "Failed node" in text:
            lab.witness.overwrite({"config": theirs})
        return text

    def with_a_star(request):
        if request.is_write and not proxy.writes and "config" in request.body:
            content = base64.b64decode(request.body["config"]).replace(b"PROXIES", b"*")
            request.body["config"] = base64.b64encode(content).decode()
        elif request.is_write and not proxy.writes:
            request.body["dynamic"]["http"]["xff"]["internalProxies"] = "*"

    proxy.choose, proxy.rewrite = with_a_star, spoil
    lab.task(
        "sg_settings",
        url=proxy.url,
        retries=0,
        settings={"http": {"xff": {"enabled": True, "internalProxies": "PROXIES"}}},
    )
    assert dynamic(lab)["do_not_fail_on_forbidden_empty"] is True


@needs("launched", "v7")
def test_an_undo_through_the_api_leaves_a_later_write_alone(lab, proxy):
    """With another config_index, the admin certificate has only the API."""
    theirs = lab.witness.raw("config")
    theirs["sg_config"]["dynamic"]["do_not_fail_on_forbidden_empty"] = True

    def no_login_works(request):
        if not (len(proxy.writes) == 1 and request.path.startswith("/_searchguard/health")):
            return None
        lab.witness.overwrite({"config": theirs})
        return "starting"

    proxy.choose = no_login_works
    lab.use_admin_certificate()
    result = lab.task("sg_settings", url=proxy.url, config_index="other", settings={"filtered_alias_mode": "nowarn"})
    assert dynamic(lab)["do_not_fail_on_forbidden_empty"] is True
    assert "Somebody else has replaced it" in result["msg"]


@needs("flx")
def test_a_secret_is_masked_however_its_key_is_spelt(lab):
    lab.use_admin_certificate()
    key = {"kty": "oct", "alg": "HS256", "k": "c2hhcmVkLWtleS1zaGFyZWQta2V5LXNoYXJlZC1rZXkh"}
    domains = [
        {"type": "basic/internal_users_db", "plugin.word": "unkn0wn-word"},
        {"type": "jwt", "jwt.signing.jwks.keys": [key]},
    ]
    result = lab.converges("sg_settings", document="authc", settings={"auth_domains": domains})
    assert warned(result, "auth_domains[0].plugin is not a known key") and "HS256" in result["diff"]["after"]
    for shown in (result, lab.is_ok("sg_settings_info", document="authc")):
        assert key["k"] not in str(shown) and "unkn0wn-word" not in str(shown)


@needs("released_flx")
def test_flx_gets_one_verdict_and_the_warnings_are_true(lab, tmp_path):
    lab.use_admin_certificate()
    file = tmp_path / "sg_authc.yml"
    file.write_text("auth_domains: [{type: basic/internal_users_db}]\nuser_cash.enabled: false\n")
    lab.fails("sg_validate", "Did you mean 'user_cache'", src=str(file))
    lab.refuses("sg_apply", "Did you mean 'user_cache'", src=str(file))
    file.write_text("auth_domains: [{type: basic}]\n")
    assert warned(lab.converges("sg_apply", src=str(file)), "any name logs in with any password")
    assert "standin" in lab.target.traits or lab.witness.whoami(("admin", "wrong"))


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


@needs("classic", "real")
def test_a_bare_name_among_the_login_methods_is_refused_and_written_over(lab, tmp_path):
    lab.use_admin_certificate()
    lab.changes("sg_export", dest=str(tmp_path), types=["sg_config"])
    file, root = tmp_path / "sg_config.yml", "searchguard" if lab.is_version6 else "sg_config"
    good, broken = file.read_text(), lab.witness.raw("config")
    broken[root]["dynamic"]["authc"]["old"] = None
    file.write_text(yaml.safe_dump(broken))
    lab.refuses("sg_apply", "authc.old has nothing under it", src=str(file), include_config=True)
    stored = {"config": base64.b64encode(json.dumps(broken).encode()).decode()}
    assert lab.server.request("PUT", lab.witness.path("config"), stored, login=ADMIN_CERT).ok
    file.write_text(good)
    lab.converges("sg_apply", src=str(file), include_config=True)
    assert "old" not in lab.witness.raw("config")[root]["dynamic"]["authc"] and lab.witness.whoami(lab.server.login)


@needs("classic")
def test_a_merge_that_misses_its_login_method_is_named(lab):
    def with_key(key):
        return {"http_authenticator": {"type": "jwt", "challenge": False, "config": {"signing_key": key}}}

    lab.use_admin_certificate()
    live = {"order": 1, "authentication_backend": {"type": "noop"}, **with_key("a2V5" * 11)}
    assert "warnings" not in lab.changes("sg_settings", settings={"authc": {"jwt": live}})
    for name in ("JWT", "jwt_domain"):
        assert warned(lab.is_ok("sg_settings", settings={"authc": {name: None}}), "not there to remove", "jwt")
    for misplaced in ({"jwt": None}, {"http": {"jwt": None}}, {"authz": {"jwt": None}}, {"xff": None}):
        assert warned(lab.is_ok("sg_settings", settings=misplaced), "is not there to remove")
    without_a_space = {"authc": {"jwt": {"http_authenticator": {"config": {"signing_key:bmV3": None}}}}}
    (warning,) = lab.is_ok("sg_settings", settings=without_a_space)["warnings"]
    assert "signing_key is not there" in warning and "bmV3" not in warning
    if not lab.is_version6:
        assert warned(lab.is_ok("sg_settings", settings={"authc.jwt": None}), "one key inside the other")
    misnamed = {"authc": {"jwt_auth": {"http_enabled": False}}}
    for result in (lab.changes("sg_settings", settings=misnamed), lab.is_ok("sg_settings", settings=misnamed)):
        assert warned(result, "authc.jwt_auth has no type", "Still on:", "jwt")
    lab.changes(
        "sg_settings", settings={"authc": {"jwt": {"http_enabled": False}}, "http": {"xff": {"internalProxies": "a"}}}
    )
    nulls = {"authc": {"jwt": {"http_enabled": None}}, "http": {"xff": {"internalProxies": None}}}
    result = lab.changes("sg_settings", settings=nulls)
    assert warned(result, "http_enabled is null", "method is on") and warned(result, "internalProxies is null")
    result = lab.changes("sg_settings", settings={"authz": {"jwt": {"http_enabled": False}}})
    assert warned(result, "authz.jwt has no type")
    result = lab.changes("sg_settings", settings={"authc": {"jwt_auth_domain": with_key("bmV3" * 11)}})
    assert warned(result, "jwt_auth_domain is off, and 'jwt' of the same type stays")
    if lab.is_version6:
        lab.changes("sg_settings", settings={"authc": {"jwt_auth_domain": {"enabled": False}}})
        result = lab.changes("sg_settings", settings={"authc": {"jwt_auth_domain": {"http_enabled": True}}})
        assert warned(result, "jwt_auth_domain stays off")
    for meant in ({"jwt": {"http_enabled": False}}, {"jwt_auth": None}, {"jwt": None}):
        assert "warnings" not in lab.changes("sg_settings", settings={"authc": meant})


@needs("released_flx")
def test_a_file_with_a_mask_never_replaces_the_secret(lab, tmp_path):
    lab.use_admin_certificate()
    jwt = {"type": "jwt", "jwt": {"signing": {"jwks": {"keys": [{"kty": "oct", "k": "a2V5" * 11}]}}}}
    authc = {"auth_domains": [{"type": "basic/internal_users_db"}, jwt]}
    lab.changes("sg_settings", document="authc", settings=authc, replace=True)
    file = tmp_path / "sg_authc.yml"
    file.write_text(yaml.safe_dump(lab.is_ok("sg_settings_info", document="authc")["settings"]))
    lab.is_ok("sg_apply", src=str(file))
    lab.changes("sg_settings", document="authc", settings={"auth_domains": authc["auth_domains"][:1]})
    lab.refuses("sg_apply", "is masked", src=str(file))


@needs("flx")
def test_a_merge_that_drops_a_login_method_is_named(lab):
    lab.use_admin_certificate()
    basic, anonymous = {"type": "basic/internal_users_db"}, {"type": "anonymous"}
    lab.witness.overwrite({"authc": {"auth_domains": [basic]}})
    result = lab.changes("sg_settings", document="authc", settings={"auth_domains": [anonymous]})
    assert warned(result, "nobody logs in by", "basic/internal_users_db")
    assert "warnings" not in lab.changes("sg_settings", document="authc", settings={"auth_domains": [basic, anonymous]})
    turned_off = {"auth_domains": [basic, {**anonymous, "enabled": False}]}
    assert "warnings" not in lab.changes("sg_settings", document="authc", settings=turned_off)


@needs("released_flx")
def test_a_blank_variable_and_a_blank_list_of_addresses(lab):
    lab.use_admin_certificate()
    for blank in ("", []):
        assert warned(lab.changes("sg_config_var", name="keys", value=blank), "gets a blank value")
    assert warned(lab.changes("sg_config_var", name="keys", value="text\n"), "a line break around it")
    assert warned(lab.is_ok("sg_config_var", name="keys", value=None), "value is null")
    lab.changes("sg_config_var", name="keys", value={"keys": [{"kty": "oct", "k": "a2V5" * 11}]})
    domains = [{"type": "basic/internal_users_db"}, {"type": "jwt", "jwt.signing.jwks": "#{var:keys}"}]
    lab.changes("sg_settings", document="authc", settings={"auth_domains": domains})
    assert warned(lab.changes("sg_config_var", name="keys", value={"keys": []}), "no keys in its jwks")
    nowhere = {"auth_domains": [{"type": "basic/internal_users_db", "accept": {"ips": []}}]}
    assert warned(lab.changes("sg_settings", document="authc", settings=nowhere), "accept.ips is empty")
    assert "standin" in lab.target.traits or lab.witness.whoami(lab.server.login) is None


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
    certificates = info["certificates"]
    assert certificates["node"]["subject"].startswith("CN=") and certificates["node"]["expires_at"] > "2020"
    assert (certificates["client"] or {}).get("subject") == ("CN=admin" if lab.login == ADMIN_CERT else None)


def test_an_account_without_api_access(lab):
    lab.login = lab.plant_user("plain", "pl4in-pw")
    assert lab.is_ok("sg_server_info")["api_access"] is False
    lab.refuses("sg_role", "searchguard.restapi.roles_enabled", name="r")
