"""The server's rules, one at a time."""

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._review.question_input import question_of
from ansible_collections.sgops.searchguard.plugins.module_utils._review.questions import Inquiry
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.indices import Indices, indices_in
from tests.support.access import FLX1, FLX4, SG6, SG38, SG47, SG53, ask, entry, evaluator, exclusion, role

GRANTED, DENIED, UNKNOWN = "granted", "denied", "unknown"
RELEASES = (SG38, SG53, FLX1, FLX4)
READER = {"r": role(entry("hr-*"))}


def verdicts(roles, action, index=None, tenant=None, releases=RELEASES, **more):
    return [ask(evaluator(release, roles, **more), action, index, tenant)["verdict"] for release in releases]


def readers(evaluator, index="hr-2"):
    return {one["subject"]: one["verdict"] for one in Inquiry(evaluator, question_of("read", index, None)).grants()}


def test_a_grant_names_its_whole_chain():
    configuration = evaluator(
        SG38,
        {"audit": role(entry("hr-*", "OUTER"))},
        action_groups={"OUTER": {"allowed_actions": ["READ"]}},
        internal_users={"ann": {"backend_roles": ["sales"]}},
        role_mappings={"audit": {"backend_roles": ["sales"]}},
    )
    grant = ask(configuration, "read", "*-2")
    assert (grant["verdict"], grant["example"], grant["restricted"]) == (GRANTED, "hr-2", False)
    assert grant["via"] == ["backend role sales > mapping audit > role audit > index hr-* > OUTER > READ"]


def test_a_misspelt_group_grants_nothing():
    assert verdicts({"r": role(entry("*", "RAED"))}, "read", "orders") == [DENIED] * 4


def test_getting_a_document_is_reading_and_is_not_searching():
    roles = {"r": role(entry("*", "indices:data/read/get*"))}
    assert verdicts(roles, "read", "orders") == [GRANTED] * 4
    assert verdicts(roles, "indices:data/read/search", "orders") == [DENIED] * 4


def test_writing_needs_bulk_on_the_cluster_which_any_role_may_give():
    writer = {"w": role(entry("*", "WRITE"), cluster="cluster:*")}
    assert verdicts(writer, "write", "orders") == [DENIED] * 4
    assert verdicts(writer | {"other": role()}, "write", "orders") == [GRANTED] * 4


def test_one_role_must_cover_a_request_unless_roles_span():
    roles = {"a": role(entry("*", "indices:data/write/delete")), "b": role(entry("*", "indices:data/write/bulk*"))}
    assert verdicts(roles, "delete", "orders", releases=(SG6, SG38)) == [DENIED, GRANTED]
    assert verdicts(roles, "delete", "orders", releases=(SG6,), switches={"spans_roles": True}) == [GRANTED]


def test_an_update_is_a_write_before_flx_unless_a_restriction_forbids_it():
    actions = "indices:data/write/update indices:data/write/bulk*"
    assert verdicts({"r": role(entry("*", actions))}, "write", "orders") == [GRANTED, GRANTED, DENIED, DENIED]
    assert verdicts({"r": role(entry("orders", actions, fls=["a"]))}, "write", "orders") == [DENIED] * 4


def test_only_flx_has_negation_and_only_within_one_entry():
    assert verdicts({"r": role(entry("* -hr-*"))}, "read", "hr-2") == [GRANTED, GRANTED, DENIED, DENIED]
    assert verdicts({"r": role(entry("* -hr-* hr-2"))}, "read", "hr-2") == [GRANTED] * 4
    assert verdicts({"r": role(entry("*"), entry("-hr-*"))}, "read", "hr-2") == [GRANTED] * 4


def test_an_index_pattern_reaches_through_an_alias_before_flx():
    assert verdicts({"r": role(entry("peo*"))}, "read", "hr-1") == [GRANTED, GRANTED, DENIED, DENIED]
    assert verdicts({"r": role(entry("people"))}, "read", "hr-2") == [DENIED] * 4
    switches = {"follows_aliases": False}
    assert verdicts({"r": role(entry("people"))}, "read", "hr-1", releases=[SG53], switches=switches) == [DENIED]


def test_flx_3_grants_the_members_of_aliases_and_data_streams():
    metadata = {
        "indices": {".ds-pay-1": {"settings": {"index": {"hidden": "true"}}}, "hr-1": {"aliases": ["people"]}},
        "data_stream": {
            "data_stream": {"pay": {"indices": [{"index_name": ".ds-pay-1"}]}},
            "data_stream_aliases": {"money": {"data_streams": ["pay"]}},
        },
    }
    indices = indices_in(metadata)
    aliases = {"people": ["hr-1"], "money": [".ds-pay-1"]}
    assert indices == Indices([".ds-pay-1", "hr-1"], aliases, {"pay": [".ds-pay-1"]}, [".ds-pay-1"])
    typed = {
        "alias_permissions": [{"alias_patterns": ["people"], "allowed_actions": ["READ"]}],
        "data_stream_permissions": [{"data_stream_patterns": ["pay*"], "allowed_actions": ["READ"]}],
    }
    configuration = evaluator(FLX4, {"r": typed}, indices=indices)
    examples = [ask(configuration, "read", index) for index in ("hr-*", "pay", "pay-new")]
    assert [(one["verdict"], one["example"]) for one in examples] == [
        (GRANTED, "hr-1"),
        (GRANTED, ".ds-pay-1"),
        (GRANTED, "pay-new"),
    ]


def test_an_exclusion_beats_every_role_until_flx_3():
    roles = {"all": role(entry("*", "*")), "not_hr": exclusion("hr-*")}
    assert verdicts(roles, "read", "hr-2", releases=RELEASES[1:]) == [DENIED, DENIED, GRANTED]
    assert verdicts(roles, "write", "hr-2", releases=RELEASES[1:]) == [GRANTED] * 3


def test_an_exclusion_follows_aliases_on_53_and_may_be_skipped_on_flx_1():
    assert verdicts(READER | {"x": exclusion("people")}, "read", "hr-1", releases=(SG53, FLX1)) == [DENIED, GRANTED]
    assert verdicts(READER | {"x": exclusion("*")}, "read", "hr-1", releases=(SG53, FLX1)) == [DENIED, UNKNOWN]


def test_cluster_actions_and_their_exclusions():
    roles = {"r": role(cluster="cluster:*", exclude_cluster_permissions=["cluster:admin/snapshot/*"])}
    assert verdicts(roles, "cluster:monitor/health", releases=[SG53]) == [GRANTED]
    assert verdicts(roles, "cluster:admin/snapshot/get", releases=[SG53]) == [DENIED]
    assert verdicts(roles, "indices:data/read/mget", releases=[SG53]) == [DENIED]
    assert verdicts(roles, "cluster:admin:searchguard:config/bulk/get", releases=[FLX4]) == [DENIED]


def test_search_guards_own_index_is_closed_to_every_role():
    assert verdicts({"r": role(entry("*", "*"))}, "read", "searchguard") == [DENIED] * 4


@pytest.mark.parametrize(
    ("pattern", "index", "expected"),
    [
        ("${user_name}", "ann", [GRANTED] * 4),
        ("${user.name}-*", "bob-1", [DENIED] * 4),
        ("${attr.internal.team}-*", "hr-2", [GRANTED, GRANTED, DENIED, DENIED]),
        ("${attr.internal.unset}*", "*", [DENIED] * 4),
        ("hr-${user.attrs.team}", "hr-2", [DENIED, UNKNOWN, UNKNOWN, UNKNOWN]),
        ("hr-${user.attrs.team}", "orders", [DENIED] * 4),
        ("<logs-{now/d}>", "logs-a", [UNKNOWN] * 4),
        ("<logs-{now/d}>", "orders", [DENIED] * 4),
        ("hr-${env.STAGE}", "hr-2", [UNKNOWN] * 4),
        ("_all", "orders", [GRANTED, GRANTED, DENIED, DENIED]),
        ("_all", "future", [UNKNOWN, UNKNOWN, DENIED, DENIED]),
    ],
)
def test_patterns_that_are_filled_in(pattern, index, expected):
    users = {"ann": {"attributes": {"team": "hr"}}}
    assert verdicts({"r": role(entry(pattern))}, "read", index, internal_users=users) == expected


def test_the_users_name_is_one_unknown_grant_and_only_if_others_can_log_in():
    roles = {"own": role(entry("${user_name}")), "other": role()}
    mappings = {"own": {"users": ["*"]}, "other": {"backend_roles": ["dev"]}}
    assert readers(evaluator(SG38, roles, role_mappings=mappings)) == {}
    with_ldap = evaluator(SG38, roles, role_mappings=mappings, switches={"external_logins": True})
    assert readers(with_ldap) == {"everybody": UNKNOWN}


@pytest.mark.parametrize(
    ("release", "mapping", "expected"),
    [
        (SG38, {"users": ["*", "-bob"]}, "everybody user:-bob user:ann user:bob"),
        (FLX4, {"users": ["*", "-bob"]}, "everybody user:ann"),
        (SG38, {"users": ["zed", "a*", "/ops-[0-9]+/"]}, "user:/ops-[0-9]+/ user:a* user:ann user:zed"),
        (SG38, {"backend_roles": ["d*"]}, "user:ann user:bob backend_role:d*"),
        (SG38, {"and_backend_roles": ["dev", "ops"]}, "user:bob backend_role:dev+ops"),
        (SG38, {"and_backend_roles": []}, ""),
        (FLX4, {"hosts": ["10.1.*"], "ips": ["192.0.2.0/24"]}, "host:10.1.* host:192.0.2.0/24"),
    ],
)
def test_whom_a_mapping_lets_in(release, mapping, expected):
    users = {"ann": {"backend_roles": ["dev"]}, "bob": {"backend_roles": ["dev", "ops"]}}
    found = readers(evaluator(release, READER, role_mappings={"r": mapping}, internal_users=users))
    assert found == dict.fromkeys(expected.split(), GRANTED)


@pytest.mark.parametrize(
    ("mode", "expected"),
    [
        ("MAPPING_ONLY", "user:ann user:cy"),
        ("BACKENDROLES_ONLY", "user:bob user:cy backend_role:r"),
        ("BOTH", "user:ann user:bob user:cy backend_role:r"),
    ],
)
def test_the_mapping_mode(mode, expected):
    users = {"ann": {}, "bob": {"backend_roles": ["r"]}, "cy": {"search_guard_roles": ["r"]}}
    assert (
        list(readers(evaluator(SG38, READER, internal_users=users, switches={"mapping_mode": mode})))
        == expected.split()
    )


@pytest.mark.parametrize(
    ("block", "expected"),
    [
        ({"type": "name", "verdict": "disallow", "value": ["a*"]}, "user:bob backend_role:dev host:10.0.0.1"),
        ({"type": "name", "verdict": "allow", "value": ["ann"]}, "user:ann backend_role:dev host:10.0.0.1"),
        ({"type": "net_mask", "verdict": "disallow", "value": ["10.0.0.0/8"]}, "user:ann user:bob backend_role:dev"),
        ({"type": "name", "value": ["*"]}, "user:ann user:bob backend_role:dev host:10.0.0.1"),
    ],
)
def test_blocks(block, expected):
    mappings = {"r": {"users": ["ann", "bob"], "backend_roles": ["dev"], "hosts": ["10.0.0.1"]}}
    assert list(readers(evaluator(SG53, READER, role_mappings=mappings, blocks={"b": block}))) == expected.split()


@pytest.mark.parametrize(
    ("actions", "verb", "expected"),
    [
        ("KIBANA_WRITE", "write", [GRANTED] * 4),
        ("KIBANA_WRITE", "read", [GRANTED] * 4),
        ("KIBANA_READ", "write", [DENIED] * 4),
        ("*", "write", [DENIED, UNKNOWN, GRANTED, GRANTED]),
        ("READ", "read", [GRANTED, GRANTED, GRANTED, DENIED]),
    ],
)
def test_tenants(actions, verb, expected):
    roles = {"r": {"tenant_permissions": [{"tenant_patterns": ["s*"], "allowed_actions": [actions]}]}}
    releases = (SG38, SG47, SG53, FLX4)
    assert verdicts(roles, verb, tenant="sales", releases=releases, tenants={"sales": {}}) == expected
    assert verdicts(roles, verb, tenant="sales", releases=releases) == [DENIED] * 4


def test_a_cycle_of_groups_is_harmless_on_flx_alone():
    groups = {"A": {"allowed_actions": ["B", "READ"]}, "B": {"allowed_actions": ["A"]}}
    assert (
        verdicts({"r": role(entry("*", "B"))}, "read", "orders", action_groups=groups) == [UNKNOWN] * 2 + [GRANTED] * 2
    )


@pytest.mark.parametrize(
    ("roles", "more", "words"),
    [
        ({}, {"unread": ["role_mappings"]}, "role mappings could not be read"),
        (READER, {"unread": ["blocks"]}, "blocks could not be read"),
        ({"r": role(entry("*", "OTHER"))}, {"unread": ["action_groups"]}, "group OTHER could not be read"),
        ({"r": role(entry("*", "SGS_READ"))}, {"has_built_ins": False}, "group SGS_READ could not be read"),
        ({}, {"has_built_ins": False, "role_mappings": {"SGS_READALL": {"users": ["ann"]}}}, "role SGS_READALL"),
        (READER, {"role_mappings": {"r": {"users": [r"/\p{L}+/"]}}}, "patterns in the mapping r"),
        ({"r": role(entry(r"/hr-\p{N}/"))}, {}, "beyond the evaluator"),
        ({"r": role(entry("hr-2", document_types=["a"]))}, {}, "document types a"),
    ],
)
def test_unknown_has_a_reason(roles, more, words):
    grant = ask(evaluator(SG53, roles, **more), "read", "hr-2")
    assert grant["verdict"] == UNKNOWN and words in grant["reason"]


@pytest.mark.parametrize(
    ("roles", "action", "words"),
    [
        ({}, "read", "no mapping gives this subject any role"),
        ({"r": role(entry("logs-* hr-1*"))}, "read", "The nearest is hr-1* in the role r"),
        ({"r": role(entry("* -hr-*"))}, "read", "-hr-* takes it back"),
        (READER, "write", "hr-* in the role r matches hr-2, and its allowed_actions lack indices:data/write/index"),
        ({"r": role(entry("*", "WRITE"), cluster="")}, "write", "indices:data/write/bulk in cluster_permissions"),
        (READER | {"x": exclusion("hr-?")}, "read", "the role x excludes it on hr-?"),
    ],
)
def test_a_denial_says_what_is_missing(roles, action, words):
    grant = ask(evaluator(FLX1, roles), action, "hr-2")
    assert grant["verdict"] == DENIED and words in grant["reason"]
