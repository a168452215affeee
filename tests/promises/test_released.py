"""The two promises: a released interface keeps working, and files that a release wrote keep opening.

Commits 4540e3c and e59e87d wrote everything in released/. A later release adds to it, and never changes it.
"""

import pytest
import yaml

from ansible_collections.sgops.searchguard.plugins.module_utils._ansible.task import Task
from ansible_collections.sgops.searchguard.plugins.module_utils._base.sources import read_sources
from ansible_collections.sgops.searchguard.plugins.module_utils._files.reading import Files
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.caller import claimed_id
from ansible_collections.sgops.searchguard.plugins.module_utils._tokens.file import ACCESS_OPTIONS, TokenFile
from tests.promises.interface import facts
from tests.support.paths import RELEASED, ROOT

# They are not in any argument spec.
OTHER_NAMES = {
    "plugins/plugin_utils/_action.py": ["searchguard_in_process", "SEARCHGUARD_IN_PROCESS"],
    "roles/configure/tasks/main.yml": ["register: searchguard_server", "searchguard_cluster_id:"],
    "roles/configure/tasks/apply.yml": ["register: searchguard_result"],
}


def test_every_released_option_default_return_value_and_variable_is_still_there():
    released = (RELEASED / "interface.txt").read_text().splitlines()
    assert sorted({*released} - {*facts()}) == []
    assert [
        name for path, names in OTHER_NAMES.items() for name in names if name not in (ROOT / path).read_text()
    ] == []


def test_nothing_that_was_added_to_a_released_module_is_required():
    released = (RELEASED / "interface.txt").read_text().splitlines()
    owners = {fact.partition(":")[0].rpartition(".")[0] for fact in released}
    added = [fact for fact in {*facts()} - {*released} if fact.partition(":")[0].rpartition(".")[0] in owners]
    assert [fact for fact in added if fact.endswith("required")] == []


@pytest.mark.parametrize("generation", ["6", "7", "flx"])
def test_an_export_opens_whole(generation):
    folder = RELEASED / f"export-{generation}"
    files = Files()
    for source in read_sources([str(folder)]):
        files.read(source)
    assert (files.problems, files.warnings, files.skipped) == ([], [], [])
    entities = {(one.kind.file_name, one.name): one for one in files.declared if not one.implied}
    stored = {path.stem: yaml.safe_load(path.read_text()) for path in folder.iterdir() if path.stem != "sg_authc"}
    assert entities.keys() == {(file, name) for file in stored for name in stored[file] if name != "_sg_meta"}
    assert entities["sg_internal_users", "ann"].credential.value == stored["sg_internal_users"]["ann"]["hash"]
    assert entities["sg_roles_mapping", "sales_auditor"].values == {"users": ["no", "007", "jürgen"]}
    assert [one.document for one in files.settings] == ["authc"] * (generation == "flx")


def test_a_token_file_opens():
    file = TokenFile(Task({"dest": str(RELEASED / "token"), **dict.fromkeys(ACCESS_OPTIONS)}))
    assert file.jwt == (RELEASED / "token").read_text()
    assert claimed_id(file.jwt) == "sHpc0ABUngWsapL8bl791g"
