"""A guard that is set is obeyed or refused, wherever it is set, and what a job keeps outlives the job."""

import pytest

from tests.support.awx import Jobs
from tests.support.matrix import WHOLE_MATRIX
from tests.support.playbooks import run_playbook, write_playbook
from tests.support.tokens import Tokens

needs = pytest.mark.needs
pytestmark = [pytest.mark.one_server, pytest.mark.one_way]

PRUNING = {"searchguard_src": "sgconfig", "searchguard_prune": ["roles"]}
TOKEN = {"searchguard_token_name": "ops", "searchguard_token_roles": "admin"}
# Each with the words that show that it was obeyed.
GUARDS = {
    "searchguard_cluster_name": ("staging", "'staging'"),
    "searchguard_access_rules": ([{"name": "Shut", "index": "x", "action": "read", "only": []}], "Shut"),
    "searchguard_expect_plan": ("other-plan", "expect_plan"),
    "searchguard_prune_match": ("sales_*", "limits this project"),
}
NAME, RULES, PLAN, SCOPE = GUARDS
GUARDS_OF = {
    "apply": (SCOPE, NAME, RULES, PLAN),
    "check_drift": (NAME, RULES, PLAN, SCOPE),
    "restore": (RULES, SCOPE, PLAN, NAME),
    "offboard_user": (PLAN, RULES, NAME),
    "rotate_token": (NAME, PLAN),
    "audit": (NAME, RULES),
    "backup": (NAME,),
}
SEEN = ("template", "import", "../inventory/group_vars/all.yml", "../inventory/host_vars/localhost.yml")
UNSEEN = (
    "group_vars/all.yml",
    "host_vars/localhost.yml",
    "group_vars/production/main.yml",
    "../inventory/host_vars/es1.yml",
)
TABLE = [
    (playbook, guard, place) for playbook in GUARDS_OF for guard in GUARDS_OF[playbook] for place in (*SEEN, *UNSEEN)
]


def sample():
    """Every other guard of a playbook, in one place that it sees or not. `make test-all` has the whole table."""
    pairs = [(playbook, guard) for playbook in GUARDS_OF for guard in GUARDS_OF[playbook][::2]]
    places = [place for both in zip(UNSEEN, SEEN, strict=True) for place in both]
    return [(*pair, places[turn % len(places)]) for turn, pair in enumerate(pairs)]


def certificate_of(lab):
    return {"client_cert": lab.server.pki.admin_cert.read_text(), "client_key": lab.server.pki.admin_key.read_text()}


@pytest.fixture
def jobs(lab, tmp_path):
    jobs = Jobs(lab, tmp_path)
    hosts = {"hosts": {"localhost": {"ansible_connection": "local"}}, "children": {"nodes": {"hosts": {"es1": {}}}}}
    jobs.write("../inventory/hosts.yml", {"all": hosts})
    return jobs


@pytest.mark.parametrize(("playbook", "guard", "place"), TABLE if WHOLE_MATRIX else sample())
def test_a_guard_is_obeyed_or_refused(lab, jobs, tmp_path, playbook, guard, place):
    lab.witness.plant("roles", {"payroll": {}})
    leaver = lab.plant_user("leaver", "leavers-pw")
    template = {
        **PRUNING,
        **TOKEN,
        "searchguard_token_dest": str(tmp_path / "ops.jwt"),
        "searchguard_restore_src": "sgconfig",
        "searchguard_username": leaver[0],
        **({"searchguard_backup_dest": str(tmp_path / "backups")} if playbook == "backup" else {}),
        **(
            {RULES: [{"action": "read", "index": "x", "must": ["user:admin"]}]}
            if (playbook, guard) == ("audit", NAME)
            else {}
        ),
    }
    if playbook == "offboard_user":
        template["searchguard_access_rules_fail_on"] = "any"
    value, words = GUARDS[guard]
    if place.endswith(".yml"):
        jobs.write(place, {guard: value})
    before = lab.witness.versions()
    succeeded, published, output = jobs.run(
        playbook,
        certificate_of(lab) if playbook == "restore" else None,
        template={**template, **({guard: value} if place == "template" else {})},
        imported_with={guard: value} if place == "import" else None,
    )
    assert "payroll" in lab.witness.raw("roles")
    if place in SEEN and guard == SCOPE and playbook != "restore":
        summary = published.get("searchguard_changes") or published["searchguard_drift"]
        assert summary["roles"]["deleted"] == [], output
        return
    assert not succeeded and lab.witness.versions() == before, output
    assert (words if place in SEEN else f"{guard} is set ") in output


def test_a_default_does_not_hide_a_groups_guard_and_one_environment_may_be_chosen(lab, jobs):
    lab.witness.plant("roles", {"sales_old": {}})
    jobs.write("../inventory/group_vars/all.yml", {SCOPE: "sales_*"})
    jobs.write("../inventory/group_vars/nodes.yml", {SCOPE: "sales_e*"})
    succeeded, _unused, output = jobs.run("apply", template=PRUNING)
    assert not succeeded and "is set for the host 'es1'" in output and "sales_old" in lab.witness.raw("roles")
    jobs.write("group_vars/production.yml", {SCOPE: "sales_*"})
    assert jobs.run("apply", template=PRUNING)[0] and "sales_old" not in lab.witness.raw("roles")


def test_a_scope_in_module_defaults_is_not_dropped_by_the_role(lab, jobs, tmp_path):
    lab.witness.plant("roles", {"payroll": {}})
    role = {"role": "sgops.searchguard.configure", **PRUNING, "searchguard_src": str(jobs.project / "sgconfig")}
    defaults = {"sgops.searchguard.sg_apply": {"prune_match": ["sales_*"]}}
    playbook = write_playbook(tmp_path, [], roles=[role], module_defaults=defaults)
    assert "which the role drops" in run_playbook(playbook, environment=lab.environment(), succeeds=False)
    assert "payroll" in lab.witness.raw("roles")


def test_variables_that_guard_nothing_are_named_and_the_job_goes_on(lab, jobs):
    name = lab.witness.cluster_name()
    jobs.write("group_vars/all.yml", {NAME: name, SCOPE: "sales_*", "searchguard_timeout": 5})
    jobs.write("job.yml", [{"ansible.builtin.import_playbook": "sgops.searchguard.apply"}])
    environment = {**lab.environment(), "SEARCHGUARD_CLUSTER_NAME": name}
    output = run_playbook("job.yml", "-esearchguard_src=sgconfig", environment=environment, folder=jobs.project)
    assert "does not use 'searchguard_prune_match', 'searchguard_timeout'" in " ".join(output.split()), output


def test_a_commit_after_the_review_is_not_applied(lab, jobs, tmp_path):
    template = {"searchguard_src": "sgconfig", "searchguard_backup_dest": str(tmp_path / "backups")}
    published = jobs.run("apply", template=template, options="--check")[1]
    assert "searchguard_backup_path" not in published
    approved = {**template, **published, PLAN: "{{ searchguard_plan_id }}"}
    jobs.write("sgconfig/sg_roles_mapping_more.yml", {lab.all_access + "_too": {"users": ["mallory"]}})
    succeeded, _unused, output = jobs.run("apply", template=approved)
    assert not succeeded and "The input is not the one" in output and "ann" not in lab.witness.raw("internalusers")
    (jobs.project / "sgconfig/sg_roles_mapping_more.yml").unlink()
    succeeded, published, output = jobs.run("apply", template=approved)
    assert succeeded and "ann" in lab.witness.raw("internalusers"), output
    assert [str(path) for path in (tmp_path / "backups").iterdir()] == [published["searchguard_backup_path"]]


def test_a_backup_outlives_the_job_or_is_not_made(lab, jobs, tmp_path):
    certificate = certificate_of(lab)
    before = lab.witness.versions()
    template = {"searchguard_src": "sgconfig", "searchguard_backup_dest": "backups"}
    for playbook in ("apply", "backup"):
        succeeded, _unused, output = jobs.run(playbook, certificate, template=template)
        assert not succeeded and "is deleted when this AWX job ends" in output
    assert lab.witness.versions() == before and not (jobs.project / "backups").exists()
    template["searchguard_allow_job_folder"] = True
    assert jobs.run("backup", certificate, template=template, options="--check")[:2] == (True, {})
    succeeded, _unused, output = jobs.run("backup", {"client_cert": certificate["client_cert"]}, template=template)
    assert not succeeded and "'Key of the admin certificate'" in output


@needs("tokens")
def test_a_token_is_not_rotated_into_the_jobs_folder(lab, jobs):
    tokens = Tokens(lab)
    old = tokens.make(lab.login, "ops")
    dest = str(jobs.project / "ops.jwt")
    succeeded, _unused, output = jobs.run("rotate_token", template={**TOKEN, "searchguard_token_dest": dest})
    assert not succeeded and "is deleted when this AWX job ends" in output and tokens.live() == {old["id"]}
    settings = jobs.folder.parent / "shipper.yml"
    settings.write_text("output: elasticsearch\nhosts: [es1]\n")
    lab.fails("sg_auth_token", "is no token's file", name="ops", roles=["admin"], dest=str(settings))
    assert settings.read_text().startswith("output") and tokens.live() == {old["id"]}


def test_offboarding_says_that_the_files_would_bring_the_user_back(lab, jobs):
    # A rule that is broken anyway must not keep the leaver in.
    template = {"searchguard_src": "sgconfig", RULES: GUARDS[RULES][0]}
    lab.changes("sg_apply", src=str(jobs.project / "sgconfig"))
    succeeded, published, output = jobs.run("offboard_user", template=template, searchguard_username="ann")
    assert not succeeded and "ann" not in lab.witness.raw("internalusers"), output
    assert "sg_internal_users.yml, line" in published["searchguard_remaining"][0]
    assert "The next apply would bring it back" in published["searchguard_remaining"][0]
