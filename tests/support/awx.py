"""Runs a playbook as AWX 24 does: with a credential, a template's variables and a survey, through ansible-runner."""

import shutil

import ansible_runner
import yaml
from jinja2.sandbox import ImmutableSandboxedEnvironment

from tests.support.paths import ROOT, ansible_environment
from tests.support.surveys import job_variables, shipped_survey

CREDENTIAL_TYPE = yaml.safe_load((ROOT / "extensions/awx/credential_type.yml").read_text())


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
        self.lab, self.folder = lab, folder / "job"
        self.project = self.folder / "project"
        shutil.copytree(ROOT / "tests/data/team", self.project / "sgconfig")

    def write(self, path, content):
        """A YAML file of the project, or with ../inventory/ one of the inventory."""
        (self.project / path).parent.mkdir(parents=True, exist_ok=True)
        (self.project / path).write_text(yaml.safe_dump(content))

    def run(self, playbook, credential=None, template=None, survey=None, imported_with=None, options="", **answers):
        """Returns whether the job succeeded, its published data, and its output."""
        variables = job_variables(survey or (shipped_survey(playbook) if answers else []), template or {}, answers)
        login = credential or {"username": self.lab.login[0], "password": self.lab.login[1]}
        inputs = {"url": self.lab.server.url, "ca_cert": self.lab.server.pki.ca.read_text(), **login}
        line = {"ansible.builtin.import_playbook": f"sgops.searchguard.{playbook}", "vars": imported_with or {}}
        self.write("job.yml", [line])
        job = ansible_runner.run(
            private_data_dir=str(self.folder),
            playbook="job.yml",
            envvars=ansible_environment(**inject(inputs, self.folder), AWX_PRIVATE_DATA_DIR=str(self.folder)),
            extravars=variables,
            cmdline=options or None,
            suppress_env_files=True,
            verbosity=1,
            quiet=True,
        )
        with job.stdout as stdout:
            output = stdout.read()
        (stats,) = (event for event in job.events if event["event"] == "playbook_on_stats")
        return job.status == "successful", stats["event_data"].get("artifact_data", {}), output
