import os
import stat

import pytest
import yaml

from tests.integration.conftest import fill_orders
from tests.support.lab import warned
from tests.support.launcher import sgadmin
from tests.support.paths import RELEASED, ROOT
from tests.support.server import ADMIN_CERT
from tests.support.targets import BUILT_IN

needs = pytest.mark.needs
TEAM = ROOT / "tests/data/team"
ANN = ("ann", "anns-pw")


def entities(lab):
    types = [name for name in lab.witness.documents() if name != "config"]
    return {
        name: {key: lab.witness.entity(name, key) for key in lab.witness.raw(name) if not key.startswith("_sg_meta")}
        for name in types
    }


def test_an_export_is_idempotent_and_applies_as_ok(lab, either_login, tmp_path):
    lab.changes("sg_apply", src=str(TEAM))
    dest = tmp_path / "new/export"
    predicted = lab.changes("sg_export", check=True, dest=str(dest))
    assert not dest.parent.exists()
    assert lab.changes("sg_export", dest=str(dest)) == predicted
    lab.is_ok("sg_export", dest=str(dest))
    users = (dest / "sg_internal_users.yml").read_text()
    assert users.startswith("# WARNING") and "$2" not in users
    names = [name for name in yaml.safe_load(users) if name != "_sg_meta"]
    assert names == sorted(names)
    lab.is_ok("sg_apply", src=str(dest), prune=["roles", "internal_users"])
    lab.changes("sg_role_mapping", name="sales_emea", users=["eve"], members="add")
    result = lab.changes("sg_export", dest=str(dest))
    assert result["changed_files"] == [str(dest / "sg_roles_mapping.yml")]
    assert "eve" in result["diff"][0]["after"] and "eve" not in result["diff"][0]["before"]


@pytest.mark.both_ways
def test_hashes_need_the_admin_certificate_and_stay_private(lab, tmp_path):
    wish = {"dest": str(tmp_path), "types": ["internal_users"], "include_hashes": True}
    lab.refuses("sg_export", "admin certificate", **wish)
    lab.use_admin_certificate()
    lab.changes("sg_export", dest=str(tmp_path), types=["internal_users"])
    assert "$2" not in str(lab.changes("sg_export", **wish))
    users = tmp_path / "sg_internal_users.yml"
    assert stat.S_IMODE(users.stat().st_mode) == 0o600
    assert yaml.safe_load(users.read_text())["operator"]["hash"] == lab.witness.raw("internalusers")["operator"]["hash"]
    result = lab.changes("sg_export", dest=str(tmp_path), types=["internal_users"])
    assert "$2" not in str(result) and warned(result, "loses its password hashes")


@pytest.mark.one_server
def test_only_plain_regular_files_are_replaced(lab, tmp_path):
    wish = {"dest": str(tmp_path), "include_hashes": True, "login": ADMIN_CERT}
    users, other = tmp_path / "sg_internal_users.yml", tmp_path / "other"
    other.write_text("precious")
    encrypted = "$ANSIBLE_VAULT;1.1;AES256\n3031\n"
    for make, words in (
        (lambda: users.symlink_to(other), "symbolic link"),
        (lambda: os.mkfifo(users), "not a regular file"),
        (lambda: users.write_text(encrypted), "vault-encrypted"),
    ):
        users.unlink(missing_ok=True)
        make()
        lab.refuses("sg_export", words, **wish)
        assert set(tmp_path.iterdir()) == {users, other}
    assert (other.read_text(), users.read_text()) == ("precious", encrypted)


@pytest.mark.one_server
def test_owner_group_and_mode(lab, tmp_path):
    wish = {"dest": str(tmp_path), "types": ["roles"], "owner": str(os.geteuid()), "group": str(os.getegid())}
    roles = tmp_path / "sg_roles.yml"
    lab.fails("sg_export", "no-such-group", **{**wish, "group": "no-such-group"})
    assert list(tmp_path.iterdir()) == []
    lab.changes("sg_export", mode="u=rw,g=r", **wish)
    lab.changes("sg_export", mode="0604", check=True, **wish)
    assert stat.S_IMODE(roles.stat().st_mode) == 0o640
    lab.is_ok("sg_export", mode="0640", **wish)


@needs("launched")
@pytest.mark.one_way
def test_an_export_loads_through_sgadmin_to_the_same_state(lab, tmp_path):
    lab.use_admin_certificate()
    pristine = lab.witness.documents()
    lab.changes("sg_apply", src=str(TEAM), role_mappings=[{"name": "no", "users": ["no", "007", "1.10", "1e3", "~"]}])
    lab.witness.plant("rolesmapping", {"unseen": {"hidden": True, "users": ["eve"]}})
    before = entities(lab)
    types = ["roles", "role_mappings", "internal_users", "action_groups", "sg_config"] + ["tenants"] * (
        not lab.is_version6
    )
    lab.changes("sg_export", dest=str(tmp_path), include_hashes=True, types=types)
    lab.witness.restore(pristine)
    sgadmin(lab.server, "-cd", tmp_path)
    assert entities(lab) == before
    assert lab.witness.whoami(ANN)
    lab.is_ok("sg_apply", src=str(tmp_path), prune=["roles", "role_mappings"])


@needs("launched")
@pytest.mark.one_way
def test_what_sgadmin_uploaded_leaves_nothing_to_do(lab, either_login):
    (shipped,) = lab.server.home.glob("plugins/*/sgconfig")
    # The launched server has initialised itself from this folder, with sgadmin's own code.
    result = lab.is_ok("sg_apply", src=str(shipped))
    assert str(shipped / "sg_config.yml") in result["skipped_files"]
    assert [warning for warning in result["warnings"] if "sg_config.yml" not in warning] == []


@needs("launched", "v6")
@pytest.mark.one_way
def test_a_migration_from_6_to_7_shows_a_user_the_same_documents(lab, orders, open_lab, tmp_path):
    lab.use_admin_certificate()
    lab.changes("sg_apply", src=str(TEAM))
    lab.changes("sg_export", dest=str(tmp_path), include_hashes=True)
    seven = open_lab(BUILT_IN[0], True)
    seven.use_admin_certificate()
    pristine = seven.witness.documents()
    try:
        # Version 7 brings reserved users of its own, which differ from those of version 6.
        seven.witness.overwrite({"internalusers": {"_sg_meta": pristine["internalusers"][1]["_sg_meta"]}})
        seven.converges("sg_apply", src=str(tmp_path))
        assert fill_orders(seven.server)(ANN) == orders(ANN) == [{"region": "emea", "item": "kettle"}]
        assert seven.witness.whoami(ANN)["sg_tenants"]["sales"] is True
    finally:
        seven.witness.restore(pristine)


def test_an_export_of_the_first_release_restores_what_it_held(lab, tmp_path):
    folder = RELEASED / f"export-{'flx' if 'flx' in lab.target.traits else lab.target.generation}"
    lab.use_admin_certificate()
    lab.converges("sg_apply", src=str(folder))
    assert lab.witness.whoami(ANN)
    lab.changes("sg_export", dest=str(tmp_path), include_hashes=True)
    for name in ("sg_roles.yml", "sg_roles_mapping.yml", "sg_action_groups.yml"):
        then, now = (yaml.safe_load((place / name).read_text()) for place in (folder, tmp_path))
        assert then == {key: now[key] for key in then}
