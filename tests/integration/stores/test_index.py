"""What only Search Guard's own index can do on versions 6 and 7."""

import base64
import json
import re
import zlib

import pytest

from tests.support.lab import OPERATOR, quick_hash, warned
from tests.support.targets import WEAK_PASSWORD

needs = pytest.mark.needs
pytestmark = needs("classic", "real")
LEAVE = {"allow_reserved": True}
NO_SUCH_CLASS = {"authc": {"basic_internal_auth_domain": {"http_authenticator": {"type": "org.example.Missing"}}}}


@pytest.fixture(autouse=True)
def certificate(lab):
    lab.use_admin_certificate()


def is_flush(request):
    return request.path.endswith("/api/cache")


def fields_of(lab, name):
    return list(lab.server.request("GET", lab.witness.path(name)).json()["_source"])


def test_the_demos_reserved_users_get_new_passwords_and_nothing_else_changes(lab):
    lab.witness.plant("internalusers", {"svc": {"hash": "${env.SG_UNSET:-none}", "hidden": True}})
    before = lab.witness.raw("internalusers")
    wish = {"name": "kibanaserver", "password": "n3w-secret"}
    lab.refuses("sg_internal_user", "allow_reserved", "update_password: on_create", **wish)
    lab.fails("sg_internal_user", "admin certificate", login=OPERATOR, **wish, **LEAVE)
    lab.converges("sg_internal_user", **wish, **LEAVE)
    assert lab.witness.whoami(("kibanaserver", "n3w-secret")) and not lab.witness.whoami(("kibanaserver",) * 2)
    assert lab.witness.entity("internalusers", "kibanaserver")["reserved"]
    after = lab.witness.raw("internalusers")
    assert {**after, "kibanaserver": None} == {**before, "kibanaserver": None}
    assert fields_of(lab, "internalusers") == ["internalusers"]


def test_flags_are_set_and_cleared(lab):
    ann = lab.plant_user("ann", "anns-pw")
    lab.changes("sg_role", name="r", cluster_permissions=["a:a"])
    lab.converges("sg_role_mapping", name="r", users=["ann"], hidden=True, reserved=True, **LEAVE)
    assert lab.server.request("GET", "/_searchguard/api/rolesmapping/r").status_code == 404
    assert "r" in lab.witness.whoami(ann)["sg_roles"]
    lab.converges("sg_role_mapping", name="r", hidden=False, **LEAVE)
    assert lab.witness.entity("rolesmapping", "r") == {"users": ["ann"], "reserved": True}
    lab.converges("sg_role_mapping", name="r", state="absent", **LEAVE)
    assert "r" not in lab.witness.whoami(ann)["sg_roles"]


def test_what_the_api_can_write_goes_through_it(lab, proxy):
    lab.converges("sg_role", url=proxy.url, name="r", cluster_permissions=["a:a"], **LEAVE)
    lab.converges("sg_role", url=proxy.url, name="r", cluster_permissions=["b:b"], **LEAVE)
    assert [write.path for write in proxy.writes] == ["/_searchguard/api/roles/r"] * 2


@needs("launched")
def test_the_server_judges_what_is_bound_for_the_index(lab):
    lab.refuses("sg_internal_user", "'admin'", "Choose a stronger one", name="admin", password=WEAK_PASSWORD, **LEAVE)
    entry = {"index_patterns": ["a"], "allowed_actions": ["a:a"], "masked_fields": ["card::NO-SUCH-DIGEST"]}
    lab.refuses("sg_role", "'r'", "NO-SUCH-DIGEST", name="r", reserved=True, index_permissions=[entry], **LEAVE)


def test_another_index_name_is_an_error_and_no_second_configuration(lab):
    lab.refuses("sg_role", "config_index", name="r", reserved=True, config_index="other", **LEAVE)
    lab.changes("sg_role_mapping", name="r", users=["ann"], members="add", config_index="other")
    assert lab.server.request("GET", "/other").status_code == 404


@pytest.mark.parametrize("before", [None, {"hosts": ["h"]}], ids=["absent", "empty_list"])
def test_members_that_another_machine_adds_in_between_are_kept(lab, proxy, before):
    def interfere(request):
        if request.is_write and not proxy.writes:
            lab.witness.plant("rolesmapping", {"shared": {"users": ["theirs"]}})

    if before:
        lab.witness.plant("rolesmapping", {"shared": before})
    proxy.choose = interfere
    lab.changes("sg_role_mapping", url=proxy.url, name="shared", users=["ours"], members="add")
    assert lab.witness.entity("rolesmapping", "shared") == {"users": ["theirs", "ours"]}


@pytest.mark.parametrize("fault", ["drop_before", "drop_after", "error_before", "error_after", "cut_off"])
@pytest.mark.parametrize("step", [0, 1, 2], ids=["write", "reload", "unmark"])
@pytest.mark.one_server
def test_a_fault_at_any_step_ends_with_the_change_in_effect(lab, proxy, step, fault):
    hashed = quick_hash("n3w-secret")
    proxy.spoil(fault, when=lambda request: request.is_write and len(proxy.writes) == step)
    result = lab.changes("sg_internal_user", url=proxy.url, name="admin", password_hash=hashed, **LEAVE)
    assert any(request.fault for request in proxy.requests) and "(changed)" in result["diff"]["after"]
    assert lab.witness.whoami(("admin", "n3w-secret"))
    lab.is_ok("sg_internal_user", name="admin", password_hash=hashed, **LEAVE)


def test_a_reload_that_was_cut_off_is_finished_by_the_next_run(lab, proxy):
    wish = {"internal_users": [{"name": "admin", "password_hash": quick_hash("n3w-secret"), "reserved": True}], **LEAVE}
    proxy.spoil("drop_before", times=99, when=is_flush)
    result = lab.task("sg_apply", url=proxy.url, retries=0, **wish)
    assert result["failed"] and result["changed"] and not lab.witness.whoami(("admin", "n3w-secret"))
    lab.changes("sg_apply", check=True, **wish)
    assert not lab.witness.whoami(("admin", "n3w-secret"))
    assert lab.changes("sg_apply", **wish)["summary"] == ["put an earlier write of the internal users into effect"]
    assert lab.witness.whoami(("admin", "n3w-secret"))
    lab.is_ok("sg_apply", **wish)


@needs("v7")
@pytest.mark.one_server
@pytest.mark.parametrize("is_cut_off", [False, True], ids=["at_once", "by_the_next_run"])
def test_a_document_that_the_server_cannot_load_is_taken_back_or_replaced(lab, proxy, is_cut_off):
    def damage(request):
        if request.is_write and not proxy.writes:
            content = {**json.loads(base64.b64decode(request.body["roles"])), "r": {"from_the_future": 1}}
            request.body["roles"] = base64.b64encode(json.dumps(content).encode()).decode()
        return "busy" if is_cut_off and is_flush(request) else None

    before = lab.witness.raw("roles")
    proxy.choose = damage
    result = lab.task("sg_role", url=proxy.url, retries=0, name="r", reserved=True, **LEAVE)
    if is_cut_off:
        assert result["failed"] and lab.witness.raw("roles") != before
        assert warned(lab.changes("sg_apply", retries=0, roles=[{"name": "r"}]), "cannot read a part")
        assert lab.witness.entity("roles", "r") == {}
    else:
        assert not result["changed"] and "taken back, since the server cannot read it" in result["msg"]
        assert lab.witness.raw("roles") == before
    assert fields_of(lab, "roles") == ["roles"]
    assert lab.server.request("GET", "/_searchguard/api/roles").ok


def test_sg_config_without_the_apis_route(lab, proxy):
    def is_route(request):
        return request.method == "PUT" and "/api/" in request.path

    proxy.spoil("no_route", times=99, when=is_route)
    anonymous = {"http": {"anonymous_auth_enabled": "True"}}
    lab.converges("sg_settings", url=proxy.url, settings=anonymous)
    assert lab.witness.whoami(None)["user_name"] == "sg_anonymous"
    before = lab.witness.raw("config")
    result = lab.task("sg_settings", url=proxy.url, settings={**NO_SUCH_CLASS, "http": None, "tpyo": None})
    assert result["failed"] and re.search("taken back, since none of its login methods works", result["msg"])
    assert lab.witness.raw("config") == before and lab.witness.whoami(lab.server.login)


@pytest.mark.one_server
def test_any_task_with_the_certificate_finishes_a_removal_that_was_cut_off(lab, proxy):
    eve = lab.plant_user("eve", "eves-pw")
    lab.witness.plant("rolesmapping", {"r": {"users": ["bob", "eve"]}})
    proxy.spoil("busy", times=99, when=is_flush)
    result = lab.task("sg_role_mapping", url=proxy.url, retries=0, name="r", users=["eve"], members="remove")
    assert result["failed"] and result["changed"] and "reload is not confirmed" in result["msg"]
    assert "r" in lab.witness.whoami(eve)["sg_roles"]
    lab.converges("sg_role_mapping", name="r", users=["bob"])
    assert "r" not in lab.witness.whoami(eve)["sg_roles"]


def test_a_broken_sg_config_that_was_cut_off_is_not_undone_but_can_be_replaced(lab, proxy):
    proxy.spoil("busy", times=99, when=is_flush)
    assert lab.task("sg_settings", url=proxy.url, retries=0, settings=NO_SUCH_CLASS)["changed"]
    assert warned(lab.changes("sg_role", name="r"), "write of sg_config was cut off")
    assert "Apply a correct one" in lab.task("sg_settings", settings=NO_SUCH_CLASS)["msg"]
    correct = {"authc": {"basic_internal_auth_domain": {"http_authenticator": {"type": "basic"}}}}
    lab.changes("sg_settings", retries=0, settings=correct)
    assert lab.witness.whoami(OPERATOR) and fields_of(lab, "config") == ["config"]
    assert "warnings" not in lab.changes("sg_role", name="r", state="absent")


@pytest.mark.one_server
def test_an_old_password_never_comes_back_nor_stays_in_the_index(lab, proxy):
    old = lab.plant_user("ann", "old-pw")
    wish = {"name": "ann", "password_hash": quick_hash("new-pw"), "reserved": True, **LEAVE}
    proxy.spoil("drop_before", times=99, when=lambda request: request.is_write and len(proxy.writes) >= 2)
    assert lab.task("sg_internal_user", url=proxy.url, retries=0, **wish)["failed"]
    assert fields_of(lab, "internalusers") == ["internalusers", "sgops_in_flight"]
    proxy.spoil("unreadable", times=99, when=lambda request: "/api/" in request.path)
    lab.task("sg_role", url=proxy.url, retries=0, name="r")
    assert lab.witness.whoami(("ann", "new-pw")) and not lab.witness.whoami(old)


def test_the_mark_and_the_old_content_of_an_earlier_release_are_cleared(lab):
    old = lab.witness.raw("internalusers")
    new = {**old, "ann": {"hash": quick_hash("anns-pw")}}
    source = {
        "internalusers": base64.b64encode(json.dumps(new).encode()).decode(),
        "sgops_in_flight": "later",
        "sgops_previous_content": base64.b64encode(zlib.compress(json.dumps(old).encode(), 1)).decode(),
    }
    assert lab.server.request("PUT", f"{lab.witness.path('internalusers')}?refresh=true", source).ok
    lab.changes("sg_internal_user", name="ann")
    assert fields_of(lab, "internalusers") == ["internalusers"] and lab.witness.whoami(("ann", "anns-pw"))


def test_an_index_that_the_node_does_not_run_on_is_not_trusted(lab):
    lab.plant_user("ann", "old-pw")
    copy = {**lab.witness.raw("internalusers"), "ann": {"hash": quick_hash("new-pw")}}
    path = lab.witness.path("internalusers").replace("/searchguard/", "/stray/")
    assert lab.server.request("PUT", path, {"internalusers": base64.b64encode(json.dumps(copy).encode()).decode()}).ok
    wish = {"name": "ann", "password": "new-pw", "config_index": "stray"}
    lab.refuses("sg_internal_user", "does not run on the index 'stray'", "delete 'stray'", **wish)
    assert lab.server.request("DELETE", "/stray").ok


@needs("v7")
def test_a_placeholder_outlives_the_write_of_another_entity(lab):
    lab.witness.plant("internalusers", {"svc": {"backend_roles": ["team-${env.SG_UNSET:-blue}"], "reserved": True}})
    lab.converges("sg_internal_user", name="ann", password_hash=quick_hash("anns-pw"))
    assert lab.witness.raw("internalusers")["svc"]["backend_roles"] == ["team-${env.SG_UNSET:-blue}"]
    result = lab.changes("sg_role_mapping", login=OPERATOR, name="r", users=["${env.SG_UNSET:-ann}"])
    assert warned(result, "replaces each ${env")


@needs("launched")
def test_a_password_that_is_the_users_name_is_refused_by_either_route(lab):
    for members in ("exact", "add"):
        lab.refuses(
            "sg_internal_user", "'annabel'", name="annabel", password="Annabel", backend_roles="a", members=members
        )


def test_pruning_names_what_it_spares(lab):
    lab.witness.plant(
        "roles", {"x_kept": {"readonly" if lab.is_version6 else "reserved": True}, "x_unseen": {"hidden": True}}
    )
    result = lab.changes("sg_apply", roles=[{"name": "x_ours"}], prune=["roles"], prune_match=["x_*"])
    assert result["spared"] == {"roles": ["x_kept", "x_unseen"]} and warned(result, "'x_kept', 'x_unseen'")


@needs("v7")
def test_placeholders_in_sg_config_are_compared_as_text_and_kept(lab):
    placeholder = {"kibana": {"server_username": "${env.SG_UNSET:-kib}"}}
    lab.changes("sg_settings", settings={"kibana": {"server_username": "mallory"}})
    assert warned(lab.is_ok("sg_settings", login=OPERATOR, settings=placeholder), "${env")
    lab.converges("sg_settings", settings=placeholder)
    lab.converges("sg_settings", settings={"do_not_fail_on_forbidden": True})
    assert lab.witness.raw("config")["sg_config"]["dynamic"]["kibana"]["server_username"] == "${env.SG_UNSET:-kib}"
