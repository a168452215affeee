"""The replay command, on recordings made up for the purpose."""

import json
import os
import subprocess
import sys

import pytest

from tests.support.paths import COLLECTIONS, ROOT
from tools.replay.__main__ import main

API = "/_searchguard/api"
CONFIG = "/_searchguard/config"
TOKENS = "/_searchguard/authtoken"
DONE = {"status": "OK", "message": "any text"}


def exchange(method, path, status, answer, login="admin:admin", **more):
    return {"as": login, "method": method, "path": path, "status": status, "answer": answer, **more}


def record(folder, exchanges, topic="topic"):
    folder.mkdir(exist_ok=True)
    (folder / f"{topic}.jsonl").write_text("".join(json.dumps(one) + "\n" for one in exchanges))
    return str(folder)


@pytest.fixture
def replay(tmp_path, capsys):
    def run(*exchanges, dialect="standin-flx4"):
        status = main([record(tmp_path, exchanges), "--dialect", dialect])
        return status, capsys.readouterr().out

    return run


def test_logins_of_every_kind_agree(replay):
    who = ("GET", "/_searchguard/authinfo")
    assert replay(
        exchange("PUT", f"{API}/internalusers/zoe", 201, DONE, body={"password": "ü:x"}),
        exchange(*who, 200, {"principal": None}, "zoe:ü:x", excerpt=True),
        exchange(*who, 401, "No", "zoe:bad"),
        exchange(*who, 401, "No", "nobody"),
        exchange(*who, 200, {"principal": "CN=x"}, "cert", excerpt=True),
        exchange(*who, 200, {"principal": "CN=x"}, "zoe:bad with cert", excerpt=True),
    ) == (0, "standin-flx4: 6 replayed, 0 differing, 0 excused\n")


MAPPING = f"{API}/rolesmapping/SGS_READALL"
TENANTS = f"{API}/tenants"
GLOBAL = "SGS_GLOBAL_TENANT"


@pytest.mark.parametrize(
    ("path", "status", "answer", "excerpt", "complaint"),
    [
        (MAPPING, 404, DONE, False, "status: recorded 404, stand-in 200"),
        (MAPPING, 200, {"SGS_READALL": {}}, False, "backend_roles: only in the stand-in"),
        (MAPPING, 200, {"SGS_READALL": {"users": []}}, True, "users: only recorded"),
        (MAPPING, 200, {"SGS_READALL": {"backend_roles": "x"}}, True, "recorded a string, stand-in a list"),
        (MAPPING, 200, {"SGS_READALL": {"backend_roles": [1]}}, True, "[0]: recorded a number, stand-in a string"),
        (MAPPING, 200, {"SGS_READALL": {"backend_roles": []}}, True, "recorded 0 items, stand-in 1"),
        (MAPPING, 200, ["SGS_OTHER"], True, "SGS_READALL: only in the stand-in"),
        (TENANTS, 200, {GLOBAL: {"reserved": True}}, True, "static: only in the stand-in"),
        (TENANTS, 200, {GLOBAL: {"reserved": True, "description": "d"}}, True, "static: only in the stand-in"),
        (TENANTS, 200, {GLOBAL: {"static": False, "description": "d"}}, True, "static: recorded false, stand-in true"),
        (f"{API}/roles", 200, {"SGS_READALL": {"reserved": True, "static": True}}, True, "SGS_LOGSTASH: only in the"),
        (f"{TOKENS}/_search", 200, {"total": {"value": 3}}, True, "total.value: recorded 3, stand-in 0"),
        (f"{TOKENS}/none", 404, {"status": 200, "error": "e"}, False, "answer.status: recorded 200, stand-in 404"),
    ],
)
def test_a_difference_is_listed_and_fails(replay, path, status, answer, excerpt, complaint):
    exit_status, output = replay(exchange("GET", path, status, answer, excerpt=excerpt))
    assert exit_status == 1
    assert output.startswith(f"topic.jsonl:1: GET {path}\n")
    assert complaint in output
    assert output.endswith("1 replayed, 1 differing, 0 excused\n")


def test_recorded_headers_are_compared(replay):
    headers = {"X-Search-Guard-Version": "9.9.9", "ETag": "1.1"}
    status, output = replay(exchange("GET", CONFIG, 200, {}, "cert", excerpt=True, answer_headers=headers))
    assert status == 1
    assert "recorded 9.9.9, stand-in 4.1.2" in output and "header ETag: only recorded" in output


def test_recorded_etags_stand_for_the_stand_ins(replay):
    write = {"login": "cert", "body": {"tenants": {"content": {}, "etag": "7.70"}}, "excerpt": True}
    status, output = replay(
        exchange("GET", CONFIG, 200, {"tenants": {"_etag": "7.70"}}, "cert", excerpt=True),
        exchange("PUT", CONFIG, 200, {"status": 200}, **write),
        exchange("PUT", CONFIG, 412, {"status": 412}, **write),
    )
    assert status == 0, output


def test_recorded_tokens_and_ids_stand_for_the_stand_ins(replay):
    named, unnamed = "a" * 22, "b" * 22
    make = {"body": {"requested": {"cluster_permissions": ["*"]}}, "excerpt": True}
    use = {"login": "Bearer <jwt>", "excerpt": True}
    status, output = replay(
        exchange("PUT", f"{CONFIG}/auth_token_service", 200, {}, "cert", body={"enabled": True}, excerpt=True),
        exchange("POST", TOKENS, 200, {"id": named}, **make),
        exchange("POST", TOKENS, 200, {}, **make),
        exchange("GET", "/_cluster/health", 200, {}, **use),
        exchange("DELETE", f"{TOKENS}/{named}", 200, {"status": 200, "info": "i"}),
        exchange("GET", "/_cluster/health", 401, "No", **use),
        exchange("GET", f"{TOKENS}/{unnamed}", 200, {}, excerpt=True),
        exchange("GET", "/_cluster/health", 200, {}, **use),
    )
    assert status == 0, output


def test_weak_evidence_is_listed_apart_for_its_own_release_only(replay):
    refused = exchange("GET", "/", 405, {"error": "e", "status": 405})
    status, output = replay(refused)
    assert status == 0
    assert "not counted:\ntopic.jsonl:1: GET /\n" in output and "0 differing, 1 excused" in output
    assert replay(refused, dialect="standin-flx1")[0] == 1
    assert replay(refused | {"status": 500})[0] == 1


def test_the_command_knows_a_folder_by_name_and_starts_each_topic_afresh(tmp_path):
    create = exchange("PUT", f"{TENANTS}/t", 201, DONE, body={})
    folder = record(tmp_path / "sg7-53", [create], "one")
    record(tmp_path / "sg7-53", [create, create], "two")
    record(tmp_path / "sg7-53", [{"no": "exchange"}], "access")
    command = [sys.executable, "-m", "tools.replay", folder]
    environment = {**os.environ, "PYTHONPATH": str(COLLECTIONS)}
    result = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False)
    assert result.returncode == 1
    assert result.stdout.startswith("two.jsonl:2: ")
    assert result.stdout.endswith("standin-53: 3 replayed, 1 differing, 0 excused\n")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "holds no recorded exchanges"),
        ("{", "topic.jsonl:1: not an exchange"),
        ('\n{"as": "cert"}', "topic.jsonl:2: the key 'method' is missing"),
        (json.dumps(exchange("GET", "x", 200, {})), "must start with a slash"),
        (json.dumps(exchange("GET", "/", 200, {})), "Give --dialect"),
    ],
)
def test_bad_input_is_not_a_pass(tmp_path, capsys, text, complaint):
    (tmp_path / "topic.jsonl").write_text(text)
    with pytest.raises(SystemExit, match="2"):
        main([str(tmp_path)])
    assert complaint in capsys.readouterr().err
