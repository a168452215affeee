"""A marker in every secret option and file, and none in the output."""

import base64
import json
import re

import pytest
from cryptography.hazmat.primitives import serialization

from ansible_collections.sgops.searchguard.plugins.module_utils._base.secrets import ANSIBLE_REWRITES_RESULTS
from tests.support.lab import quick_hash
from tests.support.paths import ROOT
from tests.support.playbooks import run_playbook, write_playbook
from tests.support.server import ADMIN_CERT
from tests.support.standin import make_license

MARKER = "Mark3r"
# The test server takes no secret, and talks to no cluster.
MODULES = {path.stem for path in ROOT.glob("plugins/modules/*.py")} - {"sg_test_server"}


def secret(what):
    return f"{MARKER}-{what}"


def plant_variables(lab, folder):
    key = serialization.load_pem_private_key(lab.server.pki.admin_key.read_bytes(), None)
    encryption = serialization.BestAvailableEncryption(secret("passphrase").encode())
    (folder / "admin.key").write_bytes(
        key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, encryption)
    )
    hashed = quick_hash("any")[:-12] + MARKER * 2
    for name, more in (("good", ""), ("broken", f"eve:\n  password: *{secret('alias')}\n")):
        (folder / name).mkdir()
        (folder / name / "sg_internal_users.yml").write_text(
            f"bob:\n  hash: '{hashed}'\nzoe:\n  password: {secret('file')}\n{more}"
        )
    variables = {name: secret(name) for name in ("login", "wrong", "password", "passphrase", "setting")}
    variables |= {"hash": hashed, "signing": MARKER * 15, "licence": make_license("1234")}
    variables["key"] = (folder / "admin.key").read_text()
    (folder / "secrets.json").write_text(json.dumps({"s": variables}))
    return variables


def cases(lab, folder):
    """(module, arguments, whether it succeeds)"""
    certificate = {
        "client_cert": str(lab.server.pki.admin_cert),
        "client_key": str(folder / "admin.key"),
        "client_key_password": "{{ s.passphrase }}",
    }
    ldap = {
        "http_enabled": False,
        "transport_enabled": False,
        "authentication_backend": {"config": {"password": "{{ s.setting }}"}},
    }
    if "flx" in lab.target.traits:
        domains = [
            {"type": "basic/internal_users_db"},
            {"type": "jwt", "enabled": False, "jwt.signing.jwks": {"keys": [{"kty": "oct", "k": "{{ s.signing }}"}]}},
        ]
        settings = {"document": "authc", "settings": {"auth_domains": domains}}
    else:
        settings = {"settings": {"authc": {"ldap": ldap}}}
    has = lab.target.traits.__contains__
    return [
        ("sg_internal_user", {"name": "ann", "password": "{{ s.password }}"}, True),
        ("sg_internal_user", {"name": "ann", "password_hash": "{{ s.hash }}"}, True),
        ("sg_internal_user", {"name": "ann", "password": "{{ s.password }}", **certificate}, True),
        (
            "sg_internal_user",
            {"name": "fixed", "password": "{{ s.wrong }}", "allow_reserved": True, **certificate},
            True,
        ),
        ("sg_internal_user", {"name": "ann", "password_hash": "{{ s.password }}"}, False),
        ("sg_internal_user", {"name": "ann", "pasword": "{{ s.password }}"}, False),
        ("sg_internal_user", {"name": "fixed", "password": "{{ s.password }}"}, False),
        ("sg_internal_user", {"name": "ann", "kennwort": "{{ s.password }}"}, False),
        ("sg_apply", {"internal_users": ["amy: {{ s.password }}"]}, False),
        ("sg_apply", {"internal_users": {"amy": "{{ s.password }}"}}, False),
        ("sg_apply", {"internal_users": [["amy", "{{ s.password }}"]]}, False),
        ("sg_settings", {"settings": "password: {{ s.setting }}"}, False),
        ("sg_role", {"name": "r", "login_token": "{{ s.wrong }}"}, False),
        ("sg_role", {"name": "r", "url": "https://me:{{ s.wrong }}@127.0.0.1"}, False),
        ("sg_role", {"name": "r", **certificate, "client_key_password": "{{ s.wrong }}"}, False),
        ("sg_role", {"name": "r", "ca_password": "{{ s.wrong }}"}, True),
        ("sg_role_mapping", {"name": "r"}, True),
        ("sg_action_group", {"name": "g", "type": "index"}, True),
        ("sg_tenant", {"name": "t"}, True),
        ("sg_block", {"name": "b", "type": "name", "value": "eve"}, has("blocks")),
        ("sg_apply", {"src": "good", "internal_users": [{"name": "amy", "password": "{{ s.password }}"}]}, True),
        ("sg_apply", {"src": "broken", "internal_users": [{"name": "amy", "password_hash": "{{ s.wrong }}"}]}, False),
        ("sg_apply", {"internal_users": [{"name": "amy", "password": "{{ s.password }}"}], "prune": ["typo"]}, False),
        ("sg_settings", {**settings, **certificate}, True),
        ("sg_settings", {**settings, "settings": {"typo": {"password": "{{ s.setting }}"}}, **certificate}, False),
        ("sg_settings_info", {"document": settings.get("document", "sg_config"), **certificate}, True),
        ("sg_export", {"dest": "good", "include_hashes": True, **certificate}, True),
        ("sg_info", certificate, True),
        ("sg_server_info", {}, True),
        ("sg_server_info", {**certificate, "client_key": "", "client_key_content": "{{ s.key }}"}, True),
        ("sg_server_info", {**certificate, "client_key": "{{ s.key }}"}, False),
        ("sg_validate", {"src": "broken", "internal_users": [{"name": "amy", "password": "{{ s.password }}"}]}, False),
        ("sg_cache_flush", {}, True),
        ("sg_access_info", {"index": "a", "action": "read", **certificate}, True),
        ("sg_config_var", {"name": "v", "value": {"any": "{{ s.setting }}"}, **certificate}, has("flx")),
        ("sg_license", {"key": "{{ s.wrong }}"}, False),
        ("sg_license", {"key": "{{ s.licence }}"}, has("standin")),
        (
            "sg_auth_token_service",
            {"enabled": True, "jwt_signing_key_hs512": "{{ s.signing }}", **certificate},
            has("token_routes"),
        ),
        (
            "sg_auth_token_service",
            {"jwt_signing_key": {"kty": "oct", "alg": "HS512", "k": "{{ s.signing }}"}, **certificate},
            has("token_routes"),
        ),
        ("sg_auth_token", {"name": "t", "roles": ["admin"], "dest": "token"}, has("tokens")),
        ("sg_auth_token", {"name": "t", "roles": ["admin"], "dest": "token"}, has("tokens")),
        ("sg_auth_token_info", {}, has("token_routes")),
    ]


def assert_no_secret_is_shown(lab, folder):
    variables = plant_variables(lab, folder)
    login = lab.plant_user("me", variables["login"], ["admin"])
    lab.plant_user("fixed", "any-pw", reserved=True)
    planned = cases(lab, folder)
    assert {module for module, _unused, _unused in planned} == MODULES
    planned += [
        (module, {**arguments, "login_password": "{{ s.wrong }}", "client_cert": "", "client_key": ""}, False)
        for module, arguments in {
            module: arguments
            for module, arguments, _unused in reversed(planned)
            if module not in ("sg_role", "sg_validate")
        }.items()
    ]
    tasks = [
        {f"sgops.searchguard.{module}": arguments, "register": "result", "failed_when": f"result.failed == {succeeds}"}
        for module, arguments, succeeds in planned
    ]
    environment = {**lab.environment(login), "ANSIBLE_INJECT_INVOCATION": "true", "ANSIBLE_PIPELINING": "true"}
    output = run_playbook(
        write_playbook(folder, tasks), "-vvvv", "--diff", "-e", f"@{folder}/secrets.json", environment=environment
    )
    assert [line for line in output.splitlines() if MARKER in line] == []
    assert base64.b64encode(":".join(login).encode()).decode() not in output
    assert variables["licence"][:40] not in output and variables["key"].splitlines()[3] not in output
    assert not re.search(r"\$2[aby]\$\d\d\$\S{20}", output)
    if "tokens" in lab.target.traits:
        assert output.count((folder / "token").read_text()) == (1 if ANSIBLE_REWRITES_RESULTS else 0)


@pytest.mark.one_server
def test_no_secret_is_shown(lab, tmp_path):
    assert_no_secret_is_shown(lab, tmp_path)


@pytest.mark.needs("flx", "tokens")
@pytest.mark.one_server
@pytest.mark.both_ways
def test_no_secret_is_shown_where_every_module_can_succeed(lab, tmp_path):
    assert_no_secret_is_shown(lab, tmp_path)


@pytest.mark.needs("released_flx")
@pytest.mark.one_server
@pytest.mark.one_way
def test_only_a_secret_variable_is_masked_in_later_tasks(lab, tmp_path):
    """Only ansible-core 2.22 and later mask a text after the task that had it."""
    variables = [
        {"name": "stage", "value": "production"},
        {"name": "bind", "value": "enc-s3cret", "encrypt": True},
        {"name": "ldap_password", "value": "named-s3cret"},
    ]
    tasks = [{"sgops.searchguard.sg_config_var": variable} for variable in variables]
    tasks.append({"ansible.builtin.debug": {"msg": "Later: production enc-s3cret named-s3cret"}})
    output = run_playbook(write_playbook(tmp_path, tasks), environment=lab.environment(ADMIN_CERT))
    assert "Later: production" in output
    assert output.count("s3cret") == (2 if ANSIBLE_REWRITES_RESULTS else 0)
