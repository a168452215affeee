"""allow_override: folders and lists on top of each other."""

from pathlib import Path

import pytest
import yaml

from tests.support.lab import warned

pytestmark = pytest.mark.one_server
HEALTH, STATE = ({"cluster_permissions": [f"cluster:monitor/{action}"]} for action in ("health", "state"))


@pytest.fixture
def layers(tmp_path):
    def layers(**folders):
        for folder, files in folders.items():
            (tmp_path / folder).mkdir(exist_ok=True)
            for name, content in files.items():
                (tmp_path / folder / f"sg_{name}.yml").write_text(yaml.safe_dump(content))
        return [str(tmp_path / folder) for folder in folders]

    return layers


@pytest.mark.both_ways
def test_a_later_layer_replaces_or_edits_and_the_diff_says_which(lab, layers):
    common = {
        "roles": {"ops": {**HEALTH, "description": "common"}, "debug": STATE, "watch": HEALTH},
        "roles_mapping": {"ops": {"users": ["ann", "tester"], "backend_roles": ["ops"]}},
        "internal_users": {"ann": {"password": "a-common-pw"}},
    }
    prod = {
        "roles": {"ops": STATE},
        "roles_mapping": {"ops": {"members": "add", "users": ["bob"]}},
        "internal_users": {"ann": {"password": "a-prod-pw"}},
    }
    src = layers(common=common, prod=prod)
    lab.witness.plant("rolesmapping", {"ops": {"users": ["stranger"]}})
    lists = {
        "roles": [{"name": "debug", "state": "absent"}],
        "role_mappings": [{"name": "ops", "users": ["tester", "Ann"], "members": "remove"}],
    }
    lab.refuses("sg_apply", "also declared in", "allow_override", src=src, **lists)
    assert lab.is_ok("sg_validate", src=src, allow_override=True, **lists)["counts"]["role_mappings"] == 1
    result = lab.converges("sg_apply", src=src, allow_override=True, **lists)
    assert [lab.witness.entity("roles", name) for name in ("ops", "debug", "watch")] == [STATE, None, HEALTH]
    assert lab.witness.entity("rolesmapping", "ops") == {"users": ["ann", "bob"], "backend_roles": ["ops"]}
    assert lab.witness.whoami(("ann", "a-prod-pw")) and not lab.witness.whoami(("ann", "a-common-pw"))
    assert warned(result, "role_mappings, item 1", "no 'Ann' in users")
    headers = {diff["after_header"] for diff in result["diff"]}
    mappings = [f"{folder}/sg_roles_mapping.yml, line 1" for folder in src]
    assert f"role 'ops', from {src[1]}/sg_roles.yml, line 1" in headers
    assert f"role mapping 'ops', from {mappings[0]} and {mappings[1]} and role_mappings, item 1" in headers


def test_an_override_under_a_wrong_name_is_named(lab, layers):
    src = layers(common={"roles": {"ops": HEALTH}}, prod={"tenants": {"hr": {}}})
    for name in ("prod_sg_roles.yml", "notes.yml"):
        Path(src[1], name).write_text("ops: {}")
    (warning,) = lab.is_ok("sg_validate", src=src, allow_override=True)["warnings"]
    assert "prod_sg_roles.yml is not applied" in warning


def test_what_has_no_order_or_no_meaning_is_still_refused(lab, layers):
    src = layers(common={"roles": {"ops": HEALTH}}, prod={"roles": {"ops": STATE}, "roles_old": {"ops": HEALTH}})
    lab.fails("sg_validate", "sg_roles_old.yml, line 1", "prod/sg_roles.yml", src=src, allow_override=True)
    edits = [{"name": "ops", "users": ["ann"], "members": members} for members in ("add", "remove")]
    lab.fails("sg_validate", "item 2", "its opposite", role_mappings=edits, allow_override=True)
    block = {"name": "out", "type": "name", "value": ["eve"]}
    blocks = [block, {**block, "verdict": "allow", "members": "add"}]
    lab.fails("sg_validate", "cannot change verdict", blocks=blocks, allow_override=True)
    src = layers(single={"roles_mapping": {"ops": {"members": "add", "users": ["bob"]}}})
    lab.fails("sg_validate", "unknown key 'members'", src=src)


@pytest.mark.needs("flx")
def test_a_later_settings_file_replaces_the_earlier(lab, layers):
    lab.use_admin_certificate()
    basic = {"type": "basic/internal_users_db"}
    prod = [{**basic, "description": "prod"}]
    src = layers(
        common={"authc": {"auth_domains": [basic, {"type": "anonymous"}]}}, prod={"authc": {"auth_domains": prod}}
    )
    result = lab.converges("sg_apply", src=src, allow_override=True)
    assert lab.witness.raw("authc")["auth_domains"] == prod
    assert result["skipped_files"] == [f"{src[0]}/sg_authc.yml"]
    assert result["diff"][0]["after_header"].endswith(f"from {src[1]}/sg_authc.yml")
    Path(src[1], "sg_authc.yml").write_text("# As in common.\n")
    assert lab.changes("sg_apply", src=src, allow_override=True)["skipped_files"] == [f"{src[1]}/sg_authc.yml"]
    assert lab.witness.raw("authc")["auth_domains"] == [basic, {"type": "anonymous"}]
