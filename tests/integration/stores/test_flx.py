import stat

import pytest

from tests.support.lab import quick_hash, warned
from tests.support.paths import ROOT
from tests.support.server import ADMIN_CERT

needs = pytest.mark.needs
pytestmark = needs("flx")
TEAM = ROOT / "tests/data/team"
AUTHC = "auth_domains:\n  - type: basic/internal_users_db\n"


def test_reserved_users_get_new_passwords_and_everything_else_survives(lab, proxy):
    lab.use_admin_certificate()
    bystander = {"hash": quick_hash("some-pw"), "hidden": True, "attributes": {"team": "${env.SG_UNSET:-none}"}}
    lab.witness.plant("internalusers", {"bystander": bystander})
    lab.plant_user("kibanaserver", "old-secret", ["kibana"], reserved=True)
    before = lab.witness.raw("internalusers")
    lab.converges("sg_internal_user", url=proxy.url, name="kibanaserver", password="new-secret")
    after = lab.witness.raw("internalusers")
    assert lab.witness.whoami(("kibanaserver", "new-secret"))
    assert after == {**before, "kibanaserver": {**before["kibanaserver"], "hash": after["kibanaserver"]["hash"]}}
    assert [list(write.body) for write in proxy.writes] == [["internalusers"]]


def test_flags_are_options(lab):
    assert warned(lab.changes("sg_role", name="r", reserved=True), "reserved and hidden")
    lab.converges("sg_role", login=ADMIN_CERT, name="r", reserved=True, hidden=True)
    assert lab.server.request("GET", "/_searchguard/api/roles/r").status_code == 404
    lab.converges("sg_role", login=ADMIN_CERT, name="r", hidden=False)
    assert lab.witness.entity("roles", "r")["reserved"]
    lab.refuses("sg_role", "static", login=ADMIN_CERT, name="SGS_ALL_ACCESS", description="mine")


def test_a_stale_etag_means_a_new_plan(lab, proxy):
    def interfere(request):
        if request.is_write and not proxy.writes:
            lab.witness.plant("rolesmapping", {"shared": {"users": ["theirs"]}})

    proxy.choose = interfere
    lab.changes("sg_role_mapping", login=ADMIN_CERT, url=proxy.url, name="shared", users=["ours"], members="add")
    assert lab.witness.entity("rolesmapping", "shared") == {"users": ["theirs", "ours"]}
    assert len(proxy.writes) == 2


@needs("released_flx")
def test_what_released_flx_wants(lab, either_login):
    lab.converges("sg_role_mapping", name="r", ips=["192.0.2.0/24"])
    lab.refuses("sg_role", "_sg", name="_sgx")
    lab.refuses("sg_role", "not valid JSON", name="r", index_permissions=[{"index_patterns": ["a"], "dls": "{nope"}])
    tenants = [{"tenant_patterns": ["sal*"], "allowed_actions": ["SGS_KIBANA_ALL_READ"]}]
    lab.refuses("sg_role", "Create the tenant first", name="r", tenant_permissions=tenants)
    lab.converges("sg_apply", roles=[{"name": "r", "tenant_permissions": tenants}], tenants=[{"name": "sales"}])


@needs("released_flx")
def test_fields_come_and_go_with_the_release(lab, either_login):
    def expect(accepted, words, module, **arguments):
        return lab.converges(module, **arguments) if accepted else lab.refuses(module, words, **arguments)

    flx3, flx4 = ("flx3" in lab.target.traits), ("flx4" in lab.target.traits)
    aliases = [{"alias_patterns": ["a"], "allowed_actions": ["SGS_READ"]}]
    streams = [{"data_stream_patterns": ["d"], "allowed_actions": ["SGS_READ"], "fls": ["x"]}]
    expect(flx3, "came with FLX 3", "sg_role", name="r", alias_permissions=aliases, data_stream_permissions=streams)
    exclusions = [{"index_patterns": ["hr"], "actions": ["*"]}]
    expect(not flx3, "gone from FLX 3", "sg_role", name="r", exclude_index_permissions=exclusions)
    expect(not flx4, "needs a type", "sg_action_group", name="G", allowed_actions=["a:a"])


@needs("flx3")
def test_a_server_that_hides_its_release_is_asked(lab, proxy):
    proxy.spoil("no_route", times=99, when=lambda request: request.path.startswith("/_nodes"))
    exclusions = [{"index_patterns": ["hr"], "actions": ["*"]}]
    lab.refuses("sg_role", "gone from FLX 3", url=proxy.url, name="r", exclude_index_permissions=exclusions)


def test_settings_files_are_applied_and_exported(lab, tmp_path):
    ldap = "  - {type: basic/ldap, enabled: false, ldap.idp: {hosts: [ldap://localhost], password: ld4p-s3cret}}\n"
    (tmp_path / "sg_authc.yml").write_text(AUTHC + ldap)
    (tmp_path / "sg_authz.yml").write_text("# all defaults\n")
    assert warned(lab.is_ok("sg_apply", src=str(tmp_path)), "admin certificate", "sg_authc.yml")
    lab.use_admin_certificate()
    result = lab.converges("sg_apply", src=str(tmp_path))
    assert (result["settings"], result["skipped_files"]) == ({"changed": ["authc"]}, [str(tmp_path / "sg_authz.yml")])
    assert "ld4p-s3cret" in str(lab.witness.raw("authc")) and "ld4p-s3cret" not in str(result)
    exported = tmp_path / "export/sg_authc.yml"
    assert "ld4p-s3cret" not in str(lab.changes("sg_export", dest=str(exported.parent)))
    assert "ld4p-s3cret" in exported.read_text() and stat.S_IMODE(exported.stat().st_mode) == 0o600
    lab.is_ok("sg_apply", src=str(exported.parent))
    (tmp_path / "sg_authc.yml").write_text(AUTHC + "typo: 1\n")
    lab.refuses("sg_apply", "sg_authc.yml", "typo", src=str(tmp_path), roles=[{"name": "first"}])


@needs("no_flx4", "released_flx")
def test_a_partial_document_never_overrides_a_classic_sg_config(lab):
    lab.witness.overwrite({"config": {"sg_config": {"dynamic": {"do_not_fail_on_forbidden": True, "authc": {}}}}})
    lab.refuses(
        "sg_settings", "whole document", login=ADMIN_CERT, document="frontend_multi_tenancy", settings={"index": "k"}
    )


def test_config_var(lab):
    def held():
        return lab.server.request("GET", "/_searchguard/config/vars/v").json().get("data")

    lab.refuses("sg_config_var", "admin certificate", name="v", value="one")
    lab.use_admin_certificate()
    lab.refuses("sg_config_var", "needs value", name="v")
    assert "s3cret" not in str(lab.converges("sg_config_var", name="v", value={"a": "s3cret"}, scope="authc"))
    lab.converges("sg_config_var", name="v", value="two")
    assert (held()["value"], held()["scope"]) == ("two", "authc")
    lab.converges("sg_config_var", name="v", value="three", encrypt=True, update_value="on_create")
    assert "value" not in held()
    assert warned(lab.changes("sg_config_var", name="v", value="three"), "cannot be compared")
    assert "encrypted" in held()
    lab.converges("sg_config_var", name="v", state="absent")
    assert held() is None


@needs("standin")
def test_the_community_edition_needs_the_admin_certificate(lab):
    with lab.beside(community=True) as free:
        free.login = free.plant_user("boss", "b0ss-s3cret", ["admin"])
        free.refuses("sg_role", "Community", "admin certificate", name="r")
        free.use_admin_certificate()
        assert warned(free.converges("sg_apply", src=str(TEAM)), "Community edition ignores dls", "'sales_emea'")
        free.changes("sg_cache_flush")
        assert "sales_emea" in free.witness.whoami(("ann", "anns-pw"))["sg_roles"]


@needs("standin")
def test_an_empty_cluster_is_initialised_from_a_folder(lab, tmp_path):
    (tmp_path / "sg_authc.yml").write_text(AUTHC)
    src = [str(TEAM / "sg_internal_users.yml"), str(tmp_path)]
    with lab.beside(initialised=False) as empty:
        empty.use_admin_certificate()
        assert "not initialised" in empty.task("sg_role", name="r", retries=0)["msg"]
        assert empty.task("sg_server_info")["health"] == "DOWN"
        assert warned(empty.changes("sg_apply", src=src[0], check=True), "no sg_authc.yml")
        assert empty.server.request("GET", "/_searchguard/health").status_code == 503
        empty.changes("sg_apply", src=str(tmp_path))
        empty.changes("sg_apply", src=src)
        assert empty.witness.whoami(("ann", "anns-pw"))
        empty.is_ok("sg_apply", src=src)


@needs("standin")
@pytest.mark.one_server
def test_check_mode_says_when_the_release_cannot_judge(lab):
    wishes = [("sg_role", {"name": "r"}), ("sg_settings", {"document": "authc", "settings": {"debug": True}})]
    with lab.beside("standin-flx14") as old:
        for module, wish in wishes:
            assert not warned(lab.changes(module, check=True, login=ADMIN_CERT, **wish), "cannot judge")
            assert warned(old.changes(module, check=True, login=ADMIN_CERT, **wish), "cannot judge", "FLX 1.6")
            assert not warned(old.changes(module, login=ADMIN_CERT, **wish), "cannot judge")
