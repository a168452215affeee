"""`make awx`: the example project and the set-up playbook on a real AWX. docs/testing.md says what that needs."""

import os
import secrets
import shutil
import subprocess
import time
from pathlib import Path

import pytest
import requests

from tests.support.lab import quick_hash
from tests.support.paths import COLLECTIONS, ROOT
from tests.support.playbooks import run_playbook
from tests.support.targets import targets
from tests.support.tokens import TOKENS, new_key
from tests.support.witness import Witness

ADMINISTRATOR = os.environ.get("CONTROLLER_USERNAME"), os.environ.get("CONTROLLER_PASSWORD")
LONGEST_JOB_SECONDS = 600


def api(method, path, body=None):
    answer = requests.request(
        method, f"{os.environ['CONTROLLER_HOST']}/api/v2/{path}", json=body, auth=ADMINISTRATOR, timeout=60
    )
    assert answer.ok, answer.text
    return answer.json() if "json" in answer.headers.get("Content-Type", "") and answer.content else answer.text


def named(collection, name):
    (found,) = api("GET", f"{collection}/?name={name}")["results"]
    return found


def eventually(function):
    deadline = time.monotonic() + LONGEST_JOB_SECONDS
    while not (found := function()):
        assert time.monotonic() < deadline
        time.sleep(2)
    return found


def finished(collection, number):
    eventually(lambda: api("GET", f"{collection}/{number}/")["finished"])
    if collection != "jobs":
        return api("GET", f"{collection}/{number}/")
    eventually(lambda: api("GET", f"jobs/{number}/")["event_processing_finished"])
    return {**api("GET", f"jobs/{number}/"), "output": api("GET", f"jobs/{number}/stdout/?format=txt")}


class Site:
    """One cluster, one repository, and what the set-up has made for them."""

    def __init__(self, target, server, folder):
        self.server, self.witness = server, Witness(server, target.generation)
        self.name = f"Test {secrets.token_hex(3)}"
        self.login = f"u{secrets.token_hex(4)}", secrets.token_urlsafe()
        self.backups, self.project = folder / "backups", folder / "project"
        self.witness.plant(
            "internalusers", {self.login[0]: {"hash": quick_hash(self.login[1]), "backend_roles": ["admin"]}}
        )
        shutil.copytree(ROOT / "examples/awx", self.project)
        subprocess.run(["git", "init", "-q"], cwd=self.project, check=True)
        self.commit()

    def commit(self, **files):
        for name, text in files.items():
            (self.project / f"sgconfig/{name}.yml").write_text(text)
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for arguments in (["add", "-A"], [*identity, "commit", "-qm", "Test"]):
            subprocess.run(["git", *arguments], cwd=self.project, check=True)

    def set_up(self, succeeds=True, **more):
        variables = {
            "searchguard_awx_name": self.name,
            "searchguard_awx_scm_url": f"file://{self.project}",
            "searchguard_awx_api_credential": f"{self.name}: AWX",
            "searchguard_backup_dest": self.backups,
            "searchguard_token_name": "shipper",
            "searchguard_token_roles": "admin",
            "searchguard_token_credential": f"{self.name}: shipper",
            "searchguard_cluster_name": self.witness.cluster_name(),
            **more,
        }
        options = [f"-e{name}='{value}'" for name, value in variables.items()]
        environment = {**self.server.environment(), **self.server.environment(self.login)}
        environment["ANSIBLE_COLLECTIONS_PATH"] = f"{COLLECTIONS}:{os.environ['SG_TEST_AWX_COLLECTIONS']}"
        arguments = ["sgops.searchguard.setup_awx", "-e@awx_settings.yml", *options, "-v"]
        return run_playbook(*arguments, environment=environment, folder=self.project, succeeds=succeeds)

    def job(self, template, succeeds=True, **answers):
        launch = f"job_templates/{named('job_templates', f'{self.name}: {template}')['id']}/launch/"
        job = finished("jobs", api("POST", launch, {"extra_vars": answers})["id"])
        assert (job["status"] == "successful") is succeeds, job["output"]
        assert self.login[1] not in job["output"] and "PRIVATE KEY" not in job["output"]
        assert "errantly" not in job["output"]
        return job

    def review_and_approve(self, meanwhile=lambda: None):
        """Gives the two jobs."""
        workflow = named("workflow_job_templates", f"{self.name}: review, approve and apply")
        run = api("POST", f"workflow_job_templates/{workflow['id']}/launch/", {})["id"]
        (approval,) = eventually(
            lambda: api("GET", f"workflow_approvals/?status=pending&unified_job_node__workflow_job={run}")["results"]
        )
        meanwhile()
        api("POST", f"workflow_approvals/{approval['id']}/approve/")
        finished("workflow_jobs", run)
        nodes = {
            node["identifier"]: node["job"] for node in api("GET", f"workflow_jobs/{run}/workflow_nodes/")["results"]
        }
        return finished("jobs", nodes["review"]), finished("jobs", nodes["apply"])


def add_credential(name, type_name, **inputs):
    owner = {"organization": named("organizations", "Default")["id"]}
    credential_type = named("credential_types", type_name)["id"]
    return api("POST", "credentials/", {"name": name, "credential_type": credential_type, "inputs": inputs, **owner})


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    (target,) = targets()
    with target.start() as server:
        site = Site(target, server, Path(tmp_path_factory.mktemp("awx")))
        before = site.witness.documents()
        login = dict(zip(("username", "password"), ADMINISTRATOR, strict=True))
        add_credential(
            f"{site.name}: AWX", "Red Hat Ansible Automation Platform", host=os.environ["CONTROLLER_HOST"], **login
        )
        try:
            site.first_output = site.set_up()
            yield site
        finally:
            site.witness.restore(before)
            for collection in ("workflow_job_templates", "job_templates", "inventories", "projects", "credentials"):
                for found in api("GET", f"{collection}/?name__startswith={site.name}")["results"]:
                    api("DELETE", f"{collection}/{found['id']}/")


def test_a_second_set_up_changes_nothing_and_neither_shows_a_secret(site):
    second = site.set_up()
    assert "changed=0 " in second and "changed=0 " not in site.first_output
    assert all(site.login[1] not in output and "PRIVATE KEY" not in output for output in (site.first_output, second))
    schedule = named("schedules", f"{site.name}: drift")
    assert schedule["next_run"] and schedule["summary_fields"]["unified_job_template"]["name"].endswith(
        "check for drift"
    )


def test_the_set_up_undoes_a_variable_that_would_override_a_guard(site):
    workflow = (
        f"workflow_job_templates/{named('workflow_job_templates', f'{site.name}: review, approve and apply')['id']}/"
    )
    api("PATCH", workflow, {"extra_vars": '{"searchguard_access_rules": []}'})
    site.set_up()
    assert "searchguard_access_rules" not in api("GET", workflow)["extra_vars"]


def test_a_set_up_for_another_cluster_or_with_a_slip_changes_nothing(site):
    for variable, words in (
        ("searchguard_cluster_name", "is for the cluster"),
        ("searchguard_prune_pattern", "not take"),
    ):
        output = site.set_up(succeeds=False, **{variable: "other"})
        assert words in output and "changed=0 " in output


def test_only_what_was_reviewed_is_applied(site):
    site.witness.plant("roles", {"sales_old": {}, "payroll": {}})
    assert site.job("check for drift", succeeds=False)["artifacts"]["searchguard_drifted"]
    assert "searchguard_plan_id" in site.job("apply what was reviewed", succeeds=False)["output"]
    late = "sales_emea: {backend_roles: [sales, interns]}"
    review, applying = site.review_and_approve(meanwhile=lambda: site.commit(sg_roles_mapping=late))
    assert "can now read orders" in review["output"] and "The input is not the one" in applying["output"]
    assert applying["status"] == "failed" and "sales_emea" not in site.witness.raw("roles")
    review, applying = site.review_and_approve()
    assert applying["status"] == "successful" and "interns" in review["output"], applying["output"]
    assert site.witness.entity("rolesmapping", "sales_emea") == {"backend_roles": ["sales", "interns"]}
    assert {"sales_old", "payroll"} & site.witness.raw("roles").keys() == {"payroll"}
    assert Path(applying["artifacts"]["searchguard_backup_path"]).parent == site.backups
    site.job("check for drift")
    site.job("audit")


def test_back_up_offboard_and_restore(site):
    leaver = "leaver", "the-leavers-pw"
    site.witness.plant("internalusers", {leaver[0]: {"hash": quick_hash(leaver[1])}})
    run_playbook(
        "sgops.searchguard.apply",
        "-esearchguard_src=sgconfig",
        environment=site.server.environment(),
        folder=site.project,
    )
    backup = site.job("back up")["artifacts"]["searchguard_backup_path"]
    site.job("offboard a user", searchguard_username=leaver[0])
    assert not site.witness.whoami(leaver)
    refused = site.job("restore", succeeds=False, searchguard_restore_src=backup)
    assert "searchguard_prune_match limits" in refused["output"]
    site.job("restore", searchguard_restore_src=backup, searchguard_restore_every_name="true")
    assert site.witness.whoami(leaver)


def test_a_rotated_token_reaches_the_credential_before_the_old_one_goes(site, tmp_path):
    service = f"enabled=true jwt_signing_key_hs512={new_key()}"
    playbook = tmp_path / "service.yml"
    playbook.write_text(f"- {{hosts: localhost, tasks: [sgops.searchguard.sg_auth_token_service: '{service}']}}")
    run_playbook(playbook, environment=site.server.environment())
    old = site.server.request(
        "POST",
        TOKENS,
        {"name": "shipper", "requested": {"roles": ["admin"], "cluster_permissions": ["*"]}},
        login=site.login,
    ).json()
    site.job("rotate a token", succeeds=False)
    assert site.witness.whoami(old["token"])
    inputs = {"url": site.server.url, "ca_cert": site.server.pki.ca.read_text(), "client_key_password": "stays"}
    credential = add_credential(f"{site.name}: shipper", "Search Guard", token=old["token"], **inputs)
    rotation = site.job("rotate a token")
    assert rotation["artifacts"]["searchguard_replaced_tokens"] == [old["id"]] and "eyJ" not in rotation["output"]
    assert not site.witness.whoami(old["token"])
    assert api("GET", f"credentials/{credential['id']}/")["inputs"] == credential["inputs"]
    description = api("GET", f"credentials/{credential['id']}/")["description"]
    api("PATCH", f"credentials/{credential['id']}/", {"description": description.replace(site.login[0], "earlier")})
    assert "another name or owner" in site.job("rotate a token", succeeds=False)["output"]
    template = f"job_templates/{named('job_templates', f'{site.name}: offboard a user')['id']}/credentials/"
    api("POST", template, {"id": named("credentials", f"{site.name}: login")["id"], "disassociate": True})
    api("POST", template, {"id": credential["id"]})
    assert site.job("offboard a user", searchguard_username="nobody")["artifacts"]["searchguard_unknown_user"]
