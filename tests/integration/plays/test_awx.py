"""The credential type and the job templates, run the way AWX runs them."""

import re

import pytest

from tests.support.awx import Jobs
from tests.support.tokens import Tokens

needs = pytest.mark.needs
pytestmark = [pytest.mark.one_server, pytest.mark.one_way]
FOLDER = {"searchguard_src": "sgconfig"}
SALES = {**FOLDER, "searchguard_prune": ["roles"], "searchguard_prune_match": "sales_*"}


@pytest.fixture
def jobs(lab, tmp_path):
    return Jobs(lab, tmp_path)


def test_apply_and_check_for_drift(lab, jobs):
    certificate = {
        "client_cert": lab.server.pki.admin_cert.read_text(),
        "client_key": lab.server.pki.admin_key.read_text(),
    }
    succeeded, published, output = jobs.run("apply", certificate, template=FOLDER)
    assert succeeded, output
    assert published["searchguard_changes"]["internal_users"]["created"] == ["ann"]
    # FLX shows a password login no way to compare hashes in check mode.
    credential = certificate if "flx" in lab.target.traits else None
    succeeded, published, _unused = jobs.run("check_drift", credential, template=FOLDER)
    assert succeeded and published.pop("searchguard_plan_id")
    assert published == {"searchguard_drifted": False, "searchguard_drift": {}, "searchguard_spared": {}}
    lab.server.request("PUT", "/_searchguard/api/rolesmapping/sales_apac", {"users": ["eve"]})
    before = lab.witness.versions()
    template = {**SALES, "searchguard_prune": ["role_mappings"]}
    succeeded, published, _unused = jobs.run("check_drift", credential, template=template)
    assert not succeeded
    assert published["searchguard_drift"] == {
        "role_mappings": {"created": [], "changed": [], "deleted": ["sales_apac"]}
    }
    assert lab.witness.versions() == before


def test_an_answered_survey_keeps_the_templates_glob(lab, jobs):
    lab.witness.plant("roles", {"sales_old": {}, "payroll": {}})
    # The template's lists count as they do in the role, so pruning spares them.
    template = {**SALES, "searchguard_roles": [{"name": "sales_listed"}]}
    succeeded, published, output = jobs.run("apply", template=template, searchguard_update_password="on_create")
    assert succeeded and "errantly" not in output, output
    assert published["searchguard_changes"]["roles"]["deleted"] == ["sales_old"]
    assert {"payroll", "sales_listed"} <= lab.witness.raw("roles").keys()


def test_a_blank_or_undefined_glob_prunes_nothing(lab, jobs):
    lab.witness.plant("roles", {"payroll": {}})
    before = lab.witness.versions()
    blank_by_default = [{"variable": "searchguard_prune_match", "type": "text", "required": False, "default": ""}]
    succeeded, _unused, output = jobs.run("apply", template=SALES, survey=blank_by_default)
    assert not succeeded and "write * for every name" in output
    succeeded, _unused, output = jobs.run("apply", template={**SALES, "searchguard_prune_match": "{{ taem }}_*"})
    assert not succeeded and "'taem' is undefined" in output
    assert lab.witness.versions() == before
    succeeded, _unused, output = jobs.run("apply", template=FOLDER, survey=blank_by_default)
    assert succeeded, output


@pytest.mark.parametrize("playbook", ["apply", "check_drift", "offboard_user", "rotate_token"])
def test_the_playbooks_take_the_roles_connection_variables(lab, jobs, proxy, tmp_path, playbook):
    token = {"searchguard_token_name": "ops", "searchguard_token_roles": "admin"}
    token["searchguard_token_dest"] = str(tmp_path / "ops.jwt")
    answers = {"offboard_user": {"searchguard_username": "ann"}, "rotate_token": token}.get(playbook, {})
    before = lab.witness.versions()
    template = {**FOLDER, "searchguard_url": proxy.url, "searchguard_cluster_name": "staging"}
    succeeded, _unused, output = jobs.run(playbook, template=template, **answers)
    assert not succeeded and "'staging'" in output, output
    assert proxy.requests and lab.witness.versions() == before


def test_a_job_waits_for_the_cluster_only_when_it_is_told_to(jobs, proxy):
    proxy.spoil("busy", times=99, when=lambda request: True)
    template = {**FOLDER, "searchguard_url": proxy.url, "searchguard_retries": 0}
    assert not jobs.run("apply", template=template)[0] and len(proxy.requests) == 1
    assert not jobs.run("apply", template={**template, "searchguard_wait_retries": 1})[0] and len(proxy.requests) == 3


@needs("real", "v7")
def test_offboarding_fails_while_a_placeholder_names_the_user(lab, jobs):
    lab.witness.plant("rolesmapping", {"a": {"users": ["${env.SG_UNSET:-ann}", "ann"]}})
    pki = lab.server.pki
    certificate = {"client_cert": pki.admin_cert.read_text(), "client_key": pki.admin_key.read_text()}
    succeeded, published, output = jobs.run("offboard_user", certificate, searchguard_username="ann")
    assert not succeeded, output
    # Where the server has tokens, those remain too, since the certificate cannot revoke them.
    remaining = [line for line in published["searchguard_remaining"] if not line.startswith("The tokens:")]
    assert [line.partition(",")[0] for line in remaining] == ["The mapping a: It still names the user"]


@needs("tokens")
def test_offboarding_tries_every_step_and_names_what_remains(lab, jobs):
    tokens = Tokens(lab)
    leaver = tokens.user()
    token = tokens.make(leaver)
    member = {"users": [leaver[0], "bob"]}
    masked = f"for_{lab.login[1]}"
    lab.witness.plant("rolesmapping", {"a": {**member, "reserved": True}, "b": member, "B": member, masked: member})
    succeeded, published, output = jobs.run("offboard_user", searchguard_username=leaver[0])
    assert not tokens.works(token["token"]) and lab.witness.whoami(leaver) is None
    assert not succeeded and re.search("not fully offboarded.*The mapping a: .*reserved", output)
    assert published["searchguard_had_account"] and published["searchguard_revoked_tokens"] == [token["id"]]
    remaining = [line.partition(":")[0] for line in published["searchguard_remaining"]]
    # From ansible-core 2.22 on, results are not masked, and that mapping is edited too.
    is_edited = lab.witness.entity("rolesmapping", masked)["users"] == ["bob"]
    assert remaining == ["The mapping a"] + ([] if is_edited else ["The mapping for_********"])
    assert published["searchguard_left_mappings"][:2] == ["B", "b"]


def test_offboarding_says_that_a_user_is_unknown_and_takes_no_wildcard(lab, jobs):
    lab.witness.plant("rolesmapping", {"everybody": {"users": ["*"]}})
    before = lab.witness.versions()
    succeeded, published, output = jobs.run("offboard_user", searchguard_username="nobody")
    assert succeeded and "'nobody' is unknown" in output and published["searchguard_unknown_user"] is True
    succeeded, _unused, output = jobs.run("offboard_user", searchguard_username="*")
    assert not succeeded and "without wildcards" in output
    assert lab.witness.versions() == before


@pytest.mark.parametrize("password", ["a-rare-secret", "nn"])
def test_offboard_a_user_whatever_no_log_masks(lab, jobs, password):
    lab.login = lab.plant_user("boss", password, ["admin"])
    ann = lab.plant_user("ann", "anns-pw")
    lab.witness.plant("rolesmapping", {"a": {"users": ["ann", "bob"]}, "b": {"users": ["anna"]}})
    succeeded, published, output = jobs.run("offboard_user", searchguard_username="ann")
    assert succeeded, output
    assert published["searchguard_left_mappings"] == ["a"] and published["searchguard_unknown_user"] is False
    assert [lab.witness.entity("rolesmapping", name)["users"] for name in "ab"] == [["bob"], ["anna"]]
    assert lab.witness.whoami(ann) is None


@needs("tokens")
def test_rotate_a_token_and_offboard_with_it(lab, jobs, tmp_path):
    tokens = Tokens(lab)
    dest = tmp_path / "ops.jwt"
    answers = {"searchguard_token_name": "ops", "searchguard_token_roles": "admin", "searchguard_token_dest": str(dest)}
    succeeded, _unused, output = jobs.run("rotate_token", **answers)
    assert succeeded, output
    old = dest.read_text()
    assert old not in output
    published = jobs.run("rotate_token", **answers)[1]
    assert not tokens.works(old) and tokens.live() == {published["searchguard_token_id"]}
    succeeded, _unused, output = jobs.run("rotate_token", **answers, searchguard_token_renew_before="soon")
    assert not succeeded and re.search("not a period", output)
    succeeded, _unused, output = jobs.run("rotate_token", template={"searchguard_token_expires_after": None}, **answers)
    assert not succeeded and "expires_after is blank" in output
    succeeded, _unused, output = jobs.run("rotate_token", **{**answers, "searchguard_token_roles": ","})
    assert not succeeded and "Set searchguard_token_name, searchguard_token_roles" in output
    leaver = tokens.user()
    theirs = tokens.make(leaver)
    succeeded, published, output = jobs.run(
        "offboard_user", {"token": dest.read_text()}, searchguard_username=leaver[0]
    )
    assert succeeded, output
    assert published["searchguard_revoked_tokens"] == [theirs["id"]] and not tokens.works(theirs["token"])
