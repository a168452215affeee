import shutil

import pytest
from ansible.parsing.vault import VaultLib, VaultSecret

from tests.support.lab import quick_hash, warned
from tests.support.paths import ROOT
from tests.support.playbooks import run_playbook, write_playbook

needs = pytest.mark.needs
TEAM = ROOT / "tests/data/team"
ANN = ("ann", "anns-pw")
NOTHING = {"created": [], "changed": [], "deleted": []}


def folder(path, **files):
    for name, text in files.items():
        (path / f"{name}.yml").write_text(text)
    return str(path)


@pytest.mark.both_ways
def test_a_folder_converges(lab, either_login):
    result = lab.converges("sg_apply", src=str(TEAM))
    assert result["roles"] == {**NOTHING, "created": ["sales_auditor", "sales_emea"]}
    assert len(result["diff"]) == (5 if lab.is_version6 else 6)
    assert "sales_emea" in lab.witness.whoami(ANN)["sg_roles"]
    assert not warned(result, "names no")
    can_reserve = "flx" in lab.target.traits and lab.login == "admin certificate"
    assert ("reserved" in lab.witness.entity("roles", "sales_auditor")) == can_reserve
    assert sum("reserved" in warning for warning in result.get("warnings", ())) == (not can_reserve)


@needs("real")
def test_the_user_sees_what_the_files_allow(lab, orders):
    lab.changes("sg_apply", src=str(TEAM))
    assert orders(ANN) == [{"region": "emea", "item": "kettle"}]


def test_an_entity_is_declared_whole_but_keeps_its_password(lab, either_login):
    ann = lab.plant_user(*ANN, ["sales"], attributes={"region": "emea"})
    lab.plant_user("bob", "bobs-pw")
    users = [{"name": "ann", "backend_roles": ["hr"]}, {"name": "bob", "state": "absent"}]
    result = lab.converges("sg_apply", internal_users=users)
    assert result["internal_users"] == {"created": [], "changed": ["ann"], "deleted": ["bob"]}
    assert lab.witness.entity("internalusers", "ann") == {"backend_roles": ["hr"]}
    assert lab.witness.whoami(ann)


def test_on_create_leaves_passwords_that_were_rotated(lab):
    rotated = lab.plant_user("ann", "rotated")
    lab.changes("sg_apply", src=str(TEAM), update_password="on_create")
    assert lab.witness.whoami(rotated)


def test_prune_is_narrow_and_spares_what_is_protected(lab, either_login):
    key, flag = ("cluster", "readonly") if lab.is_version6 else ("cluster_permissions", "reserved")
    flags = {"t_old": {}, "t_reserved": {flag: True}, "t_hidden": {"hidden": True}, "from_kibana": {}}
    lab.witness.plant("roles", {name: {key: ["a:a"], **more} for name, more in flags.items()})
    lab.changes("sg_apply", roles=[{"name": "t_new"}])
    result = lab.converges("sg_apply", roles=[{"name": "t_new"}], prune=["roles"], prune_match=["t_*", "SGS_*"])
    assert result["roles"] == {**NOTHING, "deleted": ["t_old"]}
    assert {"t_new", "t_reserved", "t_hidden", "from_kibana"} <= lab.witness.raw("roles").keys()


@pytest.mark.one_server
def test_prune_is_refused_for_an_empty_or_missing_type(lab, tmp_path):
    src = folder(tmp_path, sg_roles="# nothing yet\n", sg_tenants="t: {}\n")
    lab.fails(
        "sg_apply", "sg_roles.yml is empty", "No role mapping is declared", src=src, prune=["roles", "role_mappings"]
    )
    lab.fails("sg_apply", "No role is declared", roles=[], prune=["roles"])


@pytest.mark.one_server
@pytest.mark.parametrize("globs", ["", " ", [], [""], None])
def test_a_blank_glob_never_widens_pruning(lab, globs):
    lab.witness.plant("roles", {"theirs": {"cluster_permissions": ["a:a"]}})
    lab.fails("sg_apply", "prune_match is empty", roles=[{"name": "r"}], prune=["roles"], prune_match=globs)


@pytest.mark.needs("classic")
@pytest.mark.one_server
def test_what_is_not_applied_is_named(lab, tmp_path):
    src = folder(tmp_path, sg_config="sg_config: {}\n")
    assert warned(lab.is_ok("sg_apply", src=src), "sg_config.yml is not applied", "include_config")
    folder(tmp_path, sg_rolls="r: {}\n", sg_authc="debug: true\n", sg_tenants="t: {}\n")
    (tmp_path / "sg_roles.yml.j2").write_text("r: {}\n")
    (tmp_path / "empty").mkdir()
    result = lab.changes("sg_apply", src=[src, str(tmp_path / "empty")])
    for name in ("sg_config.yml", "sg_rolls.yml", "sg_authc.yml", "sg_roles.yml.j2", "/empty'"):
        assert warned(result, name), name
    lab.fails("sg_apply", "Found no file", src=[src, str(tmp_path / "empty")], prune=["tenants"])


@pytest.mark.one_server
def test_a_large_change_opens_with_its_deletions(lab, tmp_path):
    lab.witness.plant("roles", {f"t_old{number}": {"cluster_permissions": ["a:a"]} for number in range(21)})
    wish = {"roles": [{"name": f"t_new{n}"} for n in range(300)], "prune": ["roles"], "prune_match": ["t_*"]}
    task = {"sgops.searchguard.sg_apply": wish, "check_mode": True}
    output = run_playbook(write_playbook(tmp_path, [task]), environment=lab.environment())
    assert output.index("deleted 21 roles") < output.rindex("'t_old9'") < output.index("created 300 roles")
    one_line = {**lab.environment(), "ANSIBLE_STDOUT_CALLBACK": "oneline"}
    lines = run_playbook(write_playbook(tmp_path, [task]), environment=one_line).splitlines()
    assert [line.partition(" | ")[0] for line in lines if "deleted 21 roles" in line] == ["localhost"]
    result = lab.changes("sg_apply", **wish)
    assert result["diff"][0]["prepared"].splitlines() == result["summary"]
    assert [line.partition(":")[0] for line in result["summary"]] == ["deleted 21 roles", "created 300 roles"]
    assert {diff["after"] for diff in result["diff"][1:22]} == {""}


@pytest.mark.one_server
def test_all_problems_come_together(lab, tmp_path):
    src = folder(
        tmp_path,
        sg_roles_mapping="fine:\n  users: [a]\nslip:\n  users: [a]\n  host: ['*']\n",
        sg_roles="twice: {}\nSGS_ALL_ACCESS:\n  description: mine\n",
        sg_tenants="t: {}\nu: {}\nt: {}\n",
    )
    result = lab.fails(
        "sg_apply",
        "sg_roles_mapping.yml, line 5: role mapping 'slip': unknown key 'host'. Did you mean 'hosts'?",
        "sg_tenants.yml, line 3: the key 't' stands twice, first on line 1",
        "roles, item 1: role 'twice': it is also declared in",
        "sg_roles.yml, line 2: role 'SGS_ALL_ACCESS': it is static",
        src=src,
        roles=[{"name": "twice"}],
    )
    assert len(result["problems"]) == 4


def test_references_to_nothing_get_a_warning(lab, either_login):
    lab.changes("sg_role", name="no_role")
    role = {"name": "r", "cluster_permissions": ["NO_GROUP", lab.read_group, "cluster:monitor/*"]}
    result = lab.changes(
        "sg_apply",
        roles=[role, {"name": "no_role", "state": "absent"}],
        role_mappings=[{"name": "r"}, {"name": "no_role"}],
    )
    assert len(result["warnings"]) == 2
    assert warned(result, "role 'r': in cluster_permissions, 'NO_GROUP' names no action group")
    assert warned(result, "role mapping 'no_role'", "names no role")


@pytest.mark.one_server
@pytest.mark.both_ways
def test_files_are_found_and_decrypted_as_copy_does(lab, tmp_path):
    files = lab.driver.folder / "files" / tmp_path.name
    shutil.copytree(TEAM, files)
    users = files / "sg_internal_users.yml"
    vault = VaultLib([("default", VaultSecret(lab.driver.vault_password.encode()))])
    users.write_bytes(vault.encrypt(users.read_bytes()))
    folder(files, sg_config="not: [even, yaml\n", notes="")
    result = lab.changes("sg_apply", src=tmp_path.name)
    assert lab.witness.whoami(ANN)
    assert result["skipped_files"] == [str(files / "notes.yml"), str(files / "sg_config.yml")]
    lab.is_ok("sg_apply", src=[str(files / "sg_roles.yml")], remote_src=True)
    lab.fails("sg_apply", "vault-encrypted", src=str(files), remote_src=True)
    lab.fails("sg_apply", "Cannot find 'nowhere'", src="nowhere")


@needs("modern")
@pytest.mark.one_server
def test_text_in_files_stays_as_typed(lab, tmp_path):
    text = "no:\n  users: [no, 007, 1.10]\n  description: \"{{ lookup('env', 'HOME') }}\"\n"
    lab.converges("sg_apply", src=folder(tmp_path, sg_roles_mapping=text))
    expected = {"users": ["no", "007", "1.10"], "description": "{{ lookup('env', 'HOME') }}"}
    assert lab.witness.entity("rolesmapping", "no") == expected


@needs("classic")
def test_empty_and_malformed_hashes(lab, either_login, tmp_path):
    ann = lab.plant_user(*ANN)
    src = folder(tmp_path, sg_internal_users='ann:\n  hash: ""\nbob:\n  hash: changeme\neve:\n')
    result = lab.converges("sg_apply", src=src)
    assert warned(result, "not bcrypt", "'bob'") and warned(result, "No hash", "'eve'")
    assert lab.witness.whoami(ann)
    assert lab.witness.raw("internalusers")["bob"]["hash"] == "changeme"


def test_odd_names_in_bulk(lab, either_login):
    names = ['q"x', "b\\x", "a~1b", "a/b", "plain", "557"]
    hashed = quick_hash("some-pw")
    lab.converges("sg_apply", internal_users=[{"name": name, "password_hash": hashed} for name in names])
    assert all(lab.witness.whoami((name, "some-pw")) for name in names)


@needs("modern")
def test_version_6_files_are_converted_unless_rights_would_widen(lab, tmp_path):
    roles = "old:\n  cluster: ['a:a']\n  tenants: {hr: RO}\n  indices:\n    'logs-*': {'*': ['b:b'], _fls_: [x]}\n"
    lab.converges("sg_apply", src=folder(tmp_path, sg_roles=roles, sg_roles_mapping="old:\n  backendroles: [x]\n"))
    assert lab.witness.entity("roles", "old") == {
        "cluster_permissions": ["a:a"],
        "index_permissions": [{"index_patterns": ["logs-*"], "allowed_actions": ["b:b"], "fls": ["x"]}],
        "tenant_permissions": [{"tenant_patterns": ["hr"], "allowed_actions": ["SGS_KIBANA_ALL_READ"]}],
    }
    assert lab.witness.entity("tenants", "hr") == {}
    src = folder(tmp_path, sg_roles=roles.replace("'*':", "invoice:"))
    lab.refuses("sg_apply", "sg_roles.yml, line 4", "'old'", "document_types", src=src)


def test_500_users_take_a_handful_of_requests(lab, either_login, proxy):
    hashed = quick_hash("some-pw")
    users = [{"name": f"user{number}", "password_hash": hashed} for number in range(500)]
    assert len(lab.changes("sg_apply", url=proxy.url, internal_users=users)["internal_users"]["created"]) == 500
    assert len(proxy.writes) == 1
    lab.is_ok("sg_apply", url=proxy.url, internal_users=users)
    assert len(proxy.writes) == 1
    assert len(proxy.requests) <= 20


@pytest.mark.one_server
def test_a_failure_says_what_landed_and_a_second_run_completes_it(lab, proxy):
    proxy.spoil("error_before", times=99, when=lambda request: request.is_write and "rolesmapping" in request.path)
    result = lab.task("sg_apply", url=proxy.url, src=str(TEAM), retries=0)
    assert result["failed"] and result["changed"]
    assert (result["roles"]["created"], result["role_mappings"]) == (["sales_auditor", "sales_emea"], NOTHING)
    order = [write.path.split("/")[3] for write in proxy.writes]
    assert order == ["tenants", "actiongroups", "roles", "internalusers", "rolesmapping"]
    result = lab.changes("sg_apply", src=str(TEAM))
    assert (result["roles"], result["role_mappings"]["created"]) == (NOTHING, ["sales_emea"])


@pytest.mark.one_server
def test_a_later_types_refusal_comes_before_any_write(lab):
    lab.witness.plant("rolesmapping", {"unseen": {"hidden": True, "users": ["eve"]}})
    mappings = [{"name": "fine"}, {"name": "unseen"}]
    lab.refuses("sg_apply", "item 2", "'unseen'", "hidden", roles=[{"name": "r"}], role_mappings=mappings)


def test_what_info_returns_applies_as_ok(lab, either_login):
    lab.changes("sg_apply", src=str(TEAM))
    info = lab.is_ok("sg_info", include_builtin=True)
    is_listed = lab.all_access in [role["name"] for role in info["roles"]]
    assert is_listed == bool({"classic", "released_flx"} & lab.target.traits)
    lists = {
        key: info[key] for key in ("tenants", "action_groups", "roles", "internal_users", "role_mappings", "blocks")
    }
    lab.is_ok("sg_apply", **lists)
    narrowed = lab.is_ok("sg_info", types=["roles"], names=["sales_*", "SGS_*"])
    assert ([role["name"] for role in narrowed["roles"]], narrowed["tenants"]) == (["sales_auditor", "sales_emea"], [])


@pytest.mark.one_server
@pytest.mark.both_ways
def test_a_result_that_no_log_has_damaged_is_not_silent_or_reusable(lab):
    lab.login = lab.plant_user("me", "sales", ["admin"])
    lab.changes("sg_role", name="sales_ro")
    info = lab.is_ok("sg_info", types=["roles"], names=["*_ro"])
    assert warned(info, "masked")
    lab.fails("sg_apply", "masked by no_log", roles=info["roles"])
