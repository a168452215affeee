"""sg_access_info, and the playbook that runs it on a schedule."""

import json

import pytest

from tests.support.lab import warned
from tests.support.paths import ROOT
from tests.support.playbooks import run_playbook

needs = pytest.mark.needs


def by_subject(result):
    return {grant["subject"]: grant for grant in result["grants"]}


@needs("modern")
@pytest.mark.both_ways
def test_who_can_read_and_why_somebody_cannot(lab):
    lab.use_admin_certificate()
    lab.changes("sg_apply", src=str(ROOT / "tests/data/team"))
    result = lab.is_ok("sg_access_info", index="ord*", action="read")
    grants = by_subject(result)
    assert {grant["verdict"] for grant in grants.values()} == {"granted"}
    assert {"user:admin", "user:007", "backend_role:sales"} <= grants.keys() and "user:snapshotrestore" not in grants
    ann = grants["user:ann"]
    assert (ann["example"], ann["restricted"], grants["user:admin"]["restricted"]) == ("orders", True, False)
    assert ann["via"] == ["backend role sales > mapping sales_emea > role sales_emea > index orders > LOOK"]
    assert "admin certificate" in result["bypasses"][0] and result["assumptions"]

    denial = lab.is_ok("sg_access_info", index="orders", action="write", user="ann")
    assert (denial["verdict"], denial["grants"]) == ("denied", []) and "indices:data/write/index" in denial["reason"]
    assert lab.is_ok("sg_access_info", tenant="sales", action="write", backend_roles=["sales"])["verdict"] == "granted"


def test_only_the_admin_certificate_sees_a_hidden_user(lab):
    lab.plant_user("ghost", "ghosts-pw", ["admin"], hidden=True)
    question = {"action": "cluster:monitor/health"}
    result = lab.is_ok("sg_access_info", **question)
    assert "user:ghost" not in by_subject(result) and any("Hidden users" in text for text in result["assumptions"])
    lab.use_admin_certificate()
    result = lab.is_ok("sg_access_info", **question)
    assert "user:ghost" in by_subject(result) and not any("Hidden users" in text for text in result["assumptions"])


@needs("flx")
def test_flxs_settings_are_read_or_else_assumed(lab):
    question = {"index": "anything", "action": "read", "backend_roles": ["SGS_READALL"]}
    lab.witness.overwrite({"authz": {"role_mapping": {"resolution_mode": "BOTH"}}})
    unsure = lab.is_ok("sg_access_info", **question)
    assert unsure["verdict"] == "unknown" and any("external_logins" in text for text in unsure["assumptions"])
    assert lab.is_ok("sg_access_info", **question, access_assume={"external_logins": False})["verdict"] == "denied"
    told = lab.is_ok("sg_access_info", **question, access_assume={"roles_mapping_resolution": "BOTH"})
    assert told["verdict"] == "granted" and not any("MAPPING_ONLY" in text for text in told["assumptions"])
    lab.use_admin_certificate()
    assert lab.is_ok("sg_access_info", **question)["verdict"] == "granted"


@needs("v6")
def test_a_dotted_name_on_6_is_two_logins(lab):
    lab.plant_user("j_doe", "does-pw", ["admin"], username="j.doe")
    for name in ("j_doe", "j.doe"):
        is_allowed = lab.server.request("GET", "/_cluster/health", login=(name, "does-pw")).ok
        verdict = lab.is_ok("sg_access_info", action="cluster:monitor/health", user=name)["verdict"]
        assert verdict == ("granted" if is_allowed else "denied") and is_allowed == (name == "j_doe")


@pytest.mark.one_server
def test_a_question_that_makes_no_sense_is_refused(lab):
    lab.fails("sg_access_info", "no known action", index="orders", action="raed")
    lab.fails("sg_access_info", "not blank", index="", action="read")
    lab.fails("sg_access_info", "action is missing", access_rules=[])
    lab.fails("sg_access_info", "one is blank", index="orders", action="read", user="")
    assert warned(lab.is_ok("sg_access_info", index="orders", action="read", user="nobody"), "no internal user")


@needs("real", "v7")
@pytest.mark.one_way
def test_the_audit_finds_what_a_new_alias_breaks(lab):
    lab.witness.overwrite({"rolesmapping": {"_sg_meta": lab.witness.raw("rolesmapping")["_sg_meta"]}})
    lab.witness.plant("rolesmapping", {"SGS_OWN_INDEX": {"users": ["*"]}})
    lab.use_admin_certificate()
    rules = {"searchguard_access_rules": [{"name": "Payroll", "index": "pay.*", "action": "read", "only": []}]}

    def audit(variables, succeeds):
        arguments = ("sgops.searchguard.audit", "-e", json.dumps(variables))
        return run_playbook(*arguments, environment=lab.environment(), succeeds=succeeds)

    assert "Set searchguard_access_rules" in audit({"searchguard_access_rules": ""}, succeeds=False)
    assert lab.server.request("PUT", "/pay.2026").ok
    try:
        audit(rules, succeeds=True)
        assert lab.server.request("PUT", "/pay.2026/_alias/logstash").ok
        assert "Access rule 'Payroll': user:logstash can read pay.2026" in audit(rules, succeeds=False)
        assert lab.server.request("GET", "/pay.2026/_search", login=("logstash", "logstash")).ok
    finally:
        lab.server.request("DELETE", "/pay.2026")
