"""Files as people save them."""

import json

import pytest
import yaml

from ansible_collections.sgops.searchguard.plugins.module_utils._base import yaml_reader
from ansible_collections.sgops.searchguard.plugins.module_utils._base.sources import (
    BUNDLE_NAME,
    Source,
    pack,
    read_sources,
)
from ansible_collections.sgops.searchguard.plugins.module_utils._base.yaml_writer import portable
from ansible_collections.sgops.searchguard.plugins.module_utils._files.reading import Files, type_in_name

MAPPING = "jürgen😀:\n  users: [no, 007, 1.10, null, 1e3]\n  hosts: one\n"
DECLARED = {"jürgen😀": {"users": ["no", "007", "1.10", "null", "1e3"], "hosts": ["one"]}}


def read(content, name="sg_roles_mapping.yml"):
    files = Files()
    files.read(Source(name, content if isinstance(content, bytes) else content.encode(), explicit=True))
    return files


def declared(content, name="sg_roles_mapping.yml"):
    files = read(content, name)
    assert files.problems == []
    return {desired.name: desired.values for desired in files.declared}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_encodings_and_line_ends(encoding, line_end):
    assert declared(MAPPING.replace("\n", line_end).encode(encoding)) == DECLARED


@pytest.mark.parametrize(
    "heading",
    ["_sg_meta: {type: rolesmapping, config_version: 2}\n", "# sg_rolesmapping v:4.1.2 cluster:prod etag:1.42\n---\n"],
)
def test_the_content_can_tell_the_type(heading):
    assert declared(heading + MAPPING, "sg_roles.yml") == declared(heading + MAPPING, "team.yaml") == DECLARED


def test_tabs_and_question_marks_where_sgadmin_takes_them():
    text = "a:\t# one\n  users:\t[x?y,\tz?]\t\n  hosts: h\t# two\n"
    assert declared(text) == {"a": {"users": ["x?y", "z?"], "hosts": ["h"]}}


def test_digits_of_other_scripts_are_text():
    assert declared("u:\n  attributes: {a: 1\uff12}\n", "sg_internal_users.yml")["u"]["attributes"] == {"a": "1\uff12"}


def test_a_byte_of_windows_1252_in_a_comment_is_forgiven():
    files = read("# Jürgen's team…\na:\n  users: [x]  # für alle\n".encode("cp1252"))
    assert (files.problems, files.declared[0].values) == ([], {"users": ["x"]})
    assert "line 1: the file is not UTF-8" in files.warnings[0]


def test_a_bare_dash_is_forgiven_where_it_grants_nothing():
    (mapping,) = read("a:\n  users:\n    - x\n    -\n").declared
    assert (mapping.faulty, mapping.values) == (False, {"users": ["x"]})
    assert "line 2: role mapping 'a': users has an empty member" in mapping.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "index_permissions:\n    - index_patterns: [a]\n      fls:\n        -\n",
        "exclude_cluster_permissions:\n    -\n",
        "exclude_index_permissions:\n    - actions: [a]\n      index_patterns:\n        -\n",
    ],
)
def test_a_bare_dash_is_refused_where_it_would_widen(text):
    assert "has an empty member" in read(f"r:\n  {text}", "sg_roles.yml").problems[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cluster: [a]\n  zzz: 1", "The known keys are cluster, indices, tenants, readonly, hidden."),
        ("cluster: [a]\n  indexes: {}", "Did you mean 'indices'?"),
        ("indices: {a: {'*': [READ], _dsl_: x}}", "Did you mean '_dls_'?"),
        ("indices: {a: [READ]}", "needs a document type"),
    ],
)
def test_a_version_6_role_is_told_its_own_keys(text, words):
    assert words in read(f"r:\n  {text}\n", "sg_roles.yml").problems[0]


def test_the_hint_for_hosts_warns_of_the_star():
    assert "'*' under hosts gives the role to everybody" in read("a:\n  host: ['*']\n").problems[0]


def test_json():
    assert declared(json.dumps(DECLARED, indent="\t"), "sg_roles_mapping.json") == DECLARED


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("sg_roles_mapping.yaml", "rolesmapping"),
        ("sg_rolesmapping_2026-Dec-20.yml", "rolesmapping"),
        ("sg_roles_sales.yml", "roles"),
        ("sg_authz_dlsfls.yml", "authz_dlsfls"),
        ("sg_config_vars.yml", "config_vars"),
        ("roles.yml", None),
    ],
)
def test_the_name_tells_the_type(name, expected):
    assert type_in_name(name) == expected


def test_anchors_merge_keys_and_nulls():
    text = "a: &base\n  users: &u [x]\n  hosts: [h]\nb:\n  hosts: *u\n  <<: *base\nc:\nd:\n  users:\n"
    assert declared(text) == {
        "a": {"users": ["x"], "hosts": ["h"]},
        "b": {"users": ["x"], "hosts": ["x"]},
        "c": {},
        "d": {},
    }


@pytest.mark.parametrize("text", ["", "# only a comment\n", "---\n", "{}", "_sg_meta:\n  type: rolesmapping\n"])
def test_files_without_entities(text):
    files = read(text)
    assert (files.declared, files.problems, len(files.empty)) == ([], [], 1)


def test_attributes_get_a_type_only_where_the_spelling_survives():
    text = "u:\n  attributes: {a: 1, b: true, c: no, d: 007, e: 1.10, f: '2', g: 1.5, 3: ~}\n"
    expected = {"a": 1, "b": True, "c": "no", "d": "007", "e": "1.10", "f": "2", "g": 1.5}
    assert json.dumps(declared(text, "sg_internal_users.yml")["u"]["attributes"]) == json.dumps(expected)


def test_version_6_users_and_groups():
    users = "a_b:\n  username: a.b\n  readonly: true\n  roles: [x]\n"
    assert declared(users, "sg_internal_users.yml") == {"a.b": {"reserved": True, "backend_roles": ["x"]}}
    groups = declared("A: [x]\nB:\n  permissions: [y]\n", "sg_action_groups.yml")
    assert groups == {"A": {"allowed_actions": ["x"]}, "B": {"allowed_actions": ["y"]}}


def laughs(levels, leaf="x"):
    lines = [f"l0: &l0 [{leaf}]"] + [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]" for n in range(1, levels)]
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("a:\n  users: [x]\n  users: [y]\n", "line 3: the key 'users' stands twice, first on line 2"),
        ("a:\n  users: [x]\nb:\n  users: [Jürgen]\n".encode("cp1252"), "line 4: the file is not UTF-8 or UTF-16"),
        ("a:\n\tusers: [x]\n", "Indent with spaces"),
        ("a:\n  users:\xa0[x]\n  hosts: [y]\n", "no-break space"),
        ("a:\n  users:\xa0[x]\n\n  hosts: [y]\n", "line 2: this is not valid YAML"),
        ("a:\xa0\n\n\n  hosts: [y]\n", "There is a no-break space here"),
        ("```yaml\na:\n  hosts: [y]\n```\n", "fence of a Markdown code block"),
        ("a:\n  users: #{var:team}\n", "line 2: YAML takes this #{…} for a comment"),
        ("a:\n  users:\n    - #{env:BOSS}\n", "line 3: YAML takes this #{…} for a comment"),
        ("a: {}\nb: \x07\n", "line 2: this is not valid YAML"),
        ("a: {}\n---\nb: {}\n", "several YAML documents"),
        ("- a\n", "must be a mapping"),
        ("a: text\n", "line 1: role mapping 'a': its fields must be a mapping"),
        ("a:\n  users:\n    - x: y\n", "line 2: role mapping 'a': users has a value that is not text"),
        ("a:\n  and_backend_roles:\n    - x\n    -\n", "has an empty member"),
        ("a:\n  hidden: perhaps\n", "true or false"),
        ("a:\n  users: {{ team }}\n", "not templates"),
        ("a:\n  users: !vault abc\n", "Encrypt the whole file"),
        ("a:\n  users: *\n", "not valid YAML"),
        ("a: &a\n  users: *a\n", "no anchor before it"),
        (
            "a:\n  backendroles: [x]\nb:\n  backend_roles: [y]\n",
            "unknown key 'backendroles'. Did you mean 'backend_roles'?",
        ),
        ("_sg_meta: {type: mappings}\n", "_sg_meta.type must be one of"),
        (laughs(30), "aliases expand to more than"),
        (laughs(4, "x" * 200_000), "aliases expand to more than"),
        ("[" * 110 + "]" * 110, "deeper than 100 levels"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_faults_name_their_cause(content, words):
    assert words in read(content).problems[0]


@pytest.mark.parametrize(
    "text",
    [
        "r:\n  indices:\n    a:\n      '*': [READ]\n      _dsl_: '{}'\n",
        "r:\n  indices:\n    a: [READ]\n",
        "r:\n  index_permissions:\n    - index_patterns: [a]\n      dsl: '{}'\n",
        "r:\n  exclude_index_permissions:\n    - index_patterns: [a]\n",
    ],
)
def test_a_restriction_that_would_be_lost_is_refused(text):
    assert "role 'r'" in read(text, "sg_roles.yml").problems[0]


@pytest.mark.parametrize(
    "line",
    [
        *("password: *s3cret", "password: !s3cret", 'password: "s3cret', "{password:s3cret}", "password: [s3cret]"),
        *("password: !s3cret!x", "password: *s3§cret", 'password: "s3\\§cret"', "password: |§s3cret"),
    ],
)
def test_a_slip_beside_a_secret_does_not_show_it(line):
    problems = read(f"u:\n  {line}\n", "sg_internal_users.yml").problems
    assert problems and "s3cret" not in str(problems) and "§" not in str(problems)


@pytest.mark.parametrize("reference", ["#{var:pw}", "${env.PW}"])
def test_a_reference_never_becomes_a_password(reference):
    assert "refers to a variable" in read(f"u:\n  password: '{reference}'\n", "sg_internal_users.yml").problems[0]


def test_the_size_limit(monkeypatch):
    monkeypatch.setattr(yaml_reader, "MAX_BYTES", 10)
    assert "larger than" in read(MAPPING).problems[0]


def test_written_text_reads_back_the_same():
    data = {
        name: {"users": [name]}
        for name in ["no", "y", "007", "1e3", "~", "<<", "a: b", " x", "two\nlines", "\x85", "😀", "*"]
    }
    assert declared(portable(data)) == yaml.safe_load(portable(data)) == data


def test_a_bundle_carries_files_unchanged(tmp_path):
    sources = [Source("a", b"\xff\x00", True), Source("empty", b""), Source("unread", None)]
    (tmp_path / BUNDLE_NAME).write_bytes(pack(sources))
    assert read_sources([str(tmp_path / BUNDLE_NAME)]) == sources
