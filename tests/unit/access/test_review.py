import itertools
import random

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._access.evaluator import IndexAccess
from ansible_collections.sgops.searchguard.plugins.module_utils._patterns.patterns import ANYTHING
from ansible_collections.sgops.searchguard.plugins.module_utils._review.wording import (
    markdown_of,
)
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.indices import Indices
from tests.support.access import FILTER, FLX1, FLX4, SG38, SG53, Outcome, entry, evaluator, exclusion, role

SALES = {"sales": role(entry("orders", dls=FILTER))}


def reviewed(release, before, after, **more):
    return Outcome(evaluator(release, before, **more), evaluator(release, after, **more))


def test_a_gain_is_listed_for_each_subject_and_told_once():
    outcome = reviewed(
        SG38,
        {},
        {"audit": role(entry("hr-*"), cluster="")},
        internal_users={"ann": {"backend_roles": ["sales"]}, "bob": {}, "cy": {}},
        role_mappings={"audit": {"users": ["bob"], "backend_roles": ["sales"]}},
    )
    assert outcome.lines == [
        "+ ann, bob and anybody with the backend role sales can now read hr-1 (by hr-*, in the role audit)"
    ]
    assert [change["subject"] for change in outcome.changes] == ["user:ann", "user:bob", "backend_role:sales"]
    assert outcome.changes[1] == {
        "subject": "user:bob",
        "change": "gained",
        "action": "read",
        "index": "hr-*",
        "tenant": None,
        "restriction": None,
        "example": "hr-1",
        "via": ["user bob > mapping audit > role audit > index hr-* > READ"],
    }


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (SALES, {"renamed": SALES["sales"]}),
        (SALES, {"sales": role(entry("orders", dls={"term": {"region": "emea"}}))}),
        (
            {"r": role(entry("hr-*"))},
            {"a": role(entry("hr- hr-?")), "b": role(entry("/hr-..+/", "indices:data/read*"))},
        ),
        ({"r": role(entry("*", "*"))}, {"r": role(entry("*", "*")), "more": role(entry("hr-*"))}),
        ({"r": role(entry(r"/\p{L}/"))}, {"renamed": role(entry(r"/\p{L}/"))}),
    ],
)
def test_a_rewrite_that_changes_nobodys_access_is_empty(before, after):
    outcome = reviewed(FLX4, before, after)
    assert (outcome.changes, outcome.lines, outcome.warnings) == ([], [], [])


@pytest.mark.parametrize(
    ("before", "after", "lines"),
    [
        (
            {"ingest": role(entry("new-*", "WRITE")), "other": role()},
            {"other": role()},
            ["- ann can no longer write and delete new-x (by new-*; the role ingest is deleted)"],
        ),
        (
            {"r": role(entry("hr-*"))},
            {"r": role(entry("hr-1"))},
            ["- ann can no longer read hr-2 (by hr-*; the role r no longer grants it)"],
        ),
        (
            {"r": role(entry("orders", "WRITE"), cluster="")},
            {"r": role(entry("orders", "WRITE"))},
            [
                "+ ann can now write and delete orders (in the role r)",
                "+ ann can now use indices:data/write/bulk on the cluster (in the role r)",
            ],
        ),
        (
            {"r": role()},
            {"r": role(entry("orders", "READ indices:admin/create"))},
            ["+ ann can now read orders, and use indices:admin/create there (in the role r)"],
        ),
        (
            {"r": role()},
            {"r": role(entry("orders hr-* new-?"))},
            ["+ ann can now read orders, hr-* and new-? (in the role r)"],
        ),
        (
            {"r": role()},
            {"r": role(entry("<logs-{now/d}>"))},
            [
                "+? ann may now be able to read logs-a (by <logs-{now/d}>, in the role r; "
                "the pattern <logs-{now/d}> depends on the date)"
            ],
        ),
        (
            SALES,
            {"sales": role(entry("orders"))},
            ["+ ann now sees all of orders: the filter of sales no longer applies"],
        ),
        ({"sales": role(entry("orders"))}, SALES, ["- ann now sees less of orders: the filter of sales applies"]),
        (
            SALES,
            SALES | {"apac": role(entry("orders", dls='{"term": {"region": "apac"}}'))},
            ["+? ann may now see more of orders: the filter of apac and sales is different"],
        ),
        (
            {"r": role(entry("orders", masked_fields=["card", "iban"]))},
            {"r": role(entry("orders", masked_fields=["card"]))},
            ["+ ann now sees more of orders: the mask of r is different"],
        ),
        (
            {"r": role(entry("orders", fls=["~card"]))},
            {"r": role(entry("orders", fls=["item"]))},
            ["- ann now sees less of orders: the field list of r is different"],
        ),
    ],
)
def test_the_lines(before, after, lines):
    assert reviewed(FLX4, before, after).lines == lines


def test_users_groups_blocks_and_tenants_count_too():
    roles = {"r": role(entry("orders", "G"), cluster="")}
    roles["r"]["tenant_permissions"] = [{"tenant_patterns": ["s*"], "allowed_actions": ["KIBANA_READ"]}]
    start = {"action_groups": {"G": {"allowed_actions": ["READ"]}}}

    def lines(**changed):
        return Outcome(evaluator(SG53, roles, **start), evaluator(SG53, roles, **start | changed)).lines

    assert lines(internal_users={}) == ["- ann can no longer read orders (the user is deleted)"]
    assert lines(role_mappings={}) == ["- ann can no longer read orders (the role r is taken away)"]
    assert lines(action_groups={}) == ["- ann can no longer read orders (the role r no longer grants it)"]
    assert lines(tenants={"sales": {}}) == ["+ ann can now read the tenant sales (in the role r)"]
    assert lines(blocks={"b": {"type": "name", "verdict": "disallow", "value": ["ann"]}}) == [
        "- ann can no longer read orders (the block 'b' catches this name)"
    ]


def test_one_exclusion_among_pooled_field_lists_shows_the_rest():
    before = {"a": role(entry("orders", fls=["item"]))}
    changes = reviewed(SG38, before, before | {"b": role(entry("orders", "WRITE", fls=["~item"]))}).changes
    assert [one["change"] for one in changes if one["restriction"] == "fls"] == ["gained", "lost"]


def test_a_role_that_lifts_a_filter_is_a_gain_and_a_surprise():
    shipper = {"shipper": role(entry("*", "indices:monitor/*"))}
    outcome = reviewed(FLX4, SALES, SALES | shipper)
    assert "+ ann now sees all of orders: the role shipper lifts the filter of sales" in outcome.lines
    (warning,) = outcome.warnings
    assert "filter of the role sales on orders does not apply where the role shipper" in warning
    assert reviewed(FLX4, shipper, SALES | shipper).warnings == [warning]
    assert reviewed(SG38, SALES, SALES | shipper).warnings == []


def test_a_filter_that_53_drops_for_an_alias_is_a_surprise():
    after = {"r": role(entry("*", dls=FILTER))}
    (warning,) = reviewed(SG53, {"r": role()}, after).warnings
    assert "matches the alias people" in warning and "such as hr-2" in warning
    assert reviewed(SG38, {"r": role()}, after).warnings == []


def test_deleting_a_role_with_an_exclusion_is_a_gain_and_a_surprise():
    reader = {"all": role(entry("*"))}
    outcome = reviewed(SG53, reader | {"not_hr": exclusion("hr-*")}, reader)
    assert [(one["change"], one["index"]) for one in outcome.changes] == [("gained", "hr-*")]
    assert "Deleting the role not_hr grants access" in outcome.warnings[0]


def test_patterns_too_hard_to_compare_are_a_possible_gain():
    changes = reviewed(SG38, {"r": role(entry("/.*a.{40}/"))}, {"r": role(entry("/.*a.{39}./"))}).changes
    assert {one["change"] for one in changes} == {"maybe_gained", "maybe_lost"}


def test_without_the_mappings_a_change_is_not_taken_for_harmless():
    blind = {"role_mappings": {}, "unread": ["role_mappings"]}
    lines = reviewed(SG38, {}, SALES, **blind).lines
    assert lines[0] == "+? everybody may now have more access to * (the role mappings could not be read)"
    assert reviewed(SG38, SALES, SALES, **blind).lines == []


def test_no_name_can_forge_a_line_or_markup():
    name = "<b>[x](http://e)_`@all\n+ nobody"
    outcome = reviewed(SG38, {}, {"r": role(entry("hr-*"), cluster="")}, role_mappings={"r": {"users": [name]}})
    assert markdown_of(outcome.lines, ["a*b"], []) == (
        "### Access review\n\n"
        r"- `+` &lt;b&gt;\[x\](http:&#8203;//e)\_\`@&#8203;all\\n+ nobody can now read hr-1 (by hr-\*, in the role r)"
        "\n\n#### Warnings\n\n"
        "- a\\*b\n"
    )


def random_role(chance):
    def patterns():
        texts = ["".join(chance.choices("ab*?", k=chance.randint(1, 3))) for _unused in range(chance.randint(1, 3))]
        return " ".join(chance.choice(["", "", "", "-"]) + text for text in texts)

    more = exclusion(patterns()) if chance.random() < 0.3 else {}
    rule = {"dls": FILTER} if chance.random() < 0.3 else {}
    return role(
        entry(patterns(), chance.choice(["READ", "WRITE", "*"]), **rule), cluster=chance.choice(["", "BULK"]), **more
    )


def abilities(configuration, names):
    rights = configuration.rights(configuration.holding(configuration.principals["user:ann"]), ANYTHING)
    for resource in configuration.inventory.resources(names, []):
        access = IndexAccess(configuration, rights, resource)
        for action in ("read", "write"):
            yield (resource.name, action, None), access.may(action).holds
        is_whole = {True: False, False: True, None: None}[access.restrictions["dls"].holds]
        yield (resource.name, "read", "dls"), access.may("read").holds and is_whole


@pytest.mark.parametrize("release", [SG38, SG53, FLX1, FLX4])
def test_the_review_agrees_with_trying_every_short_name(release):
    chance = random.Random(3)
    names = ["".join(chars) for length in (1, 2, 3) for chars in itertools.product("abx", repeat=length)]
    names.remove("ba")
    indices = Indices(["a", "xx"], {"ba": ["xx"]})
    without_gain = 0
    for _unused in range(40):
        roles = {name: random_role(chance) for name in "rst"}
        before, after = (
            evaluator(release, one, indices=indices) for one in (roles, roles | {"r": random_role(chance)})
        )
        changes = [one for one in Outcome(before, after).changes if one["index"] and one["action"] in ("read", "write")]
        tried = {*names, *(one["example"] for one in changes)}
        old, new = dict(abilities(before, tried)), dict(abilities(after, tried))
        for change, (lacking, having) in (("gained", (old, new)), ("lost", (new, old))):
            found = {key for key in old if lacking[key] is False and having[key]}
            told = {(one["example"], one["action"], one["restriction"]) for one in changes if one["change"] == change}
            assert told <= found, roles
            possible = {one["action"] for one in changes if one["change"].endswith(change)}
            assert {action for _name, action, _aspect in found} <= possible, roles
        without_gain += not any(one["change"].endswith("gained") for one in changes)
    assert 0 < without_gain < 40
