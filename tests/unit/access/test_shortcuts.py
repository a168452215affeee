"""Work that the review spares itself must not change what it says."""

import itertools
import random

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._access.evaluator import IndexAccess, Rights
from ansible_collections.sgops.searchguard.plugins.module_utils._patterns.examples import Search
from ansible_collections.sgops.searchguard.plugins.module_utils._patterns.names import Names
from ansible_collections.sgops.searchguard.plugins.module_utils._patterns.patterns import ANYTHING, pattern_of
from ansible_collections.sgops.searchguard.plugins.module_utils._patterns.syntax import TooHard
from ansible_collections.sgops.searchguard.plugins.module_utils._review.comparison import Comparison
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.indices import Indices
from tests.support.access import FILTER, FLX1, FLX4, SG6, SG38, SG53, Outcome, ask, entry, evaluator, exclusion, role


def changes(before, after):
    return {(one["change"], one["action"]) for one in Outcome(before, after).changes}


def random_role(chance):
    def patterns():
        texts = ["*", "h*", "hr-*", "hr-?", "hr-1", "*-2", "l*", "/logs-[ab]/", "peo*", "-hr-2", "${user_name}"]
        return " ".join(chance.sample(texts, chance.randint(1, 2)))

    def one_entry():
        actions = ["READ", "WRITE", "*", "indices:data/write/update", "indices:data/write/bulk*", "SGS_UNREAD"]
        return entry(patterns(), chance.choice(actions), **chance.choice([{}, {}, {"dls": FILTER}, {"fls": ["a"]}]))

    more = exclusion(patterns()) if chance.random() < 0.3 else {}
    return role(one_entry(), one_entry(), cluster=chance.choice(["", "BULK", "BULK"]), **more)


@pytest.mark.parametrize("release", [SG6, SG38, SG53, FLX1, FLX4])
def test_the_review_says_the_same_without_its_shortcuts(release, monkeypatch):
    chance, users = random.Random(4), ["ann", "bob", "cy", "hr-9"]

    def said(sides, mappings):
        people = {"internal_users": {name: {} for name in users}, "role_mappings": mappings, "has_built_ins": False}
        outcome = Outcome(*(evaluator(release, side, **people) for side in sides))
        return sorted(str({**one, "example": None, "via": None}) for one in outcome.changes), len(outcome.warnings)

    for _unused in range(6):
        roles = {name: random_role(chance) for name in "rstu"}
        sides = roles, roles | {"r": random_role(chance)}
        mappings = {name: {"users": chance.sample(users, 3)} for name in roles}
        with monkeypatch.context() as plain:
            plain.setattr(Rights, "near", lambda self, _resource: self)
            plain.setattr(IndexAccess, "outline", property(lambda self: self))
            plain.setattr(Names, "_stem_by_stem", lambda *_given: None)
            expected = said(sides, mappings)
        assert said(sides, mappings) == expected, sides


def test_people_whose_roles_differ_only_in_names_share_the_search_and_the_actions(monkeypatch):
    def work_for(count):
        roles = {f"r{number}": role(entry(f"team{number}-*", "WRITE")) for number in range(5)} | {"s": role()}
        teams = dict(zip(map(str, range(count)), itertools.cycle(itertools.combinations(sorted(roles)[:5], 2))))
        people = {
            "internal_users": {f"u{name}": {"search_guard_roles": [*pair, "s"]} for name, pair in teams.items()},
            "role_mappings": {},
        }
        searches, judged, examples, may = [], [], Search.examples, IndexAccess.may
        with monkeypatch.context() as counting:
            counting.setattr(Search, "examples", lambda *given: searches.append(given) or examples(*given))
            counting.setattr(IndexAccess, "may", lambda self, action: judged.append(action) or may(self, action))
            outcome = Outcome(*(evaluator(SG38, side, **people) for side in (roles, roles | {"s": role(entry("*"))})))
        assert len(outcome.changes) == count
        return len(searches), judged.count("manage")

    assert work_for(4) == work_for(10)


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
    rights = side.rights(side.holding(side.principals["user:ann"]), ANYTHING)
    access = IndexAccess(side, rights, resource)
    assert not access.reaching and access.restrictions["dls"].holds


def test_a_search_does_not_depend_on_those_before_it():
    patterns = [pattern_of(text) for text in ("a*", "ab*", "b*")]
    first = Search().examples([ANYTHING], patterns, [""])
    assert Search().examples([ANYTHING], patterns[1:], [""]) == ["x", "b", "ab"]
    assert Search().examples([ANYTHING], patterns, [""]) == first == ["x", "a", "b", "ab"]
    with pytest.raises(TooHard):
        Search(steps=5).examples([ANYTHING], patterns, [""])
