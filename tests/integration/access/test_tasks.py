"""The review and the rules, in the modules and playbooks that change a cluster."""

import pytest

from tests.support.lab import warned
from tests.support.playbooks import run_playbook

INTERNAL_ONLY = {"access_assume": {"external_logins": False}}
READERS = ["backend_role:admin", "backend_role:readall", "backend_role:xp_*"]
PAYROLL = {"name": "Payroll", "index": "pay-2026", "action": "read", "only": READERS}


def grant(lab, pattern):
    entry = {"index_patterns": [pattern], "allowed_actions": [lab.read_group]}
    return {
        "roles": [{"name": "audit", "index_permissions": [entry]}],
        "role_mappings": [{"name": "audit", "users": ["logstash"]}],
    }


@pytest.mark.both_ways
def test_a_rule_stops_a_change_and_the_review_comes_first(lab, either_login):
    wish = {"access_rules": [PAYROLL], "review_access": True, **INTERNAL_ONLY}
    refused = lab.refuses("sg_apply", "Payroll", "logstash", "pay-2026", "audit", **grant(lab, "pay-*"), **wish)
    assert [violation["subject"] for violation in refused["violations"]] == ["user:logstash"]
    result = lab.converges("sg_apply", **grant(lab, "hr-*"), **wish)
    assert result["diff"][0]["prepared"] == "+ logstash can now read hr-x (by hr-*, in the role audit)\n"
    result = lab.converges("sg_role", name="audit", state="absent", review_access=True, **INTERNAL_ONLY)
    assert [(one["subject"], one["change"]) for one in result["access_changes"]] == [("user:logstash", "lost")]
    assert result["diff"][0]["prepared"].startswith("- logstash can no longer read hr-x")


def test_a_single_module_obeys_the_rules(lab):
    wish = {"access_rules": [PAYROLL], **INTERNAL_ONLY}
    lab.converges("sg_role", **grant(lab, "pay-*")["roles"][0], **wish)
    lab.refuses("sg_role_mapping", "Payroll", "logstash", name="audit", users=["logstash"], **wish)
    lab.changes("sg_role_mapping", name="audit", backend_roles=["auditors"])
    lab.refuses("sg_internal_user", "Payroll", name="eve", password="eves-pw", backend_roles=["auditors"], **wish)
    lab.fails("sg_role", "auditors", name="other", **wish)
    wish["access_rules_fail_on"] = "new"
    assert warned(lab.changes("sg_role", name="other", **wish), "auditors", "before this task")
    lab.fails("sg_role_mapping", "logstash", name="audit", users=["logstash"], **wish)
    lab.fails("sg_role", "access_rules is null", name="audit", state="absent", access_rules=None)


@pytest.mark.one_server
def test_the_review_is_whole_after_a_lost_answer(lab, proxy):
    proxy.spoil("drop_after", when=lambda request: request.is_write and "rolesmapping" in request.path)
    result = lab.changes("sg_apply", url=proxy.url, review_access=True, **grant(lab, "hr-*"))
    assert [one["subject"] for one in result["access_changes"]] == ["user:logstash"]


@pytest.mark.one_server
def test_blank_rules_never_pass(lab):
    lab.fails("sg_apply", "access_rules is null", access_rules=None, **grant(lab, "pay-*"))


@pytest.mark.needs("v7")
def test_new_login_methods_count(lab, tmp_path):
    """The demo gives everybody the index of their own name, and with a proxy login anybody could be 'pay-2026'."""
    lab.use_admin_certificate()
    lab.is_ok("sg_apply", roles=[], access_rules=[PAYROLL])
    (tmp_path / "sg_config.yml").write_text(
        "sg_config: {dynamic: {authc: {p: {http_authenticator: {type: proxy}, authentication_backend: {type: noop}}}}}"
    )
    lab.fails("sg_apply", "Payroll", src=str(tmp_path), include_config=True, access_rules=[PAYROLL])
    proxy = {"http_authenticator": {"type": "proxy"}, "authentication_backend": {"type": "noop"}}
    lab.refuses("sg_settings", "Payroll", settings={"authc": {"p": proxy}}, access_rules=[PAYROLL])
    result = lab.changes("sg_apply", check=True, src=str(tmp_path), include_config=True, review_access=True)
    assert all(
        "does not tell who can then log in" in str(result[key]) for key in ("warnings", "access_review_markdown")
    )


@pytest.mark.one_server
def test_with_the_options_off_nothing_more_is_read(lab, proxy):
    lab.is_ok("sg_role", url=proxy.url, name=lab.all_access)
    assert [request.path.split("/")[2] for request in proxy.requests] == ["authinfo", "license", "api"]


@pytest.mark.one_server
@pytest.mark.one_way
def test_the_playbooks_print_publish_and_write_the_review(lab, tmp_path):
    (tmp_path / "sg_roles.yml").write_text(
        "'a*b': {index_permissions: [{index_patterns: [hr], allowed_actions: [SGS_READ]}]}"
    )
    (tmp_path / "sg_roles_mapping.yml").write_text("'a*b': {users: [logstash]}")
    arguments = ["-e", "searchguard_src=. searchguard_review_dest=review.md"]
    options = {"environment": {**lab.environment(), "ANSIBLE_SHOW_CUSTOM_STATS": "true"}, "folder": tmp_path}
    for playbook, succeeds in (("check_drift", False), ("apply", True)):
        output = run_playbook(f"sgops.searchguard.{playbook}", *arguments, succeeds=succeeds, **options)
        printed, published = output.split("CUSTOM STATS")
        assert "+ logstash can now read hr" in printed and "searchguard_access_changes" in published
        assert r"in the role a\*b" in (tmp_path / "review.md").read_text()
        (tmp_path / "review.md").unlink()
