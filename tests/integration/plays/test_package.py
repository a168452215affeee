"""The collection as users install it."""

import shutil
import tarfile

import pytest
import yaml

from tests.support.paths import PROGRAMS, ROOT
from tests.support.playbooks import run, run_playbook, write_playbook

pytestmark = [pytest.mark.one_server, pytest.mark.one_way]
TASKS = [{"sgops.searchguard.sg_role": {"name": "installed"}}]


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    run(PROGRAMS / "ansible-galaxy", "collection", "build", "--output-path", folder, folder=ROOT)
    return next(folder.glob("*.tar.gz"))


def install_and_use(lab, source, folder):
    collections = folder / "collections"
    run(
        PROGRAMS / "ansible-galaxy",
        "collection",
        "install",
        "--force",
        "--no-deps",
        "-p",
        collections,
        source,
        folder=folder,
    )
    playbook = write_playbook(folder, TASKS, roles=[{"role": "sgops.searchguard.configure", "searchguard_tenants": []}])
    run_playbook(playbook, environment={**lab.environment(), "ANSIBLE_COLLECTIONS_PATH": str(collections)})
    assert "installed" in lab.witness.raw("roles")
    return collections


def test_the_package_holds_only_what_users_need(package):
    with tarfile.open(package) as archive:
        names = archive.getnames()
    documents = {"COPYING", "README.md", "CHANGELOG.md", "changelogs", "docs", "examples", "requirements.txt"}
    content = {"extensions", "meta", "playbooks", "plugins", "roles", "FILES.json", "MANIFEST.json"}
    assert {name.split("/")[0] for name in names} == documents | content
    assert [name for name in names if "pycache" in name or "extensions/molecule" in name] == []


def test_installed_from_the_package(lab, package, tmp_path):
    collections = install_and_use(lab, package, tmp_path)
    found = run(PROGRAMS / "ansible-builder", "introspect", collections, folder=tmp_path)
    # PyYAML comes with Ansible, so the builder leaves it out.
    assert [line.partition(">")[0] for line in yaml.safe_load(found)["python"]] == ["urllib3", "bcrypt"]


def test_installed_from_a_git_url(lab, tmp_path):
    # A repository of the working tree's files, so that the test sees uncommitted changes too.
    repository = tmp_path / "repository"
    shutil.copytree(ROOT, repository, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "Test"]):
        run("git", *arguments, folder=repository)
    install_and_use(lab, f"git+file://{repository}", tmp_path)


def test_the_example_image_definition_is_valid(package, tmp_path):
    shutil.copy(ROOT / "extensions/awx/execution-environment.yml", tmp_path)
    shutil.copy(package, tmp_path)
    run(PROGRAMS / "ansible-builder", "create", folder=tmp_path)
    assert (tmp_path / "context/_build/collection" / package.name).exists()
