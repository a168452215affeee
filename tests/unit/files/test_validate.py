"""sg_validate, which needs no server."""

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._ansible.task import Task
from ansible_collections.sgops.searchguard.plugins.modules.sg_validate import OPERATION
from ansible_collections.sgops.searchguard.plugins.plugin_utils._in_process import run_in_process
from tests.support.paths import RELEASED, ROOT

EXCLUSION = "r:\n  description: x\n  exclude_index_permissions:\n    - {index_patterns: [hr], actions: ['*']}\n"


@pytest.fixture
def validate(tmp_path):
    def validate(files=None, **options):
        for name, text in (files or {}).items():
            (tmp_path / f"sg_{name}.yml").write_text(text)
        return run_in_process("sg_validate", OPERATION, Task({"src": str(tmp_path) if files else None, **options}))

    return validate


@pytest.mark.parametrize("release", [None, "7", "7.38", "flx.1.6", "FLX 4"])
def test_a_good_folder_passes_in_silence(validate, release):
    result = validate(src=str(ROOT / "tests/data/team"), release=release, fail_on_warnings=True)
    assert (result["problems"], result["counts"]["roles"], result["changed"]) == ([], 2, False)


def test_problems_and_warnings_come_together_with_file_and_line(validate):
    mappings = "a:\n  host: [x]\nb:\n  users: [x]\n  hosts: [10.0.0.0/8]\n"
    result = validate({"roles_mapping": mappings, "roles": "SGS_ALL_ACCESS: {description: x}\n", "authc": "a: [\n"})
    places = sorted(problem.rpartition("/")[2].partition(":")[0] for problem in result["problems"])
    assert places == ["sg_authc.yml, line 2", "sg_roles.yml, line 1", "sg_roles_mapping.yml, line 2"]
    assert ["line 5" in result["warnings"][0], "'b': it names no role" in result["warnings"][1]] == [True, True]


@pytest.mark.parametrize(
    ("release", "files", "words"),
    [
        ("flx.3", {"roles": EXCLUSION}, "line 3: role 'r': FLX 3 does not have exclude_index_permissions"),
        ("7.38", {"roles": EXCLUSION}, "came with Search Guard 7 release 46.1"),
        ("flx.4", {"action_groups": "G: {allowed_actions: ['a:a']}\n"}, "needs a type"),
        ("6", {"roles": "r: {index_permissions: [{index_patterns: [a.b], allowed_actions: [x]}]}\n"}, "has a dot"),
        ("7.38", {"blocks": "b: {type: name, value: [x]}\n"}, "no blocks"),
        ("7", {"action_groups": "G: {allowed_actions: [G]}\n"}, "contain itself"),
        ("7", {"config": "searchguard: {dynamic: {authc.a.http_authenticator.type: basic}}\n"}, "under 'sg_config'"),
    ],
)
def test_what_a_release_would_refuse(validate, release, files, words):
    assert words in validate(files, release=release)["msg"]
    assert validate(files)["problems"] == []


def test_what_a_release_would_stop_filling_in(validate):
    files = {"roles": "r: {index_permissions: [{index_patterns: ['${attr.internal.t}'], allowed_actions: ['*']}]}\n"}
    assert "warnings" not in validate(files, release="7.53")
    assert "FLX leaves" in validate(files, release="flx.1", fail_on_warnings=True)["msg"]


def test_only_what_the_input_shows_is_judged(validate):
    lists = {"internal_users": [{"name": "ann", "search_guard_roles": ["on_the_server"]}]}
    assert "warnings" not in validate(**lists) and validate(**lists)["problems"] == []
    (warning,) = validate(roles=[{"name": "r"}], role_mappings=[{"name": "SGS_READALL"}, {"name": "SGS_RAEDALL"}])[
        "warnings"
    ]
    assert "'SGS_RAEDALL'" in warning
    assert all(validate(src=str(RELEASED / "export-6"), release=one)["problems"] == [] for one in (None, "6", "flx.1"))


def test_settings_files(validate):
    assert "dynamic.kibana.idnex" in validate({"config": "sg_config: {dynamic: {kibana: {idnex: k}}}"})["msg"]


def test_a_misspelt_built_in_group_is_named_where_the_input_has_no_groups(validate):
    entry = {"index_patterns": ["a"], "allowed_actions": ["SGS_READ", "SGS_RAED", "DECLARED_ELSEWHERE"]}
    (warning,) = validate(roles=[{"name": "r", "index_permissions": [entry]}])["warnings"]
    assert "'SGS_RAED'" in warning and "ELSEWHERE" not in warning


def test_a_misspelt_type_of_a_login_method_is_named(validate):
    authc = "{a: {http_authenticator: {type: basik}, authentication_backend: {type: org.example.Own}}}"
    authz = "{b: {authorization_backend: {type: lpad}}, c: {authorization_backend: {type: ldap}}}"
    first, second = validate({"config": f"sg_config: {{dynamic: {{authc: {authc}, authz: {authz}}}}}"})["warnings"]
    assert "unknown type 'basik'" in first and "authz.b has an unknown type" in second
    assert "another file also holds authc" in validate({"authc": "debug: true", "authc_old": "debug: false"})["msg"]


@pytest.mark.parametrize("release", ["", "8", "latest", "flx.x"])
def test_an_unknown_release_is_refused(validate, release):
    assert "Write it like" in validate(roles=[], release=release)["msg"]
