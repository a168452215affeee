import pytest

from tests.support.lab import quick_hash, warned
from tests.support.targets import WEAK_PASSWORD

needs = pytest.mark.needs


@pytest.mark.both_ways
def test_a_rotated_password_changes_once_and_nothing_else_does(lab, either_login):
    lab.plant_user("ann", "by-hand", ["sales"], attributes={"region": "emea"})
    result = lab.converges("sg_internal_user", name="ann", password="pässwörd €")
    assert lab.witness.whoami(("ann", "pässwörd €"))
    assert lab.witness.whoami(("ann", "by-hand")) is None
    assert lab.witness.entity("internalusers", "ann") == {"backend_roles": ["sales"], "attributes": {"region": "emea"}}
    assert result["diff"]["after"] == "ann:\n  password: (changed)\n  # unchanged: attributes, backend_roles\n"
    assert "warnings" not in result


def test_a_hash_is_idempotent(lab, either_login):
    for password in ("first-pw", "second-pw"):
        hashed = quick_hash(password)
        lab.converges("sg_internal_user", name="ann", password_hash=hashed)
        assert lab.witness.raw("internalusers")["ann"]["hash"] == hashed
        assert lab.witness.whoami(("ann", password))


@needs("released_flx")
def test_check_mode_does_not_ask_flx_about_a_hash(lab):
    """A patch whose test fails makes FLX store the users again."""
    lab.plant_user("ann", "anns-pw")
    before = lab.witness.versions()
    result = lab.changes("sg_internal_user", check=True, name="ann", password_hash=quick_hash("other-pw"))
    assert warned(result, "cannot judge password hashes", "'ann'")
    assert lab.witness.versions() == before


def test_on_create_leaves_a_password(lab):
    ann = lab.plant_user("ann", "rotated")
    lab.is_ok("sg_internal_user", name="ann", password="initial", update_password="on_create")
    lab.changes("sg_internal_user", name="ann", password="initial", update_password="on_create", backend_roles=["a"])
    assert lab.witness.whoami(ann)


@pytest.mark.one_server
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"password_hash": "changeme"}, "not a bcrypt hash"),
        ({"password_hash": ""}, "not a bcrypt hash"),
        ({"password": ""}, "empty"),
        ({"backend_roles": ["a"]}, "needs password"),
    ],
)
def test_a_user_without_a_usable_password_is_refused(lab, arguments, words):
    lab.fails("sg_internal_user", "'ann'", words, name="ann", **arguments)


def test_only_72_bytes_count(lab, either_login):
    long = "ü" * 40
    assert warned(lab.changes("sg_internal_user", name="ann", password=long), "72 bytes")
    lab.is_ok("sg_internal_user", name="ann", password=long)
    assert lab.witness.whoami(("ann", long))


@pytest.mark.one_server
def test_a_password_that_yaml_cuts_off_is_named_and_not_shown(lab, tmp_path):
    lab.changes("sg_internal_user", name="ann", password="old-s3cret")
    assert warned(lab.is_ok("sg_apply", internal_users=[{"name": "ann", "password": None}]), "password is null")
    file = tmp_path / "sg_internal_users.yml"
    file.write_text("ann:\n  password: #new-s3cret\n")
    assert warned(lab.is_ok("sg_apply", src=str(file)), "password is null", "starts with #")
    file.write_text("ann: {password: new,s3cret}\n")
    assert "s3cret" not in str(lab.fails("sg_apply", "has a comma", src=str(file)))


def test_white_space_around_a_password_is_kept(lab, either_login):
    users = [{"name": "ann", "password": " padded-pw\n"}, {"name": "bob", "password": "#{var:not_a_variable}"}]
    assert warned(lab.changes("sg_apply", internal_users=users), "ends in a line break", "'ann'")
    assert warned(lab.changes("sg_internal_user", name="cy", password="padded-pw "), "ends with white space")
    lab.is_ok("sg_apply", internal_users=users)
    assert all(lab.witness.whoami((user["name"], user["password"])) for user in users)


@needs("launched")
def test_the_servers_password_rule_is_reported(lab):
    result = lab.refuses("sg_internal_user", "'ann'", "Choose a stronger one", name="ann", password=WEAK_PASSWORD)
    assert WEAK_PASSWORD not in str(result)
    users = [{"name": "ann", "password": "fine-pw"}, {"name": "bob", "password": WEAK_PASSWORD}]
    assert "'ann'" not in lab.fails("sg_apply", "'bob'", "Choose a stronger one", internal_users=users)["msg"]


def test_a_caller_may_change_its_own_password(lab):
    me = lab.plant_user("me", "old-secret", ["admin"])
    users = [{"name": "me", "password": "new-secret", "backend_roles": ["admin"]}]
    lab.changes("sg_apply", login=me, internal_users=users, role_mappings=[{"name": "later", "users": ["ann"]}])
    assert lab.witness.whoami(("me", "new-secret"))
    assert lab.witness.entity("rolesmapping", "later") == {"users": ["ann"]}


def test_a_caller_may_change_its_own_hash(lab):
    me = lab.plant_user("me", "old-secret", ["admin"])
    users = [{"name": "me", "password_hash": quick_hash("new-secret"), "backend_roles": ["admin"]}]
    lab.changes("sg_apply", login=me, internal_users=users, role_mappings=[{"name": "later", "users": ["ann"]}])
    assert lab.witness.whoami(("me", "new-secret"))
    assert lab.witness.entity("rolesmapping", "later") == {"users": ["ann"]}


def test_a_password_that_cannot_be_tried_is_written_with_a_warning(lab):
    lab.plant_user("a:b", "some-pw")
    assert warned(lab.changes("sg_internal_user", name="a:b", password="some-pw"), "cannot be told", "'a:b'")


@needs("blocks")
def test_a_blocked_users_password_is_written_with_a_warning(lab):
    lab.plant_user("ann", "some-pw")
    lab.changes("sg_block", name="b", type="name", value="ann")
    assert warned(lab.changes("sg_internal_user", name="ann", password="some-pw"), "cannot be told")


@needs("classic")
def test_the_admin_certificate_does_not_vouch_for_a_tried_password(lab):
    lab.plant_user("ann", "by-hand")
    lab.use_admin_certificate()
    lab.changes("sg_internal_user", name="ann", password="wanted-pw", config_index="not-this-one")
    assert lab.witness.whoami(("ann", "wanted-pw"))


@pytest.mark.one_server
def test_no_request_holds_an_empty_hash(lab, proxy):
    for arguments in ({"password_hash": quick_hash("pw")}, {"backend_roles": ["a"]}, {"backend_roles": []}):
        lab.changes("sg_internal_user", name="ann", url=proxy.url, **arguments)
    assert ["hash" in str(write.body) for write in proxy.writes] == [True, False, False]
    assert lab.witness.whoami(("ann", "pw"))


@pytest.mark.one_server
def test_a_host_without_bcrypt_is_told_so_on_the_first_run(lab, tmp_path):
    (tmp_path / "bcrypt.py").write_text("raise ImportError")
    keywords = {"environment": {"PYTHONPATH": str(tmp_path)}, "vars": {"searchguard_in_process": False}}
    lab.use_admin_certificate()
    assert warned(lab.changes("sg_internal_user", name="ann", password="anns-pw", keywords=keywords), "lacks bcrypt")
    lab.is_ok("sg_internal_user", name="ann", password="anns-pw", keywords=keywords)


@pytest.mark.one_server
def test_a_nul_in_a_password_counts(lab):
    lab.use_admin_certificate()
    lab.changes("sg_internal_user", name="ann", password="first\0one")
    lab.is_ok("sg_internal_user", name="ann", password="first\0one")
    lab.changes("sg_internal_user", name="ann", password="first\0two")


@needs("modern")
def test_the_search_for_differing_hashes_is_bounded(lab, proxy):
    old, new = quick_hash("old-pw"), quick_hash("new-pw")
    names = [f"user{number}" for number in range(300)]
    lab.witness.plant(
        "internalusers", {name: {"hash": old} for name in names} | {"zz": {"hash": old, "reserved": True}}
    )

    def apply(differing):
        users = [{"name": name, "password_hash": new if name in differing else old} for name in (*names, "zz")]
        proxy.requests.clear()
        return lab.task("sg_apply", url=proxy.url, internal_users=users)

    result = apply(["user299"])
    assert (result["internal_users"]["changed"], result.get("warnings")) == (["user299"], None)
    result = apply(names[:200])
    assert warned(result, "without being compared") and set(names[:200]) < set(result["internal_users"]["changed"])
    assert sum(request.method == "PATCH" for request in proxy.requests) <= 45
    stored = lab.witness.raw("internalusers")
    assert [stored[name]["hash"] for name in names] == [new] * 200 + [old] * 100
    assert not apply(names[:200])["changed"]
