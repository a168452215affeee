"""The role, over several hosts."""

import re
import shutil
import subprocess

import pytest
import yaml

from tests.support.paths import PROGRAMS, ROOT, ansible_environment
from tests.support.playbooks import local_hosts, run_playbook, write_playbook
from tests.support.targets import BUILT_IN

needs = pytest.mark.needs
pytestmark = [pytest.mark.one_server, pytest.mark.one_way]


@needs("real", "v7")
def test_the_roles_molecule_scenario(lab, tmp_path):
    shutil.copytree(ROOT / "extensions/molecule", tmp_path / "molecule")
    environment = ansible_environment(**lab.environment(), MOLECULE_EPHEMERAL_DIRECTORY=str(tmp_path / "state"))
    done = subprocess.run(
        [PROGRAMS / "molecule", "test"],
        cwd=tmp_path,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "support" in lab.witness.whoami(("molly", "a-password-for-tests"))["sg_roles"]


@needs("launched", "v7")
def test_the_role_applies_once_for_each_cluster(lab, open_lab, proxy, tmp_path):
    other = open_lab(BUILT_IN[1], True)
    pristine = other.witness.documents()
    hosts = local_hosts(tmp_path, 4)
    # Two addresses of one cluster, and another cluster.
    addresses = [(lab.server.url, lab), (other.server.url, other), (proxy.url, lab), (other.server.url, other)]
    (tmp_path / "host_vars").mkdir()
    for number, (url, where) in enumerate(addresses):
        variables = {"searchguard_url": url, "searchguard_ca_path": str(where.server.pki.ca)}
        (tmp_path / f"host_vars/host{number}.yml").write_text(yaml.safe_dump(variables))
    role = {"role": "sgops.searchguard.configure", "searchguard_roles": [{"name": "r"}]}
    try:
        playbook = write_playbook(tmp_path, [], hosts="all", roles=[role], serial=3)
        output = run_playbook(playbook, "-i", hosts, environment=lab.environment())
        assert re.findall(r"(host\d) +: .*skipped=0", output) == ["host0", "host1"]
        assert "r" in lab.witness.raw("roles") and "r" in other.witness.raw("roles")
    finally:
        other.witness.restore(pristine)
