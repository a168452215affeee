import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from ansible_collections.sgops.searchguard.plugins.module_utils._server.connection import CONNECTION_OPTIONS
from ansible_collections.sgops.searchguard.plugins.modules.sg_apply import OPERATION
from ansible_collections.sgops.searchguard.plugins.plugin_utils import _role_journal
from ansible_collections.sgops.searchguard.plugins.plugin_utils._role_variables import (
    SearchGuardError,
    misspelt_variables,
    refuse_wider_pruning,
)
from tests.support.paths import ROOT

HOSTS = ["a", "b", "c"]
CHANGED = {"changed": True}


@pytest.fixture
def journal(tmp_path):
    return _role_journal.Journal(str(tmp_path), "cluster")


def call(journal, host, given="input", site="site", prunes=False):
    journal.announce(host, site, given, prunes)
    return journal.apply_once(host, HOSTS, lambda: CHANGED)


def test_the_first_host_applies_though_another_comes_earlier_and_the_other_waits(journal):
    for host in "ab":
        journal.announce(host, "site", "input", False)
    with ThreadPoolExecutor() as pool:
        other = pool.submit(journal.apply_once, "b", HOSTS, lambda: CHANGED)

        def apply():
            threading.Event().wait(0.1)
            return {**CHANGED, "other_was_done": other.done()}

        threading.Event().wait(0.1)
        assert journal.apply_once("a", HOSTS, apply) == {**CHANGED, "other_was_done": False}
        assert other.result()["skipped"]


def test_a_first_host_that_never_comes_is_not_awaited_for_ever(journal, monkeypatch):
    monkeypatch.setattr(_role_journal, "HEAD_START_SECONDS", 0)
    journal.announce("a", "site", "input", False)
    assert call(journal, "b") == CHANGED
    assert journal.apply_once("a", HOSTS, lambda: CHANGED)["skipped"]


def test_a_lost_connection_fails_the_hosts_that_share_the_input_and_no_others(journal):
    def apply():
        raise ConnectionError

    journal.announce("a", "site", "input", False)
    with pytest.raises(ConnectionError):
        journal.apply_once("a", HOSTS, apply)
    assert "'a' failed" in call(journal, "b")["msg"]
    assert call(journal, "c", given="another") == CHANGED


def test_each_visit_to_a_site_is_a_call_of_its_own(journal):
    assert [call(journal, "a"), call(journal, "a")] == [CHANGED, CHANGED]
    assert [call(journal, "b").get("skipped") for _unused in range(3)] == [True, True, None]


@pytest.mark.parametrize("first_prunes", [True, False])
def test_a_late_host_with_another_input_is_refused_whichever_prunes(journal, first_prunes):
    assert call(journal, "a", prunes=first_prunes) == CHANGED
    assert "differs between 'b' and 'a'" in call(journal, "b", given="another", prunes=not first_prunes)["msg"]


@pytest.mark.parametrize(
    ("arguments", "names", "words"),
    [
        *(({"prune_match": blank}, [], "for every name") for blank in (None, "", " ", ",", [], [""], [None])),
        *(({"src": blank}, [], "searchguard_src is blank") for blank in (None, "", [])),
        *(({"src": "files", "roles": blank}, [], "searchguard_roles is blank") for blank in (None, "")),
        *(({}, [name], f"{name} is set") for name in ("searchguard_prune_macth", "searchgaurd_prune_matches")),
    ],
)
def test_a_blank_or_misspelt_variable_is_refused_only_with_pruning(arguments, names, words):
    refuse_wider_pruning(arguments, names)
    with pytest.raises(SearchGuardError, match=words):
        refuse_wider_pruning({**arguments, "prune": "tenants, roles"}, names)


def test_a_misspelt_variable_is_named_and_no_variable_of_the_collection_is():
    files = [*ROOT.glob("roles/**/*.yml"), *ROOT.glob("playbooks/**/*.yml")]
    ours = {name for file in files for name in re.findall(r"\bsearchguard_\w+", file.read_text())}
    meant = {
        "access_rule": "access_rules",
        "prnue": "prune",
        "update_passwords": "update_password",
        "backup_dir": "backup_dest",
        "users": "internal_users",
        "roles_mapping": "role_mappings",
    }
    names = [*ours, *(f"searchguard_{slip}" for slip in meant), "prnue", "searchguard_prune_types"]
    assert list(misspelt_variables(OPERATION.argument_spec, ["prune"], names)) == [
        f"searchguard_{slip} has no effect. Did you mean searchguard_{option}?" for slip, option in meant.items()
    ]


def test_ordinary_pruning_is_let_through():
    names = ["searchguard_prune", "searchguard_prune_enabled", "searchguard_prune_types", "searchguard_prune_match"]
    refuse_wider_pruning({"prune": ["roles"], "src": "files", "roles": [], "tenants": None}, names)


def test_the_role_documents_and_passes_on_every_option_of_sg_apply():
    def read(path):
        return yaml.safe_load((ROOT / "roles/configure" / path).read_text())

    connection = read("vars/main.yml")["_searchguard_connection_options"]
    assert connection.keys() == CONNECTION_OPTIONS.keys()
    passed = connection | read("tasks/apply.yml")[0]["sgops.searchguard.sg_apply"]
    # A restore prunes by itself, which is the job of its playbook.
    assert passed.keys() == OPERATION.argument_spec.keys() - {"restore"}
    assert [name for name, template in passed.items() if f"searchguard_{name}" not in template] == []
    documented = read("meta/argument_specs.yml")["argument_specs"]["main"]["options"]
    assert documented.keys() == {f"searchguard_{name}" for name in [*passed, "wait_retries", "allow_job_folder"]}
    waiting = read("tasks/main.yml")[0]["vars"]["_searchguard_arguments"]
    assert f"default({documented['searchguard_wait_retries']['default']})" in waiting
