"""Backing up, undoing and restoring."""

import stat
from pathlib import Path

import pytest

from tests.support.lab import warned
from tests.support.paths import ROOT
from tests.support.playbooks import run_playbook
from tests.support.states import state_of

TEAM = str(ROOT / "tests/data/team")
ALL_TYPES = ["tenants", "action_groups", "roles", "internal_users", "role_mappings", "blocks"]
EXACTLY = {"allow_empty": True, "allow_reserved": True}


def plant_oddities(lab):
    key = "backendroles" if lab.is_version6 else "backend_roles"
    lab.witness.plant("rolesmapping", {"unseen": {"hidden": True, "users": ["${env.SG_UNSET:-eve}"], key: ["no"]}})


def make_a_mess(lab):
    users = [{"name": "admin", "password": "0ther-secret"}, {"name": "readall", "state": "absent"}]
    mappings = [{"name": "unseen", "users": ["mallory"]}]
    lab.changes("sg_apply", src=TEAM, internal_users=users, role_mappings=mappings, allow_reserved=True)


def test_an_export_with_every_type_pruned_restores_exactly(lab, tmp_path):
    lab.use_admin_certificate()
    plant_oddities(lab)
    before = state_of(lab)
    lab.changes("sg_export", dest=str(tmp_path), include_hashes=True)
    make_a_mess(lab)
    lab.converges("sg_apply", src=str(tmp_path), prune=ALL_TYPES, **EXACTLY)
    assert state_of(lab) == before and lab.witness.whoami(lab.server.login)


@pytest.mark.one_server
def test_an_empty_file_prunes_only_with_leave_and_a_missing_one_never(lab, tmp_path):
    lab.changes("sg_role", name="r")
    (tmp_path / "sg_roles.yml").write_text("# none\n")
    lab.fails("sg_apply", "allow_empty", src=str(tmp_path), prune=["roles"])
    lab.fails("sg_apply", "No tenant is declared", src=str(tmp_path), prune=["roles", "tenants"], allow_empty=True)
    assert "r" in lab.converges("sg_apply", src=str(tmp_path), prune=["roles"], allow_empty=True)["roles"]["deleted"]


@pytest.mark.both_ways
def test_backup_dest_undoes_a_change(lab, tmp_path):
    lab.use_admin_certificate()
    before = state_of(lab)
    wish = {"roles": [{"name": "r"}], "internal_users": [{"name": "readall", "state": "absent"}]}
    wish["backup_dest"] = str(tmp_path / "backups")
    assert lab.changes("sg_apply", check=True, **wish)["backup_path"] is None and not (tmp_path / "backups").exists()
    backup = Path(lab.changes("sg_apply", **wish)["backup_path"])
    assert lab.is_ok("sg_apply", **wish)["backup_path"] is None and list(backup.parent.iterdir()) == [backup]
    assert sorted(path.name for path in backup.iterdir()) == ["sg_internal_users.yml", "sg_roles.yml"]
    assert stat.S_IMODE(backup.stat().st_mode) == 0o700
    lab.changes("sg_apply", src=str(backup), prune=["roles", "internal_users"], **EXACTLY)
    assert state_of(lab) == before


@pytest.mark.one_server
def test_without_a_backup_nothing_is_written(lab, tmp_path):
    (tmp_path / "file").touch()
    wish = {"internal_users": [{"name": "readall", "state": "absent"}]}
    lab.refuses("sg_apply", "backup_dest", backup_dest=str(tmp_path / "file/below"), **wish)
    lab.fails("sg_apply", "backup_dest is empty", backup_dest="", **wish)
    assert warned(lab.changes("sg_apply", backup_dest=str(tmp_path), **wish), "no password hashes")


@pytest.mark.one_way
def test_the_backup_and_restore_playbooks(lab, tmp_path):
    def play(name, *variables, **options):
        arguments = [part for variable in variables for part in ("-e", variable)]
        environment = {**lab.environment(), "ANSIBLE_SHOW_CUSTOM_STATS": "true"}
        return run_playbook(
            f"sgops.searchguard.{name}", *arguments, environment=environment, folder=tmp_path, **options
        )

    lab.use_admin_certificate()
    plant_oddities(lab)
    before = state_of(lab)
    output = play("backup", "searchguard_backup_dest=backups", "searchguard_backup_path=published_earlier")
    (backup,) = (tmp_path / "backups").iterdir()
    assert f"The backup is in {backup}" in output and f'"searchguard_backup_path": "{backup}"' in output
    make_a_mess(lab)
    if "classic" in lab.target.traits:
        lab.changes("sg_settings", settings={"do_not_fail_on_forbidden": True})
    play("restore", f"searchguard_restore_src=backups/{backup.name}")
    assert state_of(lab) == before


@pytest.mark.one_way
@pytest.mark.one_server
def test_a_restore_takes_only_the_folder_of_one_backup(lab):
    before = lab.witness.versions()
    arguments = "sgops.searchguard.restore", "-e", f"searchguard_src={TEAM}"
    assert "Set searchguard_restore_src" in run_playbook(*arguments, environment=lab.environment(), succeeds=False)
    arguments = "sgops.searchguard.restore", "-e", f"searchguard_restore_src={TEAM}/.."
    assert "Name the dated folder" in run_playbook(*arguments, environment=lab.environment(), succeeds=False)
    assert lab.witness.versions() == before


def test_undoing_by_a_password_logins_backup_spares_what_it_could_not_see(lab, tmp_path):
    plant_oddities(lab)
    result = lab.changes("sg_apply", role_mappings=[{"name": "new", "users": ["ann"]}], backup_dest=str(tmp_path))
    lab.use_admin_certificate()
    result = lab.changes("sg_apply", src=result["backup_path"], prune=["role_mappings"], **EXACTLY)
    assert result["role_mappings"]["deleted"] == ["new"]
