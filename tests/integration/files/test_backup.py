"""Backing up, undoing and restoring."""

import stat
from pathlib import Path

import pytest

from tests.support.lab import OPERATOR, warned
from tests.support.launcher import sgadmin
from tests.support.paths import ROOT
from tests.support.playbooks import run_playbook
from tests.support.standin import make_license
from tests.support.states import state_of

needs = pytest.mark.needs
TEAM = str(ROOT / "tests/data/team")
ALL_TYPES = ["tenants", "action_groups", "roles", "internal_users", "role_mappings", "blocks"]
EXACTLY = {"allow_empty": True, "allow_reserved": True}


def plant_oddities(lab):
    key = "backendroles" if lab.is_version6 else "backend_roles"
    lab.witness.plant("rolesmapping", {"unseen": {"hidden": True, "users": ["${env.SG_UNSET:-eve}"], key: ["no"]}})


def write(path, text):
    path.write_text(text)
    return str(path)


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
def test_a_restore_needs_files_and_takes_no_prune(lab):
    lab.fails("sg_apply", "restore needs src", restore=True, roles=[])
    lab.fails("sg_apply", "takes no prune", restore=True, src=TEAM, prune=["roles"])


def test_a_password_that_came_after_the_backup_goes(lab, tmp_path):
    lab.use_admin_certificate()
    lab.changes("sg_apply", src=write(tmp_path / "sg_internal_users.yml", "ann: {backend_roles: [staff]}"))
    lab.changes("sg_export", dest=str(tmp_path / "backup"), include_hashes=True)
    lab.changes("sg_internal_user", name="ann", password="later-pw")
    lab.converges("sg_apply", src=str(tmp_path / "backup"), restore=True)
    assert not lab.server.request("GET", "/_searchguard/authinfo", login=("ann", "later-pw")).ok
    assert lab.witness.whoami(OPERATOR)


@needs("launched")
def test_a_folder_of_sgadmin_is_restored_exactly(lab, tmp_path):
    lab.use_admin_certificate()
    before = state_of(lab)
    sgadmin(lab.server, "-r", "-cd", tmp_path)
    intruder = lab.plant_user("later", "later-pw", ["admin"])
    run_playbook(
        "sgops.searchguard.restore", "-e", f"searchguard_restore_src={tmp_path}", environment=lab.environment()
    )
    assert state_of(lab) == before and not lab.witness.whoami(intruder)


@needs("v6")
def test_what_only_sgadmin_could_store_is_restored(lab, tmp_path):
    lab.use_admin_certificate()
    ann = lab.plant_user("ann", "anns-pw", ["a", "b"])
    role = {"indices": {"logs.*": {"*": ["READ"]}}, "tenants": {"s*": "RO"}}
    lab.witness.plant("roles", {"r": role})
    lab.witness.plant("rolesmapping", {"r": {"and_backendroles": ["a", "b"]}})
    lab.changes("sg_export", dest=str(tmp_path), include_hashes=True)
    gone = [{"name": "r", "state": "absent"}]
    lab.changes("sg_apply", roles=gone, role_mappings=gone)
    lab.converges("sg_apply", src=str(tmp_path), restore=True)
    assert lab.witness.raw("roles")["r"] == role and "r" in lab.witness.whoami(ann)["sg_roles"]


@needs("blocks")
def test_a_mask_that_no_task_would_write_is_restored(lab, tmp_path):
    lab.use_admin_certificate()
    lab.witness.plant("blocks", {"b": {"type": "net_mask", "verdict": "disallow", "value": ["10.1.2.3/8"]}})
    lab.changes("sg_export", dest=str(tmp_path), types=["blocks"])
    lab.changes("sg_block", name="b", state="absent")
    lab.converges("sg_apply", src=str(tmp_path), restore=True)
    assert lab.witness.entity("blocks", "b")["value"] == ["10.1.2.3/8"]


@needs("standin")
def test_a_renewed_licence_stays(lab, tmp_path):
    lab.use_admin_certificate()
    lab.changes("sg_license", key=make_license("old", expiry_date="2090-01-01"))
    lab.changes("sg_export", dest=str(tmp_path), types=["license_key" if "flx" in lab.target.traits else "sg_config"])
    lab.changes("sg_license", key=make_license("new", expiry_date="2091-01-01"))
    assert warned(lab.is_ok("sg_apply", src=str(tmp_path), restore=True), "an older licence")


@needs("released_flx")
def test_variables_are_in_the_backup_and_go_first(lab, tmp_path):
    lab.use_admin_certificate()
    ann = lab.plant_user("ann", "anns-pw")
    for name, encrypt in (("team", False), ("boss", True)):
        lab.changes("sg_config_var", name=name, value="ann", encrypt=encrypt)
        lab.changes("sg_role_mapping", name=name, users=[f"#{{var:{name}}}"])
    lab.changes("sg_export", dest=str(tmp_path), include_hashes=True)
    assert stat.S_IMODE((tmp_path / "sg_config_vars.yml").stat().st_mode) == 0o600
    for name in ("team", "boss"):
        lab.changes("sg_role_mapping", name=name, state="absent")
        lab.changes("sg_config_var", name=name, state="absent")
    lab.refuses("sg_apply", "The variables 'boss', 'team'", src=str(tmp_path))
    assert lab.converges("sg_apply", src=str(tmp_path), restore=True)["settings"] == {"changed": ["config_vars"]}
    assert "standin" in lab.target.traits or {"team", "boss"} <= set(lab.witness.whoami(ann)["sg_roles"])


@needs("released_flx")
def test_a_variable_that_is_in_use_is_not_spoilt_in_silence(lab, tmp_path):
    lab.use_admin_certificate()
    backup = {"dest": str(tmp_path), "include_hashes": True}
    lab.changes("sg_config_var", name="life", value="30d")
    service = {"enabled": True, "max_validity": "#{var:life}"}
    lab.changes("sg_settings", document="auth_token_service", settings=service)
    assert "warnings" not in lab.converges("sg_config_var", name="life", value="60d")
    lab.refuses("sg_config_var", "auth_token_service uses 'life'", name="life", value="two months")
    assert not warned(lab.changes("sg_export", **backup), "cannot be restored")
    assert lab.server.request("PUT", "/_searchguard/config/vars/life", {"value": "two months"}).ok
    assert warned(lab.changes("sg_export", **backup), "cannot be restored", "'life'")
    assert warned(lab.converges("sg_config_var", name="life", state="absent"), "is used in 'auth_token_service'")
    assert warned(lab.changes("sg_export", **backup), "cannot be restored", "missing variables 'life'")
    assert warned(lab.task("sg_export", dest=str(tmp_path)), "sg_config_vars.yml", "earlier export")


@needs("released_flx")
def test_a_variable_is_judged_in_the_entities_that_use_it(lab):
    lab.use_admin_certificate()
    block = {"name": "out", "type": "name", "value": ["#{var:who}"]}
    lab.changes("sg_config_var", name="who", value="/(ann|bob/")
    lab.refuses("sg_block", "variable 'who' is not a valid regular expression", **block)
    assert "warnings" not in lab.changes("sg_config_var", name="who", value="ann")
    assert "warnings" not in lab.changes("sg_block", **block)
    assert warned(lab.is_ok("sg_config_var", name="WHO", state="absent"), "'who' stays")
    lab.refuses("sg_config_var", "Block 'out'", "not a valid regular expression", name="who", value="/(ann|bob/")
    for value in (["ann", "bob"], "ann,bob"):
        result = lab.changes("sg_config_var", name="who", value=value)
        assert warned(result, "Block 'out'", "one member") and "bob" not in str(result["warnings"])
        assert warned(lab.is_ok("sg_block", **block), "variable 'who'")
    assert warned(lab.is_ok("sg_block", name="out", value="ann", members="remove"), "may stand for it")


@needs("standin", "flx")
def test_a_backup_with_variables_restores_an_empty_flx(lab, tmp_path):
    lab.use_admin_certificate()
    lab.changes("sg_config_var", name="team", value="ann")
    lab.changes("sg_role_mapping", name="r", users=["#{var:team}"])
    lab.changes("sg_export", dest=str(tmp_path), include_hashes=True)
    with lab.beside(initialised=False) as empty:
        empty.use_admin_certificate()
        empty.changes("sg_apply", src=str(tmp_path), restore=True)
        assert state_of(empty) == state_of(lab) and empty.witness.whoami(OPERATOR)
        assert empty.server.request("GET", "/_searchguard/config/vars/team").json()["data"]["value"] == "ann"


@needs("released_flx")
def test_backup_dest_undoes_the_first_write_of_a_document(lab, tmp_path):
    lab.use_admin_certificate()
    src = write(tmp_path / "sg_sessions.yml", "max_sessions_per_user: 3")
    backup = lab.changes("sg_apply", src=src, backup_dest=str(tmp_path / "backups"))["backup_path"]
    nightly = {"dest": str(tmp_path / "nightly"), "include_hashes": True}
    lab.changes("sg_export", **nightly)
    lab.converges("sg_apply", src=backup, restore=True)
    assert lab.witness.raw("sessions") == {}
    lab.changes("sg_export", **nightly)
    lab.is_ok("sg_apply", src=nightly["dest"], restore=True)


@needs("released_flx")
def test_the_undo_of_a_first_write_takes_effect_without_a_restart(lab, tmp_path):
    lab.use_admin_certificate()
    login = lab.plant_user("ann", "ann-password", ["SGS_ALL_ACCESS"])
    lab.witness.overwrite({"authz": {}, "auth_token_service": {}})
    (tmp_path / "src").mkdir()
    write(tmp_path / "src/sg_authz.yml", "role_mapping: {resolution_mode: BOTH}")
    write(tmp_path / "src/sg_auth_token_service.yml", "enabled: true")

    def effects():
        has_tokens = lab.server.request("GET", "/_searchguard/authtoken/_info").json()["enabled"]
        # The stand-in knows no resolution_mode.
        has_role = ["SGS_ALL_ACCESS" in lab.witness.whoami(login)["sg_roles"]] if "real" in lab.target.traits else []
        return {has_tokens, *has_role}

    backup = lab.changes("sg_apply", src=str(tmp_path / "src"), backup_dest=str(tmp_path / "backups"))["backup_path"]
    assert effects() == {True}
    lab.converges("sg_apply", src=backup, restore=True)
    assert effects() == {False}


@needs("no_flx3", "released_flx")
def test_flx_on_a_classic_sg_config_has_that_in_its_backup(lab, tmp_path):
    lab.use_admin_certificate()
    basic = {"http_authenticator": {"type": "basic"}, "authentication_backend": {"type": "intern"}}
    lab.witness.overwrite({"config": {"sg_config": {"dynamic": {"authc": {"staff": basic}}}}, "authc": {}})
    lab.changes("sg_export", dest=str(tmp_path), include_hashes=True)
    lab.witness.overwrite({"config": {"sg_config": {"dynamic": {"authc": {"other": basic}}}}})
    lab.converges("sg_apply", src=str(tmp_path), restore=True)
    assert list(lab.witness.raw("config")["sg_config"]["dynamic"]["authc"]) == ["staff"]


@pytest.mark.one_server
def test_a_blank_file_is_no_backup_of_its_type(lab, tmp_path):
    lab.use_admin_certificate()
    for name in ("sg_config.yml", "sg_internal_users.yml"):
        lab.refuses("sg_apply", "damaged", name, src=write(tmp_path / name, ""), restore=True)
    result = lab.changes("sg_apply", src=str(tmp_path / name), restore=True, allow_empty=True)
    assert "admin" in result["internal_users"]["deleted"]


@needs("v7")
@pytest.mark.one_server
def test_a_backup_that_fails_half_way_leaves_no_folder(lab, proxy, tmp_path):
    def is_after_the_entities(request):
        return any(tmp_path.glob("backups/*/sg_roles.yml"))

    lab.use_admin_certificate()
    proxy.spoil("busy", times=99, when=is_after_the_entities)
    variables = ("searchguard_backup_dest=backups", f"searchguard_url={proxy.url}", "searchguard_retries=0")
    output = run_playbook(
        "sgops.searchguard.backup",
        "-e",
        " ".join(variables),
        environment=lab.environment(),
        folder=tmp_path,
        succeeds=False,
    )
    assert "No backup was made" in output and list((tmp_path / "backups").iterdir()) == []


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
