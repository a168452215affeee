import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._review.rules import (
    doubts_about,
    rules_of,
    violations_of,
)
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.indices import Indices
from tests.support.access import FLX1, FLX4, SG38, SG53, entry, evaluator, exclusion, role

NOBODY = {"index": "hr-*", "action": "read", "only": []}
SHIPPING = {"index": "logs-*", "action": "write", "must": ["user:ann"]}


def breaches(rule, evaluator):
    return [(one["subject"], one["verdict"], one["example"]) for one in violations_of(rules_of([rule]), evaluator)]


def test_only_holds_over_names_that_do_not_exist_yet():
    (violation,) = violations_of(rules_of([NOBODY | {"name": "HR"}]), evaluator(SG38, {"r": role(entry("*-old"))}))
    assert violation["msg"] == (
        "Access rule 'HR': user:ann can read hr-old (user ann > mapping r > role r > index *-old > READ)."
    )
    assert breaches(NOBODY, evaluator(SG38, {"r": role(entry("logs-*"))})) == []


def test_an_alias_alone_can_break_only():
    assert breaches(NOBODY, evaluator(SG38, {"r": role(entry("people"))})) == [("user:ann", "granted", "hr-1")]
    assert breaches(NOBODY | {"index": "people"}, evaluator(FLX1, {"r": role(entry("hr-1"))})) != []


@pytest.mark.parametrize(
    ("only", "intruders"),
    [
        (["backend_role:hr"], ["user:svc-1", "host:10.0.0.1"]),
        (["user:ann", "user:svc-*", "host:10.0.0.0/8"], ["backend_role:hr"]),
    ],
)
def test_whom_a_subject_covers(only, intruders):
    configuration = evaluator(
        SG38,
        {"r": role(entry("hr-*"))},
        internal_users={"ann": {"backend_roles": ["hr"]}, "svc-1": {}},
        role_mappings={"r": {"backend_roles": ["hr"], "users": ["svc-1"], "hosts": ["10.0.0.1"]}},
    )
    assert [subject for subject, *_unused in breaches(NOBODY | {"only": only}, configuration)] == intruders


def test_a_regex_in_a_mapping_is_covered_only_when_all_its_names_are():
    mappings = {"r": {"backend_roles": ["/hr|sales/"]}}
    configuration = evaluator(SG38, {"r": role(entry("hr-2"))}, role_mappings=mappings)
    assert breaches(NOBODY | {"only": ["backend_role:hr", "backend_role:sales"]}, configuration) == []
    for allowed in ("backend_role:hr", "backend_role:h*"):
        assert len(breaches(NOBODY | {"only": [allowed]}, configuration)) == 1


def test_an_exclusion_for_some_of_a_regexs_names_does_not_hide_the_others():
    mappings = {"r": {"backend_roles": ["/hr|sales/"]}, "x": {"backend_roles": ["h*"]}}
    configuration = evaluator(SG53, {"r": role(entry("hr-2")), "x": exclusion("*")}, role_mappings=mappings)
    assert breaches(NOBODY, configuration) == [("backend_role:/hr|sales/ such as sales", "granted", "hr-2")]


def test_must_holds_for_every_name():
    assert breaches(SHIPPING, evaluator(SG38, {"r": role(entry("logs-? logs-??* logs-", "WRITE"))})) == []
    assert breaches(SHIPPING | {"index": "*"}, evaluator(FLX4, {"r": role(entry("*", "WRITE"))})) == []
    roles = {"r": role(entry("logs-*", "WRITE")), "x": exclusion("*-old", "WRITE")}
    assert breaches(SHIPPING, evaluator(SG53, roles)) == [("user:ann", "denied", "logs-old")]


def test_must_fails_for_a_user_who_is_still_mapped_and_no_longer_exists():
    roles = {"r": role(entry("logs-*", "WRITE"))}
    assert breaches(SHIPPING, evaluator(SG38, roles, internal_users={})) == [("user:ann", "denied", "logs-a")]
    assert breaches(SHIPPING, evaluator(SG38, roles, internal_users={}, switches={"external_logins": True})) == []


def test_must_for_a_backend_role_covers_its_users():
    configuration = evaluator(
        SG53,
        {"r": role(entry("logs-*", "WRITE")), "x": exclusion("logs-a", "WRITE")},
        internal_users={"ann": {"backend_roles": ["ops"]}},
        role_mappings={"r": {"backend_roles": ["ops"]}, "x": {"users": ["ann"]}},
    )
    assert breaches(SHIPPING | {"must": ["backend_role:ops"]}, configuration) == [("user:ann", "denied", "logs-a")]


@pytest.mark.parametrize(
    ("roles", "more"),
    [
        ({"r": role(entry(r"/\p{L}.*/"))}, {}),
        ({"r": role(entry("/hr-.*a.{40}/")), "x": exclusion("hr-*")}, {}),
        ({}, {"unread": ["internal_users"]}),
        ({}, {"indices": Indices(is_known=False)}),
    ],
)
def test_unknown_is_a_violation_unless_it_is_allowed(roles, more):
    configuration = evaluator(SG53, roles, **more)
    assert {verdict for _subject, verdict, _example in breaches(NOBODY, configuration)} == {"unknown"}
    assert breaches(NOBODY | {"allow_unknown": True}, configuration) == []


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({}, "action is missing"),
        ({"index": "hr-*", "action": "read"}, "neither only nor must"),
        (NOBODY | {"olny": []}, "it has 'olny'"),
        (NOBODY | {"index": " "}, "not blank"),
        (NOBODY | {"index": None}, "index is blank"),
        (NOBODY | {"index": ["hr-*"]}, "one name or pattern"),
        (NOBODY | {"index": "HR-*"}, "no index can have a name like"),
        (NOBODY | {"index": "hr-1,hr-2"}, "no index can have a name like"),
        (NOBODY | {"index": "/hr-(/"}, "Write a simpler pattern"),
        (NOBODY | {"index": "${user_name}"}, "has a variable"),
        (NOBODY | {"tenant": "sales"}, "not both"),
        (NOBODY | {"action": "raed"}, "no known action"),
        (NOBODY | {"action": "READ"}, "no known action"),
        (NOBODY | {"action": "indices:data/read/serch"}, "no known action"),
        (NOBODY | {"action": "indices:data/read/*"}, "no known action"),
        (NOBODY | {"action": "indices:data/write/bulk"}, "Leave index out"),
        ({"action": "read", "only": []}, "no cluster action"),
        ({"tenant": "slaes", "action": "read", "only": []}, "there is no tenant 'slaes'"),
        ({"tenant": "sales", "action": "delete", "only": []}, "no action on a tenant"),
        (SHIPPING | {"only": None}, "only must be a list"),
        (NOBODY | {"only": "user:ann"}, "only must be a list"),
        (NOBODY | {"only": ["ann"]}, "is no subject"),
        (NOBODY | {"only": [{"user": "ann"}]}, "is no subject"),
        (NOBODY | {"only": ["user:"]}, "is no subject"),
        (NOBODY | {"only": ["everybody"]}, "could never fail"),
        (NOBODY | {"only": ["user:*"]}, "could never fail"),
        (SHIPPING | {"must": []}, "must is empty"),
        (NOBODY | {"allow_unknown": "maybe"}, "true or false"),
    ],
)
def test_a_blank_or_mistyped_rule_never_passes(rule, words):
    with pytest.raises(SearchGuardError, match="Access rule number 1") as caught:
        breaches(rule, evaluator(SG38, {}, tenants={"sales": {}}))
    assert words in str(caught.value)


def test_a_pattern_that_matches_nothing_today_is_worth_a_warning():
    (doubt,) = doubts_about(rules_of([NOBODY, NOBODY | {"index": "rh-*"}]), evaluator(SG38, {}))
    assert "'rh-*'" in doubt
