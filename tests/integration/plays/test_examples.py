"""Every playbook that the documentation shows."""

import importlib
import re
import shutil

import pytest
import yaml

from tests.integration.tokens.test_tokens import new_key
from tests.support.paths import ROOT
from tests.support.playbooks import run_playbook, write_playbook
from tests.support.server import ADMIN_CERT
from tests.support.standin import make_license

needs = pytest.mark.needs
pytestmark = [pytest.mark.one_server, pytest.mark.one_way]
MODULES = sorted(path.stem for path in ROOT.glob("plugins/modules/*.py") if path.stem != "sg_test_server")
BY_PASSWORD = ["sg_auth_token", "sg_auth_token_info"]
NOT_ON_RELEASE_38 = [
    "sg_auth_token_service",
    "sg_block",
    "sg_config_var",
    "sg_license",
    "sg_settings_info",
    *BY_PASSWORD,
]


def run_examples(lab, folder, modules, login):
    shutil.copytree(ROOT / "tests/data/team", folder / "sgconfig", dirs_exist_ok=True)
    tasks = []
    for name in modules:
        examples = importlib.import_module(f"ansible_collections.sgops.searchguard.plugins.modules.{name}").EXAMPLES
        assert f"sgops.searchguard.{name}:" in examples
        tasks += yaml.safe_load(examples)
    variables = {"vault_ann_password": "anns-s3cret", "vault_ldap_password": "ld4p-s3cret"}
    variables |= {"vault_token_signing_key": new_key(), "vault_searchguard_license": make_license("1234")}
    run_playbook(write_playbook(folder, tasks, vars=variables), environment=lab.environment(login))


@needs("v7")
def test_module_examples_on_a_classic_server(lab, tmp_path):
    run_examples(lab, tmp_path, [name for name in MODULES if name not in NOT_ON_RELEASE_38], ADMIN_CERT)
    assert (tmp_path / "backup/sg_roles.yml").exists()


@needs("flx", "standin")
def test_module_examples_on_flx(lab, tmp_path):
    run_examples(lab, tmp_path, [name for name in MODULES if name not in BY_PASSWORD], ADMIN_CERT)
    run_examples(lab, tmp_path, BY_PASSWORD, lab.login)
    assert (tmp_path / "shipper.jwt").exists()


@needs("real", "v7")
def test_the_readmes_playbook_prints_the_readmes_diff(lab, tmp_path):
    readme = (ROOT / "README.md").read_text()
    playbook, diff = (re.search(rf"```{language}\n(.*?)```", readme, re.DOTALL)[1] for language in ("yaml", "diff"))
    (tmp_path / "sales.yml").write_text(playbook)
    assert diff in run_playbook(tmp_path / "sales.yml", "--diff", environment=lab.environment())


@needs("real", "v7")
def test_the_demos_playbook(lab, orders):
    for changed in (4, 0):
        output = run_playbook(ROOT / "examples/team.yml", "-e", "ann_password=anns-pw", environment=lab.environment())
        assert f"changed={changed}" in output
    assert orders(("ann", "anns-pw")) == [{"region": "emea", "item": "kettle"}]
