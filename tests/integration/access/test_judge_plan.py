"""The review and the rules, on a plan for a running server."""

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._ansible.task import Task
from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import Forbidden, SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._engine.access import judge_plan
from ansible_collections.sgops.searchguard.plugins.module_utils._engine.access_options import judge_if_asked
from ansible_collections.sgops.searchguard.plugins.module_utils._engine.outlook import Outlook
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.kinds import MAPPING, ROLE
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.model import Change, Desired
from ansible_collections.sgops.searchguard.plugins.module_utils._stores.selection import open_store
from tests.support.access import entry, task_on

pytestmark = pytest.mark.one_way
INTERNAL_ONLY = {"access_assume": {"external_logins": False}}
READERS = ["backend_role:admin", "backend_role:readall", "backend_role:xp_*"]
PAYROLL = {"name": "Payroll", "index": "pay-2026", "action": "read", "only": READERS}


def judged(lab, changes=None, new_settings=None, **options):
    task = task_on(lab, **options)
    try:
        return task, judge_plan(task, Outlook(open_store(task.cluster), changes or {}, {}), new_settings)
    finally:
        task.cluster.client.close()


def grant_to_logstash(lab):
    after = {ROLE: {"index_permissions": [entry("pay-*", lab.read_group)]}, MAPPING: {"users": ["logstash"]}}
    return {kind: [Change(Desired(kind, "audit"), None, values)] for kind, values in after.items()}


@pytest.mark.parametrize("params", [{}, {"review_access": False, "access_rules": None}, {"access_rules": []}])
def test_with_the_options_off_nothing_is_read(params):
    assert judge_if_asked(Task(params), outlook=None, new_settings={}) == {}


def test_the_review_of_a_plan(lab):
    _unused, result = judged(lab, grant_to_logstash(lab), review_access=True)
    assert result["access_review"] == ["+ logstash can now read pay-x (by pay-*, in the role audit)"]
    assert [(one["subject"], one["change"], one["index"]) for one in result["access_changes"]] == [
        ("user:logstash", "gained", "pay-*")
    ]
    assert r"(by pay-\*, in the role audit)" in result["access_review_markdown"]
    assert judged(lab, review_access=True)[1]["access_changes"] == []


def test_a_rule_stops_a_plan_and_a_configuration_that_already_breaks_it(lab):
    task, result = judged(lab, access_rules=[PAYROLL], **INTERNAL_ONLY)
    assert list(result) == ["assumptions"] and "Check its spelling" in task.warnings[0]
    with pytest.raises(SearchGuardError, match="'Payroll': user:logstash can read pay-2026") as caught:
        judged(lab, grant_to_logstash(lab), access_rules=[PAYROLL], review_access=True, **INTERNAL_ONLY)
    assert [one["subject"] for one in caught.value.result["violations"]] == ["user:logstash"]
    assert caught.value.result["access_review"]
    with pytest.raises(SearchGuardError, match="user:readall can read"):
        judged(lab, access_rules=[PAYROLL | {"only": ["backend_role:admin"]}], **INTERNAL_ONLY)


@pytest.mark.needs("flx")
@pytest.mark.one_server
def test_a_settings_document_in_the_plan_counts(lab):
    lab.use_admin_certificate()
    authz = {"authz": {"role_mapping.resolution_mode": "BOTH"}}
    changes = judged(lab, new_settings=authz, review_access=True)[1]["access_changes"]
    assert ("backend_role:SGS_READALL", "gained", "read") in {(c["subject"], c["change"], c["action"]) for c in changes}


@pytest.mark.one_server
def test_a_type_that_cannot_be_read_is_named_and_no_rule_passes(lab, monkeypatch):
    task = task_on(lab, access_rules=[PAYROLL])
    store = open_store(task.cluster)
    read = store.read

    def read_all_but_mappings(kind, names=None):
        if kind is MAPPING:
            raise Forbidden("no")
        return read(kind, names)

    monkeypatch.setattr(store, "read", read_all_but_mappings)
    with pytest.raises(SearchGuardError, match="everybody may be able to read"):
        judge_plan(task, Outlook(store, {}, {}))
    assert "may not read the role mappings" in task.warnings[0]
