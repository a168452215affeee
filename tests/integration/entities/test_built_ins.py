"""Built-in entities, flagged or not, and permissions that an upgrade has left behind."""

import pytest
import yaml

from tests.support.lab import warned
from tests.support.server import ADMIN_CERT

needs = pytest.mark.needs
EXCLUSIONS = [{"index_patterns": ["hr"], "actions": ["*"]}]


@pytest.fixture
def copies(lab):
    """A write through the management API makes some releases store their built-in entities."""
    lab.changes("sg_apply", roles=[{"name": "mine"}], action_groups=[{"name": "MINE", "type": "index"}])


def unflagged_group(lab):
    return "SGS_MANAGE_DATA_STREAMS" if "flx3" in lab.target.traits else "SGS_READ"


@needs("released_flx")
def test_a_built_in_entity_is_never_overwritten(lab, either_login):
    lab.refuses("sg_apply", "static", roles=[{"name": "SGS_ALL_ACCESS"}])
    lab.refuses("sg_action_group", "static", name=unflagged_group(lab), allowed_actions=["*"])
    lab.fails("sg_tenant", "static", name="SGS_GLOBAL_TENANT", state="absent")
    lab.is_ok("sg_role", name="SGS_ALL_ACCESS")
    assert lab.server.request("GET", "/_cluster/state/version", login=lab.server.login).ok


@needs("released_flx")
def test_built_in_entities_are_not_listed_exported_pruned_or_missed(lab, copies, either_login, tmp_path):
    info = lab.is_ok("sg_info")
    lab.changes("sg_export", dest=str(tmp_path))
    for plural in ("roles", "action_groups", "tenants"):
        exported = yaml.safe_load((tmp_path / f"sg_{plural}.yml").read_text())
        assert [name for name in (*exported, *(one["name"] for one in info[plural])) if name.startswith("SGS_")] == []
    group = {"name": "MINE", "type": "index", "allowed_actions": [unflagged_group(lab)]}
    result = lab.converges("sg_apply", action_groups=[group], prune=["action_groups"], prune_match=["SGS_*"])
    assert (result["action_groups"]["deleted"], result.get("warnings")) == ([], None)


@needs("released_flx")
def test_an_entity_that_was_stored_over_a_built_in_one_can_be_removed(lab):
    lab.witness.plant("roles", {"SGS_READALL": {}})
    lab.use_admin_certificate()
    assert warned(lab.is_ok("sg_info", types=["roles"]), "built-in names", "'SGS_READALL'")
    lab.changes("sg_role", name="SGS_READALL", state="absent")
    assert "SGS_READALL" not in lab.witness.raw("roles")


@needs("flx3", "standin")
def test_an_exclusion_that_is_shown_and_not_enforced(lab, tmp_path):
    role = {"cluster_permissions": ["a:a"], "exclude_index_permissions": EXCLUSIONS}
    with lab.beside(documents={"roles": {"old": role}}) as upgraded:
        for login in (upgraded.login, ADMIN_CERT):
            upgraded.refuses("sg_role", "gone from FLX 3", login=login, name="old", **role)
        for result in (
            upgraded.is_ok("sg_info"),
            upgraded.changes("sg_export", dest=str(tmp_path)),
            upgraded.is_ok("sg_role", name="old"),
        ):
            assert warned(result, "exclude_index_permissions", "does not enforce", "'old'")
        assert not warned(upgraded.converges("sg_role", name="old", exclude_index_permissions=[]), "enforce")
