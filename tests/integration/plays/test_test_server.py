"""The role test_server, under molecule and by itself."""

import json
import os
import shutil
import signal
import tarfile
import zipfile

import pytest
import requests
import yaml

from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.downloads import downloaded
from ansible_collections.sgops.searchguard.plugins.modules.sg_test_server import EXAMPLES
from tests.support.paths import PROGRAMS, ROOT
from tests.support.playbooks import run, run_playbook, write_playbook

pytestmark = pytest.mark.xdist_group("test-server")


def molecule_test(project, state, **environment):
    try:
        output = run(
            PROGRAMS / "molecule", "test", folder=project, MOLECULE_EPHEMERAL_DIRECTORY=str(state), **environment
        )
        assert not (state / "searchguard").exists()
    finally:
        if (state / "searchguard").exists():
            run(
                PROGRAMS / "molecule", "destroy", folder=project, MOLECULE_EPHEMERAL_DIRECTORY=str(state), **environment
            )
    return output


@pytest.mark.whole_matrix
def test_the_collections_own_scenario(tmp_path):
    shutil.copytree(ROOT / "extensions/molecule", tmp_path / "molecule")
    assert "Check what the new user may" in molecule_test(tmp_path, tmp_path / "state")


def test_the_example_role_from_an_installed_package(tmp_path):
    galaxy = PROGRAMS / "ansible-galaxy", "collection"
    run(*galaxy, "build", "--output-path", tmp_path, folder=ROOT)
    run(*galaxy, "install", "--force", "-p", "collections", *tmp_path.glob("*.tar.gz"), folder=tmp_path)
    example = tmp_path / "collections/ansible_collections/sgops/searchguard/examples/sales_access"
    role = shutil.copytree(example, tmp_path / "sales_access")
    # The developer's own login must not reach the test server.
    environment = {"ANSIBLE_COLLECTIONS_PATH": str(tmp_path / "collections"), "SEARCHGUARD_CLUSTER_NAME": "production"}
    assert "All assertions passed" in molecule_test(role, tmp_path / "state", **environment)


@pytest.mark.whole_matrix
def test_own_archives_and_a_node_that_has_stopped(tmp_path):
    archives, folder = downloaded(6), tmp_path / "server"
    with zipfile.ZipFile(archives.elasticsearch) as zipped, tarfile.open(tmp_path / "es.tar", "w") as tar:
        zipped.extractall(tmp_path / "unpacked")
        tar.add(tmp_path / "unpacked", ".")
    role = {"role": "sgops.searchguard.test_server", "searchguard_test_dir": str(folder)}
    role["searchguard_test_elasticsearch_archive"] = str(tmp_path / "es.tar")
    role["searchguard_test_plugin_archive"] = str(archives.plugin)
    use = {"sgops.searchguard.sg_role": {"name": "kept", "cluster_permissions": ["CLUSTER_MONITOR"]}}
    defaults = {"group/sgops.searchguard.all": "{{ searchguard_test_connection }}"}
    tasks = [{"block": [use], "module_defaults": defaults, "when": "searchguard_test_state == 'present'"}]
    playbook = write_playbook(tmp_path, tasks, roles=[role])
    try:
        assert "changed=2" in run_playbook(playbook)
        record = json.loads((folder / "searchguard-test-server.json").read_text())
        os.killpg(int((folder / "pid").read_text()), signal.SIGKILL)
        assert "changed=1" in run_playbook(playbook)
    finally:
        run_playbook(playbook, "-esearchguard_test_state=absent")
    assert not folder.exists() and not os.path.exists(record["node"])
    with pytest.raises(requests.ConnectionError, match="refused"):
        requests.get(f"https://127.0.0.1:{record['port']}", timeout=5)


@pytest.mark.whole_matrix
def test_the_modules_examples(tmp_path):
    assert "changed=2" in run_playbook(write_playbook(tmp_path, yaml.safe_load(EXAMPLES)))
