"""The credential type and the job templates, run the way AWX runs them."""

import json
import re
import shutil

import ansible_runner
import pytest
import yaml
from jinja2.sandbox import ImmutableSandboxedEnvironment

from tests.integration.test_tokens import Tokens
from tests.support.paths import ROOT, ansible_environment

needs = pytest.mark.needs
pytestmark = [pytest.mark.one_server, pytest.mark.one_way]
AWX = ROOT / "extensions/awx"
CREDENTIAL_TYPE = yaml.safe_load((AWX / "credential_type.yml").read_text())


def inject(inputs, folder):
    """Fields that were left blank render as empty text, and their files are written all the same."""
    assert inputs.keys() <= {field["id"] for field in CREDENTIAL_TYPE["inputs"]["fields"]}
    jinja, files = ImmutableSandboxedEnvironment(), {}
    for label, template in CREDENTIAL_TYPE["injectors"]["file"].items():
        path = files[label.partition(".")[2]] = folder / label
        path.write_text(jinja.from_string(template).render(inputs))
    templates = CREDENTIAL_TYPE["injectors"]["env"]
    return {name: jinja.from_string(text).render(inputs, tower={"filename": files}) for name, text in templates.items()}


class Jobs:
    def __init__(self, lab, folder):
        self.lab, self.folder = lab, folder
        shutil.copytree(ROOT / "tests/data/team", folder / "project/sgconfig")

    def run(self, playbook, credential=None, **answers):
        """Returns whether the job succeeded, its published data, and its output."""
        survey = json.loads((AWX / f"surveys/{playbook}.json").read_text())["spec"]
        defaults = {question["variable"]: question["default"] for question in survey}
        assert answers.keys() <= defaults.keys()
        login = credential or {"username": self.lab.login[0], "password": self.lab.login[1]}
        inputs = {"url": self.lab.server.url, "ca_cert": self.lab.server.pki.ca.read_text(), **login}
        job = ansible_runner.run(
            private_data_dir=str(self.folder),
            playbook=f"sgops.searchguard.{playbook}",
            envvars=ansible_environment(**inject(inputs, self.folder)),
            extravars={**defaults, **answers},
            suppress_env_files=True,
            verbosity=1,
            quiet=True,
        )
        with job.stdout as stdout:
            output = stdout.read()
        (stats,) = (event for event in job.events if event["event"] == "playbook_on_stats")
        return job.status == "successful", stats["event_data"].get("artifact_data", {}), output


@pytest.fixture
def jobs(lab, tmp_path):
    return Jobs(lab, tmp_path)


def test_apply_and_check_for_drift(lab, jobs):
    certificate = {
        "client_cert": lab.server.pki.admin_cert.read_text(),
        "client_key": lab.server.pki.admin_key.read_text(),
    }
    succeeded, published, output = jobs.run("apply", certificate)
    assert succeeded, output
    assert published["searchguard_changes"]["internal_users"]["created"] == ["ann"]
    assert jobs.run("check_drift")[:2] == (True, {"searchguard_drifted": False, "searchguard_drift": {}})
    lab.server.request("PUT", "/_searchguard/api/rolesmapping/sales_apac", {"users": ["eve"]})
    before = lab.witness.versions()
    succeeded, published, _ = jobs.run(
        "check_drift", searchguard_prune=["role_mappings"], searchguard_prune_match="sales_*"
    )
    assert not succeeded
    assert published["searchguard_drift"] == {
        "role_mappings": {"created": [], "changed": [], "deleted": ["sales_apac"]}
    }
    assert lab.witness.versions() == before


@pytest.mark.parametrize("password", ["a-rare-secret", "nn"])
def test_offboard_a_user_whatever_no_log_masks(lab, jobs, password):
    lab.login = lab.plant_user("boss", password, ["admin"])
    ann = lab.plant_user("ann", "anns-pw")
    lab.witness.plant("rolesmapping", {"a": {"users": ["ann", "bob"]}, "b": {"users": ["anna"]}})
    succeeded, published, output = jobs.run("offboard_user", searchguard_username="ann")
    assert succeeded, output
    assert published["searchguard_left_mappings"] == ["a"]
    assert [lab.witness.entity("rolesmapping", name)["users"] for name in "ab"] == [["bob"], ["anna"]]
    assert lab.witness.whoami(ann) is None


@needs("tokens")
def test_rotate_a_token_and_offboard_with_it(lab, jobs, tmp_path):
    tokens = Tokens(lab)
    dest = tmp_path / "ops.jwt"
    answers = {"searchguard_token_name": "ops", "searchguard_token_roles": "admin", "searchguard_token_dest": str(dest)}
    succeeded, _, output = jobs.run("rotate_token", **answers)
    assert succeeded, output
    old = dest.read_text()
    assert old not in output
    published = jobs.run("rotate_token", **answers)[1]
    assert not tokens.works(old) and tokens.live() == {published["searchguard_token_id"]}
    succeeded, _, output = jobs.run("rotate_token", **answers, searchguard_token_renew_before="soon")
    assert not succeeded and re.search("not a period", output)
    leaver = tokens.user()
    theirs = tokens.make(leaver)
    succeeded, published, output = jobs.run(
        "offboard_user", {"token": dest.read_text()}, searchguard_username=leaver[0]
    )
    assert succeeded, output
    assert published["searchguard_revoked_tokens"] == [theirs["id"]] and not tokens.works(theirs["token"])
