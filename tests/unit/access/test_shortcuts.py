"""Work that the review spares itself must not change what it says."""

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._access.comparison import Comparison
from ansible_collections.sgops.searchguard.plugins.module_utils._access.configuration import Indices
from ansible_collections.sgops.searchguard.plugins.module_utils._access.evaluator import Standing
from ansible_collections.sgops.searchguard.plugins.module_utils._access.examples import Search
from ansible_collections.sgops.searchguard.plugins.module_utils._access.patterns import ANYTHING, pattern_of
from ansible_collections.sgops.searchguard.plugins.module_utils._access.syntax import TooHard
from tests.support.access import FILTER, FLX1, FLX4, SG38, Outcome, ask, entry, evaluator, role


def changes(before, after):
    return {(one["change"], one["action"]) for one in Outcome(before, after).changes}


def test_an_action_that_the_change_does_not_touch_is_not_judged(monkeypatch):
    judged, may = set(), Standing.may
    monkeypatch.setattr(Standing, "may", lambda self, action: judged.add(action) or may(self, action))
    roles = {"r": role(entry("orders", "WRITE"))}
    assert changes(evaluator(FLX4, roles), evaluator(FLX4, roles | {"s": role(entry("*"))})) == {("gained", "read")}
    assert "read" in judged and not judged & {"write", "delete", "manage"}


def test_a_filter_on_reading_touches_updates():
    roles = {"r": role(entry("orders", "indices:data/write/update indices:data/write/bulk*"))}
    filtered = roles | {"s": role(entry("*", dls=FILTER))}
    assert ("lost", "write") in changes(evaluator(SG38, roles), evaluator(SG38, filtered))


def test_a_setting_touches_actions_whose_grants_stay():
    roles = {"r": role(entry("orders", "*"))}
    protected = evaluator(FLX4, roles, switches={"protected_indices": ("orders",)})
    assert ("lost", "read") in changes(evaluator(FLX4, roles), protected)


def test_people_who_stand_alike_on_an_index_share_its_comparison(monkeypatch):
    compared, compare = [], Comparison._of_restrictions
    monkeypatch.setattr(Comparison, "_of_restrictions", lambda *given: compared.append(given) or compare(*given))
    roles = {"r": role(entry("orders", dls=FILTER)), "own": role(entry("${user_name}"))}
    people = {
        "internal_users": {"ann": {}, "bob": {}},
        "role_mappings": {name: {"users": ["ann", "bob"]} for name in ("r", "own", "s")},
    }
    outcome = Outcome(*(evaluator(FLX4, side, **people) for side in (roles, roles | {"s": role(entry("*"))})))
    assert [one["subject"] for one in outcome.changes if one["restriction"]] == ["user:ann", "user:bob"]
    assert outcome.warnings[0].endswith("This concerns ann and bob.")
    assert len(compared) == 1


@pytest.mark.parametrize(("field", "key"), [("alias", "aliases"), ("data_stream", "data_streams")])
def test_a_grant_reaches_a_member_whose_name_starts_differently(field, key):
    grant = {f"{field}_patterns": ["peo*"], "allowed_actions": ["READ"]}
    indices = Indices(["hr-1"], **{key: {"people": ["hr-1"]}})
    side = evaluator(FLX4, {"r": role(**{f"{field}_permissions": [grant]})}, indices=indices)
    assert ask(side, "read", "hr-1")["verdict"] == "granted"


def test_the_older_code_applies_a_filter_whose_grant_does_not_reach_the_index():
    roles = {"r": role(entry("hr-* -hr-2", dls=FILTER))}
    side = evaluator(FLX1, roles)
    (resource,) = side.inventory.resources(["hr-2"], [])
    rights = side.rights(side.holding(side.people["user:ann"]), ANYTHING)
    standing = Standing(side, rights, resource)
    assert not standing.reaching and standing.restrictions["dls"].holds


def test_a_search_does_not_depend_on_those_before_it():
    patterns = [pattern_of(text) for text in ("a*", "ab*", "b*")]
    first = Search().examples([ANYTHING], patterns, [""])
    assert Search().examples([ANYTHING], patterns[1:], [""]) == ["x", "b", "ab"]
    assert Search().examples([ANYTHING], patterns, [""]) == first == ["x", "a", "b", "ab"]
    with pytest.raises(TooHard):
        Search(steps=5).examples([ANYTHING], patterns, [""])
