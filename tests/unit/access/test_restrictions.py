"""How DLS, FLS and masking combine."""

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.indices import Indices
from tests.support.access import FILTER, FLX1, FLX4, SG38, SG47, SG53, ask, entry, evaluator, role


def restricted(entries, index, releases=(SG38, SG53, FLX1, FLX4), **more):
    roles = {f"r{number}": role(one) for number, one in enumerate(entries)}
    return [ask(evaluator(release, roles, **more), "read", index)["restricted"] for release in releases]


@pytest.mark.parametrize("rule", [{"dls": FILTER}, {"fls": ["~card"]}, {"masked_fields": ["card"]}])
def test_an_entry_without_the_rule_lifts_it_on_flx_even_if_it_only_writes(rule):
    assert restricted([entry("orders", **rule)], "orders") == [True] * 4
    assert restricted([entry("orders", **rule), entry("ord*", "WRITE")], "orders") == [True, True, False, False]


def test_release_53_lifts_only_with_its_node_setting():
    entries = [entry("orders", dls=FILTER), entry("orders")]
    assert restricted(entries, "orders", [SG38, SG53], switches={"empty_overrides_all": True}) == [True, False]


def test_a_rule_applies_whatever_its_entrys_actions_are():
    assert restricted([entry("orders"), entry("orders", "WRITE", dls=FILTER)], "orders", [SG38, SG53]) == [True, True]


def test_the_three_are_combined_apart():
    entries = [entry("orders", dls=FILTER), entry("orders", fls=["~card"])]
    assert restricted(entries, "orders") == [True, True, False, False]


def test_on_53_a_wildcard_that_matches_an_alias_restricts_only_its_members():
    releases = (SG38, SG47, SG53, FLX1, FLX4)
    assert restricted([entry("*", dls=FILTER)], "orders", releases) == [True, None, False, True, True]
    assert restricted([entry("*", dls=FILTER)], "hr-1", releases) == [True] * 5
    assert restricted([entry("*", dls=FILTER)], "orders", [SG53], indices=Indices(["orders"])) == [True]
    assert restricted([entry("*", dls=FILTER)], "orders", [SG53], indices=Indices(is_known=False)) == [None]


@pytest.mark.parametrize(
    ("ruling", "lifter", "stays"),
    [("hr-?", "*", True), ("/hr-./", "/hr-./", True), ("hr-?", "hr-?", False), ("hr-*", "/hr-./", False)],
)
def test_flx_1_lifts_a_rule_under_a_pattern_that_elasticsearch_cannot_resolve_only_by_its_text(ruling, lifter, stays):
    entries = [entry(ruling, dls=FILTER), entry(lifter)]
    assert restricted(entries, "hr-2", [FLX1, FLX4]) == [stays, False]
    assert restricted(entries, "hr-2", [FLX1], switches={"uses_new_restrictions": True}) == [False]


def test_flx_1s_older_code_ignores_negations_and_follows_aliases():
    assert restricted([entry("hr-2", dls=FILTER), entry("* -hr-*")], "hr-2", [FLX1, FLX4]) == [False, True]
    assert restricted([entry("hr-1", dls=FILTER), entry("people")], "hr-1", [FLX1, FLX4]) == [False, True]


def test_the_community_edition_applies_none():
    assert restricted([entry("orders", dls=FILTER)], "orders", switches={"enforces_restrictions": False}) == [False] * 4


def test_the_example_is_the_least_restricted_index_and_the_rules_are_listed():
    configuration = evaluator(SG38, {"r": role(entry("hr-1", fls=["~pay"]), entry("hr-2"))})
    assert ask(configuration, "read", "hr-*")["example"] == "hr-2"
    rule = {"role": "r", "pattern": "hr-1", "type": "fls", "rules": ["~pay"]}
    assert ask(configuration, "read", "people")["restrictions"] == [rule]
