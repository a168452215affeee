"""The review and the rules, on a plan for a running server."""

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import Forbidden, SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._checks.all_checks import run_checks
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.kinds import MAPPING, ROLE
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.model import Desired
from ansible_collections.sgops.searchguard.plugins.module_utils._plan.goal import DesiredDocument, Goal, Guards
from ansible_collections.sgops.searchguard.plugins.module_utils._plan.plan import Writes, make_plan
from ansible_collections.sgops.searchguard.plugins.module_utils._reading.credentials import Credentials
from ansible_collections.sgops.searchguard.plugins.module_utils._reading.reader import Reader
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.from_files import snapshot_of_files
from ansible_collections.sgops.searchguard.plugins.module_utils._stores.management import ManagementStore
from tests.support.access import entry, task_on

pytestmark = pytest.mark.one_way
INTERNAL_ONLY = {"access_assume": {"external_logins": False}}
READERS = ["backend_role:admin", "backend_role:readall", "backend_role:xp_*"]
PAYROLL = {"name": "Payroll", "index": "pay-2026", "action": "read", "only": READERS}


def judged(lab, declared=(), documents=(), **options):
    task = task_on(lab, **options)
    goal, reader = Goal(declared, documents=documents), Reader(task.cluster)
    try:
        before = reader.read(goal, Credentials(), Writes())
        plan = reader.with_reads(lambda: make_plan(before, goal, Guards.from_options(task.params), Writes()))
        return run_checks(plan, reader.with_reads)
    finally:
        task.cluster.client.close()


def grant_to_logstash(lab):
    after = {ROLE: {"index_permissions": [entry("pay-*", lab.read_group)]}, MAPPING: {"users": ["logstash"]}}
    return [Desired(kind, "audit", values) for kind, values in after.items()]


@pytest.mark.parametrize("params", [{}, {"review_access": False, "access_rules": None}, {"access_rules": []}])
def test_with_the_options_off_nothing_is_read(params):
    before = snapshot_of_files((7, 38))
    before.known.clear()
    plan = make_plan(before, Goal(), Guards.from_options(params), Writes())
    assert run_checks(plan, lambda check: check()).details == {}


def test_the_review_of_a_plan(lab):
    result = judged(lab, grant_to_logstash(lab), review_access=True).details
    assert result["access_review"] == ["+ logstash can now read pay-x (by pay-*, in the role audit)"]
    assert [(one["subject"], one["change"], one["index"]) for one in result["access_changes"]] == [
        ("user:logstash", "gained", "pay-*")
    ]
    assert r"(by pay-\*, in the role audit)" in result["access_review_markdown"]
    assert judged(lab, review_access=True).details["access_changes"] == []


def test_a_rule_stops_a_plan_and_a_configuration_that_already_breaks_it(lab):
    findings = judged(lab, access_rules=[PAYROLL], **INTERNAL_ONLY)
    assert list(findings.details) == ["assumptions"] and "Check its spelling" in findings.warnings[0]
    with pytest.raises(SearchGuardError, match="'Payroll': user:logstash can read pay-2026") as caught:
        judged(
            lab, grant_to_logstash(lab), access_rules=[PAYROLL], review_access=True, **INTERNAL_ONLY
        ).raise_if_refused()
    assert [one["subject"] for one in caught.value.result["violations"]] == ["user:logstash"]
    assert caught.value.result["access_review"]
    with pytest.raises(SearchGuardError, match="user:readall can read"):
        judged(lab, access_rules=[PAYROLL | {"only": ["backend_role:admin"]}], **INTERNAL_ONLY).raise_if_refused()


@pytest.mark.needs("flx")
@pytest.mark.one_server
def test_a_settings_document_in_the_plan_counts(lab):
    lab.use_admin_certificate()
    authz = DesiredDocument("authz", lambda stored, before: {"role_mapping.resolution_mode": "BOTH"})
    changes = judged(lab, documents=[authz], review_access=True).details["access_changes"]
    assert ("backend_role:SGS_READALL", "gained", "read") in {(c["subject"], c["change"], c["action"]) for c in changes}


@pytest.mark.one_server
def test_a_type_that_cannot_be_read_is_named_and_no_rule_passes(lab, monkeypatch):
    read = ManagementStore.read

    def read_all_but_mappings(store, kind, names=None):
        if kind is MAPPING:
            raise Forbidden("no")
        return read(store, kind, names)

    monkeypatch.setattr(ManagementStore, "read", read_all_but_mappings)
    findings = judged(lab, access_rules=[PAYROLL])
    with pytest.raises(SearchGuardError, match="everybody may be able to read"):
        findings.raise_if_refused()
    assert "may not read the role mappings" in findings.warnings[0]
