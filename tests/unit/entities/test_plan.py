"""Seeded properties of the planner, and of the patches and diffs made from its plans."""

import copy
import difflib
import random

import jsonpatch
import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._entities.compare import all_as_text, same
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.diff import entity_diff
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.fields import Shape
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.kinds import (
    KINDS,
    MAPPING,
    RESTRICTIONS,
    ROLE,
    USER,
)
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.model import Desired, Stored
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.plan import plan_entity
from ansible_collections.sgops.searchguard.plugins.module_utils._stores.patches import edits, guards, pointer

WORDS = ("a", "b", "c*", "a/b", "~x", "ü")
USERS, ATTRIBUTES = MAPPING.by_name["users"], USER.by_name["attributes"]
DLS, FLS, MASKS = RESTRICTIONS
INDICES = ROLE.by_name["index_permissions"]


def random_value(rng, field, words):
    if field.shape is Shape.LIST:
        return rng.choices(words, k=rng.randint(0, 3))
    if field.shape is Shape.ENTRIES:
        entries = [filled(random_values(rng, field.entries, words)) for _unused in range(rng.randint(0, 3))]
        return [entry for entry in entries if entry]
    if field.shape is Shape.MAPPING:
        return {word: rng.choice([1, "1", True, ["x"]]) for word in rng.sample(words, rng.randint(0, 2))}
    if field.shape is Shape.FLAG:
        return rng.random() < 0.5
    return rng.choice(field.choices or ["", '{"a": 1}', "text"])


def random_values(rng, fields, words=WORDS):
    return {field.name: random_value(rng, field, words) for field in fields if rng.random() < 0.6}


def filled(values):
    return {name: value for name, value in values.items() if value}


def cases(count=1500):
    for seed in range(count):
        rng = random.Random(seed)
        kind, words = rng.choice(list(KINDS.values())), [*WORDS, "-b"]
        stored = Stored({**filled(random_values(rng, kind.fields, words)), "from_the_future": [seed]})
        members = rng.choice(["exact", "exact", "add", "remove"])
        whole = members == "exact" and rng.random() < 0.5
        desired = Desired(kind, "n", random_values(rng, kind.fields, words), rng.random() < 0.1, whole, members)
        yield seed, desired, rng.choice([stored, stored, None])


def test_applying_a_plan_leaves_nothing_to_plan():
    planned = 0
    for seed, desired, stored in cases():
        untouched = copy.deepcopy(stored)
        change = plan_entity(desired, stored)
        assert stored == untouched, seed
        if change:
            planned += 1
            assert plan_entity(desired, None if change.after is None else Stored(change.after)) is None, seed
    assert planned > 1000


def test_fields_that_were_not_named_survive():
    for seed, desired, stored in cases():
        change = plan_entity(desired, stored)
        if change and stored and change.after is not None:
            spared = ["from_the_future"] if desired.whole else stored.values.keys() - desired.values.keys()
            assert all(change.after[name] == stored.values[name] for name in spared), seed


def test_named_lists_end_with_the_members_that_were_asked_for():
    for seed, desired, stored in cases():
        change = plan_entity(desired, stored)
        if stored and not desired.absent:
            after = change.after or {} if change else stored.values
            for field in (field for field in desired.kind.fields if field.has_members and field.name in desired.values):
                old, named = set(stored.values.get(field.name, ())), set(desired.values[field.name])
                expected = {"exact": named, "add": old | named, "remove": old - named}[desired.members]
                assert set(after.get(field.name, ())) == expected, seed


def test_a_plans_patch_gives_the_planned_state_and_refuses_another():
    for seed, desired, stored in cases():
        change = plan_entity(desired, stored)
        if change and stored and change.after is not None:
            prefix, tests = pointer("a/b~c"), guards(change.before, change.after, pointer("a/b~c"))
            patch = tests + edits(change.before, change.after, prefix)
            assert jsonpatch.apply_patch({"a/b~c": change.before}, patch) == {"a/b~c": change.after}, seed
            if tests:
                with pytest.raises(jsonpatch.JsonPatchTestFailed):
                    jsonpatch.apply_patch({"a/b~c": dict.fromkeys(change.before, "theirs")}, patch)


def shuffled(rng, value):
    if isinstance(value, dict):
        return {name: shuffled(rng, member) for name, member in value.items()}
    if isinstance(value, list):
        members = [shuffled(rng, member) for member in value + value[:1]]
        return rng.sample(members, len(members))
    return value


def test_reordering_and_repeating_change_nothing():
    for seed in range(1000):
        rng = random.Random(seed)
        kind = rng.choice(list(KINDS.values()))
        values = random_values(rng, kind.fields)
        assert plan_entity(Desired(kind, "n", shuffled(rng, values), whole=True), Stored(filled(values))) is None, seed


def test_reordering_a_list_with_an_exclusion_is_a_change_in_the_users_order():
    for seed in range(200):
        rng = random.Random(seed)
        old = [*rng.sample(WORDS, 3), "-b"]
        new = rng.sample(old, len(old))
        stored = Stored({"index_permissions": [{"index_patterns": old}]})
        change = plan_entity(Desired(ROLE, "n", {"index_permissions": [{"index_patterns": new}]}), stored)
        assert (change and change.after) == (None if new == old else {"index_permissions": [{"index_patterns": new}]})


@pytest.mark.parametrize(
    ("field", "wanted", "stored", "expected"),
    [
        (DLS, '{"a": 1, "b": [1, 2]}', '{"b":[1,2],"a":1}', True),
        (DLS, '{"b": [1, 2]}', '{"b": [2, 1]}', False),
        (DLS, '{"a": 1}', '{"a": true}', False),
        (DLS, '{"a": 1}', '{"a": "1"}', False),
        (DLS, '{"a": 1}', '{"a": 2, "a": 1}', False),
        (DLS, '{"a": ${user_name}}', '{"a":${user_name}}', False),
        (FLS, ["~ssn", "*"], ["*", "~ssn"], False),
        (FLS, ["user", "!user.ssn"], ["!user.ssn", "user"], False),
        (FLS, ["name", "~ssn"], ["~ssn", "name"], True),
        (FLS, ["a*", "*b"], ["*b", "a*"], True),
        (MASKS, ["*::/x/::y", "ssn"], ["ssn", "*::/x/::y"], False),
        (MASKS, ["ip::SHA-256", "ssn"], ["ssn", "ip::SHA-256"], True),
        (ATTRIBUTES, all_as_text({"a.b": 1, "t": True}), {"a": {"b": "1"}, "t": "true", "none": None}, True),
        (ATTRIBUTES, {"a": 1}, {"a": "1"}, False),
        (ATTRIBUTES, {"a": [1]}, {"a": [True]}, False),
        (ATTRIBUTES, {"t": True}, {"t": 1}, False),
        (ATTRIBUTES, {"a": "${env.X}"}, {"a": "any"}, True),
        (ATTRIBUTES, {"a": "${env.X}"}, {"b": "any"}, False),
        (USERS, ["${env.X}", "b"], ["b", "a"], True),
        (USERS, ["${env.X}", "b"], ["b", "b"], True),
        (USERS, ["${env.X}", "b"], ["b"], False),
        (USERS, ["${env.X}"], ["a", "intruder"], False),
        (USERS, ["logs-${env.X:-a}"], ["*"], False),
        (USERS, ["${env.X}", "a${env.Y}"], ["ab", "c"], True),
        (USERS, ["${user_name}"], ["ann"], False),
        (INDICES, [{"index_patterns": ["${env.X}"], "fls": ["a"]}], [{"index_patterns": ["b"]}], False),
    ],
)
def test_what_counts_as_the_same(field, wanted, stored, expected):
    assert same(field, wanted, stored, resolved=True) is expected


def test_a_placeholder_is_plain_text_where_the_server_shows_it_unresolved():
    assert not same(USERS, ["${env.X}"], ["a"], resolved=False)


def test_unknown_keys_inside_an_entry_survive():
    stored = Stored({"index_permissions": [{"index_patterns": ["a"], "novel": 1}]})
    desired = Desired(ROLE, "n", {"index_permissions": [{"index_patterns": ["a"], "fls": ["x"]}]})
    assert plan_entity(desired, stored).after["index_permissions"] == [
        {"index_patterns": ["a"], "fls": ["x"], "novel": 1}
    ]


def test_the_diff_marks_one_added_action_alone():
    entries = [{"index_patterns": [f"i{number}"], "allowed_actions": ["x", "y"]} for number in range(5)]
    wanted = [{**entry, "allowed_actions": ["y", "x"]} for entry in reversed(entries)]
    wanted[1]["allowed_actions"].insert(0, "new")
    stored = Stored({"description": "as before", "index_permissions": entries})
    diff = entity_diff(plan_entity(Desired(ROLE, "n", {"index_permissions": wanted}), stored))
    lines = difflib.ndiff(diff["before"].splitlines(), diff["after"].splitlines())
    assert [line for line in lines if line[0] != " "] == ["+     - new"]
    assert "as before" not in diff["before"]
