"""Entities, settings and variables in one task: one reading, one error, and one account of what has landed."""

import json
from collections import Counter

import pytest

needs = pytest.mark.needs
pytestmark = [pytest.mark.one_server, pytest.mark.one_way, pytest.mark.shortcut]
ROLE = {"r1": {"cluster_permissions": ["SGS_CLUSTER_MONITOR"]}}
SESSIONS = {"max_sessions_per_user": 3}


def folder(path, **files):
    for name, content in files.items():
        (path / f"{name}.yml").write_text(json.dumps(content))
    return str(path)


def once(proxy, is_due, act):
    """Somebody else acts just before the first such request."""
    acted = []

    def choose(request):
        if not acted and is_due(request):
            acted.append(act())

    proxy.choose = choose
    return acted


@needs("v7")
def test_a_reviewed_change_reads_each_form_of_sg_config_once(lab, either_login, proxy, tmp_path):
    config = lab.witness.raw("config")
    config["sg_config"]["dynamic"]["kibana"] = {"index": ".other"}
    src = folder(tmp_path, sg_roles=ROLE, sg_config=config)
    lab.changes("sg_apply", url=proxy.url, src=src, include_config=True, review_access=True)
    reads = Counter(one.path for one in proxy.requests if one.method == "GET" and "config" in one.path)
    assert reads["/_searchguard/api/sgconfig"] == 1 and set(reads.values()) == {1} and len(reads) <= 2


@needs("launched", "v7")
def test_a_converged_role_takes_five_requests(lab, proxy):
    lab.use_admin_certificate()
    lab.witness.plant("roles", ROLE)
    lab.is_ok("sg_role", url=proxy.url, name="r1", **ROLE["r1"])
    assert len(proxy.requests) <= 5


@needs("flx4")
class TestOnFlx:
    @pytest.fixture(autouse=True)
    def _certificate(self, lab):
        lab.use_admin_certificate()

    def test_the_servers_objection_comes_with_the_other_problems(self, lab, tmp_path):
        lab.changes("sg_config_var", name="life", value="two months")
        service = {"enabled": True, "max_validity": "#{var:life}"}
        src = folder(tmp_path, sg_roles={"r1": {"bogus": 1}}, sg_auth_token_service=service)
        assert len(lab.refuses("sg_apply", "'bogus'", "The server refused", src=src)["problems"]) == 2

    def test_a_lost_answer_that_has_landed_costs_the_next_write_no_try(self, lab, proxy, tmp_path):
        src = folder(tmp_path, sg_roles=ROLE, sg_sessions=SESSIONS, sg_authz={"debug": True})
        proxy.spoil("drop_after", times=2)
        assert sorted(lab.changes("sg_apply", url=proxy.url, src=src, retries=1)["settings"]["changed"]) == [
            "authz",
            "sessions",
        ]
        lab.is_ok("sg_apply", src=src)

    def test_a_conflict_over_a_document_prunes_nothing_more(self, lab, proxy, tmp_path):
        def interfere():
            lab.witness.overwrite({"sessions": {"max_sessions_per_user": 2}})
            lab.witness.plant("roles", {"r_new": ROLE["r1"]})

        lab.witness.overwrite({"sessions": {"max_sessions_per_user": 1}})
        acted = once(proxy, lambda request: request.is_write and "sessions" in request.body, interfere)
        src = folder(tmp_path, sg_roles=ROLE, sg_sessions=SESSIONS)
        lab.changes("sg_apply", url=proxy.url, src=src, prune=["roles"], prune_match=["r*"])
        assert acted and lab.witness.raw("sessions") == SESSIONS and "r_new" in lab.witness.raw("roles")

    def test_a_restore_keeps_a_variable_that_is_made_meanwhile(self, lab, proxy, tmp_path):
        def follows_the_first_read(request):
            return request.path.endswith("/config") and any(one.path.endswith("/vars") for one in proxy.requests)

        lab.changes("sg_config_var", name="boss", value="ann", encrypt=True)
        lab.changes("sg_export", dest=str(tmp_path), include_hashes=True)
        lab.changes("sg_config_var", name="boss", state="absent")
        other = "/_searchguard/config/vars/other"
        acted = once(proxy, follows_the_first_read, lambda: lab.server.request("PUT", other, {"value": "x"}))
        lab.changes("sg_apply", url=proxy.url, src=str(tmp_path), restore=True)
        assert acted and lab.server.request("GET", other).ok

    @pytest.mark.parametrize(
        ("refused", "written"), [("vars/b", "the variables 'a'."), ("sessions", "the settings 'authz'.")]
    )
    def test_a_failure_names_what_has_landed(self, lab, proxy, tmp_path, refused, written):
        variables = {"a": {"value": "1"}, "b": {"value": "2"}}
        src = folder(tmp_path, sg_config_vars=variables, sg_authz={"debug": True}, sg_sessions=SESSIONS)
        proxy.spoil("page_forbidden", 9, lambda one: one.is_write and refused in f"{one.path} {list(one.body)}")
        result = lab.task("sg_apply", url=proxy.url, src=src, restore=True)
        assert result["failed"] and result["changed"] and f"Already written: {written}" in result["msg"]


def test_validate_refuses_a_document_of_nulls_as_a_real_run_does(lab, tmp_path):
    lab.fails("sg_validate", "would leave authz empty", src=folder(tmp_path, sg_authz={"bogus": None}))
