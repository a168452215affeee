import json

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.releases import FLX, V7
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.kinds import (
    ACTION_GROUP,
    BLOCK,
    MAPPING,
    ROLE,
    USER,
)
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.model import Desired
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.no_effect import values_without_effect
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.warning_list import WarningList
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.from_files import snapshot_of_files

OLD, LAST_CLASSIC, NEW = (V7, 38), (V7, 53), (FLX, 4, 1)


def findings(kind, values, release, name="n"):
    return list(values_without_effect(kind, name, values, snapshot_of_files(release)))


def index(**parts):
    return {"index_permissions": [{"index_patterns": ["a"], "allowed_actions": ["SGS_READ"], **parts}]}


def tenant(pattern="t", action="*"):
    return {"tenant_permissions": [{"tenant_patterns": [pattern], "allowed_actions": [action]}]}


@pytest.mark.parametrize(
    ("kind", "values", "release", "words"),
    [
        (MAPPING, {"users": [" "]}, NEW, "is blank"),
        (USER, {"attributes": {"deny": "['us', 'emea']"}}, NEW, "has become text"),
        *(
            (ROLE, index(dls=json.dumps({"bool": {"must_not": {"term": {"a": value}}}})), NEW, "become plain text")
            for value in ("['secret', 'x']", "$user_name")
        ),
        (ROLE, index(masked_fields=["*::/[0-9]+/::N", "email"]), NEW, "only its first mask"),
        (ROLE, index(masked_fields=["note::/a/::A", "note::/b/::B"]), OLD, "only its first mask"),
        (ROLE, index(fls=["~${user.attrs.hidden}"]), NEW, "does not fill in here"),
        (USER, {"attributes": {"regions": ["emea", " apac"]}}, NEW, "white space around it"),
        (USER, {"attributes": {"regions": "emea,apac"}}, NEW, "commas in one value"),
        (USER, {"attributes": {"dept": "*"}}, NEW, "is a wildcard"),
        (ROLE, index(dls='{"match": {"owner": "${user.name}"}}'), NEW, "any one word"),
        (ROLE, index(dls='{"bool": {"must_not": {"terms": {"level": ["a", " b"]}}}}'), NEW, "white space"),
        (ROLE, {"cluster_permissions": ["cluster:monitor/health; cluster:monitor/state"]}, NEW, "several actions"),
        (MAPPING, {"users": ["ann\n"]}, NEW, "white space"),
        (MAPPING, {"users": ["ann\nbob"]}, NEW, "several lines"),
        (MAPPING, {"users": ["['ann', 'bob']"]}, NEW, "that has become text"),
        (MAPPING, {"users": ["{{ team }}"]}, NEW, "nobody has rendered"),
        (MAPPING, {"users": ["ann,bob"]}, NEW, "commas and all"),
        (MAPPING, {"users": ["/(ann/"]}, NEW, "not a valid regular expression"),
        (ROLE, index(index_patterns=["logs-*", "-logs-202[45]"]), NEW, "between slashes"),
        (MAPPING, {"users": ["^ann.*"]}, NEW, "between slashes"),
        (MAPPING, {"users": ["${user.name}"]}, NEW, "does not fill in"),
        (MAPPING, {"users": ["*", "-bob"]}, LAST_CLASSIC, "excludes nothing before FLX"),
        (MAPPING, {"users": ["-bob", "*"]}, NEW, "stands first"),
        (MAPPING, {"and_backend_roles": ["*", "-x"]}, NEW, "no negation"),
        (MAPPING, {"users": ["*", "!bob"]}, NEW, "like -x"),
        (MAPPING, {"users": ["*", "- bob"]}, NEW, "like -x"),
        (MAPPING, {"users": ["*", "\u2013bob"]}, NEW, "like -x"),
        (MAPPING, {"users": ["*", "not bob"]}, OLD, "List what is meant"),
        (ROLE, index(index_patterns=["hr-*", "~hr-secret"]), NEW, "excludes nothing"),
        (ROLE, index(index_patterns=["hr-*:!hr-secret"]), NEW, "excludes nothing"),
        (ROLE, index(allowed_actions=["*", "!indices:admin/delete"]), NEW, "excludes nothing"),
        (ROLE, index(index_patterns=["*", "-hr-[0-9]"]), NEW, "only * and ?"),
        (BLOCK, {"value": ["/^ext-/"]}, NEW, "a whole name"),
        (BLOCK, {"value": ["{'name': 'eve'}"]}, NEW, "that has become text"),
        (MAPPING, {"backend_roles": ["cn=sales", "ou=groups"]}, NEW, "a piece of an LDAP name"),
        (MAPPING, {"backend_roles": ["sales", "-contractors"]}, NEW, "nothing before it"),
        (ROLE, index(index_patterns=["hr-*", "-hr_secret"]), NEW, "nothing before it"),
        (ROLE, index(fls=["~card", "ssn"]), NEW, "write ~ before it"),
        (BLOCK, {"value": ["ext-.*"]}, NEW, "only * and ?"),
        (BLOCK, {"value": ["(eve|bob)"]}, NEW, "only * and ?"),
        (MAPPING, {"hosts": ["10.0.0.1/8"]}, NEW, "is a network"),
        (MAPPING, {"hosts": ["es1:9200"]}, NEW, "a port"),
        (MAPPING, {"hosts": ["*"]}, NEW, "everybody"),
        (USER, {"search_guard_roles": ["sales_*"]}, NEW, "not a pattern"),
        (BLOCK, {"value": ["/*x/"]}, NEW, "not a valid regular expression"),
        (ACTION_GROUP, {"allowed_actions": ["indices:data/read"]}, NEW, "End it with *"),
        (ROLE, {"cluster_permissions": ["indices:data/read/search"]}, NEW, "index_permissions"),
        (ROLE, {"cluster_permissions": ["*", "-cluster:admin/*"]}, NEW, "no negation"),
        (ROLE, index(allowed_actions=["cluster:monitor/*"]), NEW, "cluster_permissions"),
        (ROLE, index(allowed_actions=[]), NEW, "without allowed_actions"),
        (ROLE, index(index_patterns=[]), NEW, "without index_patterns"),
        (ROLE, index(index_patterns=["a, b"]), NEW, "no index name has"),
        (ROLE, index(index_patterns=["Logs-*"]), NEW, "capital"),
        (ROLE, index(index_patterns=["${username}"]), NEW, "does not know"),
        (ROLE, index(index_patterns=["${attr.internal.team}"]), NEW, "FLX leaves"),
        (ROLE, index(dls='{"term": {"a": "${user.attrs.team}"}}'), OLD, "this release leaves"),
        (ROLE, index(dls="region: emea"), OLD, "not a query in JSON"),
        (ROLE, index(dls='{"query": {"match_all": {}}}'), OLD, "wrapped"),
        (ROLE, index(dls='{"term": {}, "range": {}}'), OLD, "several queries"),
        (ROLE, index(dls='{"terms": {"a": ["${user.roles}"]}}'), NEW, "once its variables are filled in"),
        (ROLE, index(dls='{"term": {"a": ${user.name}}}'), NEW, "once its variables are filled in"),
        (ROLE, index(dls='{"terms": {"a": "${user.attrs.a|toJson}"}}'), NEW, "once its variables are filled in"),
        (ROLE, index(dls='{"bool": {"must": [{"mtach": {"a": 1}}]}}'), OLD, "Write 'match'"),
        (ROLE, index(dls='{"bool": {"mustnot": {"term": {"a": 1}}}}'), OLD, "Write 'must_not'"),
        (ROLE, index(dls='{"term": {"a": [1, 2]}}'), OLD, "mixes up"),
        (ROLE, index(dls='{"terms": {"a": 1}}'), OLD, "mixes up"),
        (ROLE, index(dls='{"match_all": {}}'), OLD, "hides nothing"),
        (ROLE, index(dls='{"bool": {"should": [], "must_not": []}}'), OLD, "hides nothing"),
        (ROLE, index(dls='{"bool": {"must": {"match_all": {}}, "should": {"term": {"a": 1}}}}'), OLD, "hides nothing"),
        (ROLE, index(dls='{"bool": {"must_not": [{"terms": {"a": []}}]}}'), OLD, "hides nothing"),
        (ROLE, index(dls='{"bool": {"filter": {"term": {"a": 1}}, "should": {"term": {"b": 1}}}}'), NEW, "beside"),
        *(
            (ROLE, index(dls=json.dumps(query)), NEW, "hides nothing")
            for query in (
                {"bool": {"should": [], "minimum_should_match": 1}},
                {"bool": {"should": [{"prefix": {"a": ""}}, {"term": {"a": 1}}], "minimum_should_match": "1"}},
                {"prefix": {"a": {"value": ""}}},
                {"wildcard": {"a": "*"}},
                {"regexp": {"a": ".*"}},
                {"range": {"a": {"gte": None}}},
                {"query_string": {"query": "region:*"}},
                {"constant_score": {"filter": {"bool": {}}}},
            )
        ),
        (ROLE, index(dls='{"range": {"a": {"gte": null, "lt": 5}}}'), NEW, "a null bound"),
        (ROLE, index(index_patterns=["logs-*", "-"]), NEW, "the variable that should follow"),
        (MAPPING, {"users": ["x*", "-"]}, NEW, "the variable that should follow"),
        (ROLE, index(dls='{"bool": {"must_not": {"term": {"a": ""}}}}'), NEW, "blank value under must_not"),
        (ROLE, index(dls='{"bool": {"must_not": [{"terms": {"a": ["x", null]}}]}}'), NEW, "blank value"),
        (ROLE, index(dls='{"bool": {"filter": {"term": {"a": 1}}, "must_not": {"terms": {"b": []}}}}'), NEW, "blank"),
        (ROLE, index(dls='{"bool": {"must_not": {"terms": {"a": ["us,apac"]}}}}'), NEW, "must match whole"),
        (ROLE, index(dls='{"bool": {"must_not": [{"term": {"a": {"value": "u*"}}}]}}'), NEW, "must match whole"),
        (ROLE, index(dls='{"terms": {"country": ["se", false]}}'), NEW, "quote them"),
        *((USER, {"attributes": {"region": blank}}, NEW, "is blank") for blank in ([], [None], ["emea", ""])),
        (ROLE, index(masked_fields=["card pin"]), NEW, "Write a list"),
        (ROLE, index(masked_fields=["card:SHA-256"]), NEW, "Put ::"),
        (ROLE, index(fls=["~card;~pin"]), NEW, "Write a list"),
        (ROLE, index(fls=["~card|pin"]), NEW, "Write a list"),
        (ROLE, index(fls=["~"]), NEW, "names no field"),
        *(
            (ROLE, {"exclude_cluster_permissions": [member]}, NEW, "only the few actions")
            for member in ("SGS_DELETE", "indices:data/write/*", "indices:admin/close")
        ),
        (ROLE, {"exclude_cluster_permissions": ["SGS_CLUSTER_MON*"]}, NEW, "not for action groups"),
        (ROLE, {"exclude_cluster_permissions": ["cluster:monitoring/*"]}, NEW, "none starts like that"),
        (ROLE, index(masked_fields=["~card"]), NEW, "Write the name alone"),
        (ROLE, index(fls=["~ card"]), NEW, "starts with a space"),
        (ROLE, index(fls=["~card.keyword"]), NEW, "without .keyword"),
        (BLOCK, {"value": ["eve # left in May"]}, NEW, "a comment"),
        (ROLE, index(index_patterns=["home-*", "-home-${user.name}"]), NEW, "no variable or date"),
        (ROLE, index(fls=["~card, ~pin"]), NEW, "Write a list"),
        (ROLE, index(fls=["~card ~pin"]), NEW, "Write a list"),
        (ROLE, index(masked_fields=["card,pin"]), NEW, "Write a list"),
        (BLOCK, {"value": ["\ufeffeve"]}, NEW, "invisible"),
        (ROLE, index(fls=["-card"]), NEW, "write ~"),
        (ROLE, tenant(action="indices:*"), NEW, "index_permissions"),
        (ROLE, tenant(action="SGS_READ"), NEW, "is for indices"),
        (ROLE, {"tenant_permissions": [{"tenant_patterns": ["t"]}]}, OLD, "still grants read"),
        (ROLE, {"tenant_permissions": [{"tenant_patterns": ["t"]}]}, NEW, "does nothing"),
        (ROLE, tenant("${user_name}"), OLD, "for tenants"),
    ],
)
def test_what_can_never_work(kind, values, release, words):
    (remark,) = findings(kind, values, release)
    assert words in remark.text and remark.field in values


@pytest.mark.parametrize(
    ("kind", "values", "release"),
    [
        (MAPPING, {"users": ["*", "-bob", "Doe, John", "CN=a,O=b", r"/\p{Lu}{1,2}/", "${env.U}", "#{var:u}"]}, NEW),
        (MAPPING, {"hosts": ["192.0.2.*", "::1", "2001:db8::1", "*.example.org", "/es[0-9]+/"]}, OLD),
        (USER, {"backend_roles": ["-x"]}, OLD),
        (ROLE, index(index_patterns=["${user.name}*", "-hr"], fls=["~card*", "card_type"]), NEW),
        (MAPPING, {"users": [r"CORP\dan", "notary", "/~.*/", r"CN=a\, b,O=c"]}, NEW),
        (ROLE, index(index_patterns=[".*", "logs.*"], fls=["*", "!card"]), NEW),
        (ROLE, index(allowed_actions=["indices:data/write/bulk[s]"]), OLD),
        (ROLE, {"cluster_permissions": ["indices:admin/template*", "indices:data/read/scroll*", "indices:*"]}, OLD),
        (ROLE, index(index_patterns=["Alias", "<logs-{now/d}>", "${user_name}", "${attr_internal_x}", "*:a"]), OLD),
        (ROLE, index(allowed_actions=[], dls='{"terms": {"a": [${user.roles}]}}'), OLD),
        (ROLE, index(dls='{"bool": {"should": [{"term": {"a": "${user.name}"}}, {"terms": {"b": [1]}}]}}'), OLD),
        (ROLE, index(dls='{"terms": {"a": {"index": "teams", "id": "${user.name}", "path": "p"}}}'), NEW),
        (ROLE, index(fls=["*", "~card"], dls='{"terms": {"a": ${user.attrs.b?:["x"]|toJson}}}'), NEW),
        (ROLE, tenant("${user_name}"), LAST_CLASSIC),
        (ROLE, index(dls='{"bool": {"must": {"term": {"a": ""}}, "must_not": {"term": {"gone": false}}}}'), NEW),
        (ROLE, index(dls='{"bool": {"must": {"term": {"a": 1}}, "must_not": []}}'), NEW),
        (ROLE, index(fls=["first name", "~/a|b c/"], masked_fields=["dc:title", "card::/^4 /::X"]), NEW),
        (ROLE, index(dls='{"bool": {"must": {"match_all": {}}, "should": [], "minimum_should_match": 1}}'), NEW),
        (ROLE, index(dls='{"bool": {"filter": [{"prefix": {"a": "x"}}, {"range": {"b": {"gte": 0}}}]}}'), NEW),
        (
            ROLE,
            {
                "exclude_cluster_permissions": [
                    "cluster:monitor/*",
                    "indices:data/write/bulk",
                    "SGS_CLUSTER_COMPOSITE_OPS",
                ]
            },
            NEW,
        ),
    ],
)
def test_what_works_is_left_in_peace(kind, values, release):
    assert findings(kind, values, release) == []


def test_a_user_who_cannot_log_in():
    assert "colon" in findings(USER, {}, NEW, name="a:b")[0].text


def test_many_entities_with_one_fault_make_one_warning():
    warnings = WarningList()
    for number in range(100):
        warnings.found(Desired(MAPPING, f"m{number}"), *findings(MAPPING, {"hosts": [f"10.{number}.0.0/16"]}, NEW))
    (text,) = warnings.texts()
    assert text.startswith("Role mapping 'm0': in hosts, '10.0.0.0/16' is a network")
    assert "'10.1.0.0/16' in 'm1'" in text and text.endswith("and 89 more.")
