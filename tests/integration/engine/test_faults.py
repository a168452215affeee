"""Each fault ends in the right state with a truthful `changed`, or in a clear error."""

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.installation import free_ports
from tests.support.lab import quick_hash
from tests.support.server import ADMIN_CERT
from tests.support.standin import make_license

needs = pytest.mark.needs
pytestmark = pytest.mark.one_server
LANDING = ["drop_after", "error_after", "timeout_after", "cut_off", "hang_after"]
LOST = ["starting", "busy", "bad_gateway", "page", "drop_before", "error_before", "hang_before"]


def anything(request):
    return True


@pytest.mark.parametrize("fault", LANDING + LOST)
def test_a_fault_on_a_write(lab, proxy, fault):
    ann = lab.plant_user("ann", "anns-pw", ["sales"])
    proxy.spoil(fault)
    result = lab.changes("sg_internal_user", url=proxy.url, timeout=3, name="ann", backend_roles=["hr"], members="add")
    assert len(proxy.writes) == (1 if fault in LANDING else 2)
    assert sorted(lab.witness.whoami(ann)["backend_roles"]) == ["hr", "sales"]
    assert "hr" not in result["diff"]["before"] and "hr" in result["diff"]["after"]


@needs("flx")
@pytest.mark.parametrize("fault", ["drop_after", "drop_before"])
def test_a_fault_on_a_write_of_flxs_configuration(lab, proxy, fault):
    for module, wish in (
        ("sg_role", {"name": "r"}),
        ("sg_settings", {"document": "authc", "settings": {"debug": True}}),
    ):
        proxy.spoil(fault)
        lab.changes(module, login=ADMIN_CERT, url=proxy.url, **wish)
        assert len(proxy.writes) == (1 if fault in LANDING else 2)
        lab.is_ok(module, login=ADMIN_CERT, **wish)


def test_the_answer_to_ones_own_new_password_is_lost(lab, proxy):
    me = lab.plant_user("me", "old-secret", ["admin"])
    proxy.spoil("drop_after")
    lab.changes("sg_internal_user", login=me, url=proxy.url, name="me", password="new-secret")
    assert len(proxy.writes) == 1
    assert lab.witness.whoami(("me", "new-secret"))


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("starting", "not initialised"),
        ("busy", "429"),
        ("page", "web page"),
        ("page_not_found", "web page"),
        ("redirect", "Redirects are not followed"),
        ("cut_off", "without a whole answer"),
        ("hang_before", "within 1 s"),
    ],
)
def test_a_lasting_fault_is_a_clear_error(lab, proxy, fault, words):
    proxy.spoil(fault, times=99, when=lambda request: "/api/" in request.path)
    timeout = 1 if fault == "hang_before" else 30
    lab.fails("sg_role", words, url=proxy.url, retries=1, timeout=timeout, name="r", state="absent")
    assert sum(1 for request in proxy.requests if request.fault) == (1 if fault == "redirect" else 2)


@pytest.mark.parametrize(
    ("fault", "timeout", "words"),
    [("trickling_head", 1, "within 1 s"), ("trickling_body", 1, "within 1 s"), ("flood", 60, "larger than 256 MiB")],
)
def test_an_answer_that_never_ends_is_cut_off(lab, proxy, fault, timeout, words):
    proxy.spoil(fault, when=lambda request: "/api/" in request.path)
    lab.fails("sg_role", words, url=proxy.url, retries=0, timeout=timeout, name="r", state="absent")


def test_a_cluster_that_is_starting_is_waited_for(lab, proxy):
    proxy.spoil("starting", times=2, when=anything)
    lab.changes("sg_role", url=proxy.url, name="r")


def test_a_dead_or_failing_node_is_passed_over(lab, proxy):
    proxy.spoil("bad_gateway", times=99, when=anything)
    lab.changes(
        "sg_role", url=f"https://127.0.0.1:{free_ports(1)[0]},{proxy.url}, {lab.server.url}", retries=0, name="r"
    )
    assert len(proxy.requests) == 1


def test_a_write_that_never_lands_is_no_change(lab, proxy):
    proxy.spoil("drop_before", times=99)
    lab.fails("sg_role", "had not landed", url=proxy.url, retries=1, name="r")
    assert len(proxy.writes) == 2


def test_a_write_that_cannot_be_confirmed_says_so(lab, proxy):
    proxy.choose = lambda request: "drop_after" if request.is_write else "bad_gateway" if proxy.writes else None
    result = lab.task("sg_role", url=proxy.url, retries=0, name="r")
    assert result["failed"] and result["changed"] and "not confirmed" in result["msg"]


@needs("flx", "standin")
def test_a_licence_or_a_variable_that_cannot_be_confirmed_says_so(lab, proxy):
    lab.use_admin_certificate()
    for module, arguments in (("sg_license", {"key": make_license("1")}), ("sg_config_var", {"name": "v", "value": 1})):
        proxy.requests.clear()
        proxy.choose = lambda request: "drop_after" if request.is_write else "bad_gateway" if proxy.writes else None
        result = lab.task(module, url=proxy.url, retries=0, **arguments)
        assert result["failed"] and result["changed"] and "not confirmed" in result["msg"]
        lab.is_ok(module, **arguments)
    proxy.requests.clear()
    proxy.choose = lambda request: "bad_gateway" if proxy.writes else None
    result = lab.task("sg_license", url=proxy.url, retries=0, key=make_license("2"))
    assert result["failed"] and result["changed"]


@needs("released_flx")
def test_a_rehearsal_that_the_server_accepts_is_a_loud_error(lab, proxy):
    lab.plant_user("ann", "anns-pw")
    proxy.choose = lambda request: "accepted" if request.method != "GET" else None
    for module, arguments in (
        ("sg_role", {"name": "r"}),
        ("sg_role", {"name": "r", "state": "absent"}),
        ("sg_internal_user", {"name": "ann", "password_hash": quick_hash("other")}),
        ("sg_apply", {"roles": [{"name": "r"}], "login": ADMIN_CERT}),
        ("sg_settings", {"document": "authc", "settings": {"debug": True}, "login": ADMIN_CERT}),
    ):
        result = lab.task(module, check=True, url=proxy.url, **arguments)
        assert result["failed"] and result["changed"] and "ACCEPTED" in result["msg"], module


def test_a_refused_login_is_not_repeated(lab, proxy):
    lab.fails("sg_role", "401", url=proxy.url, login=("operator", "not-this"), name="r")
    assert len(proxy.requests) == 1


def test_a_fault_while_comparing_passwords_is_no_difference(lab, proxy):
    hashed = quick_hash("anns-pw")
    lab.witness.plant("internalusers", {"ann": {"hash": hashed}})
    for credential, is_comparison in (
        ({"password_hash": hashed}, lambda request: request.method == "PATCH"),
        ({"password": "anns-pw"}, lambda request: request.user == "ann"),
    ):
        proxy.spoil("error_before", when=is_comparison)
        lab.fails("sg_internal_user", "500", url=proxy.url, retries=0, name="ann", **credential)
        proxy.spoil("error_before", when=is_comparison)
        lab.is_ok("sg_internal_user", url=proxy.url, name="ann", **credential)


@pytest.mark.parametrize(
    ("fault", "words"), [("too_large", "1 KiB as too large (413). Raise the proxy's limit"), ("page_forbidden", "403")]
)
def test_what_a_proxy_forbids_is_not_tried_again(lab, proxy, fault, words):
    proxy.spoil(fault, times=99)
    lab.fails("sg_role", words, url=proxy.url, name="r")
    assert len(proxy.writes) == 1


@pytest.mark.one_server
def test_a_proxy_that_refuses_patch_is_named(lab, proxy):
    lab.changes("sg_role", name="r", cluster_permissions=["a:a"])
    proxy.spoil("page_not_allowed", times=99, when=lambda request: request.method == "PATCH")
    lab.refuses("sg_role", "refused PATCH with 405", url=proxy.url, name="r", cluster_permissions=["b:b"])


def test_another_machines_write_in_between_is_not_lost(lab, proxy):
    def interfere(request):
        if request.is_write and not proxy.writes:
            lab.witness.plant("rolesmapping", {"shared": {"users": ["first", "theirs"]}})

    lab.witness.plant("rolesmapping", {"shared": {"users": ["first"]}})
    proxy.choose = interfere
    lab.changes("sg_role_mapping", url=proxy.url, name="shared", users=["ours"], members="add")
    assert lab.witness.entity("rolesmapping", "shared") == {"users": ["first", "theirs", "ours"]}
