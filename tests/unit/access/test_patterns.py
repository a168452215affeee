"""Patterns against Python's own regular expressions, and against trying every short name."""

import fnmatch
import itertools
import random
import re

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._access.resources import INDEX_NAME
from ansible_collections.sgops.searchguard.plugins.module_utils._patterns.names import Names
from ansible_collections.sgops.searchguard.plugins.module_utils._patterns.patterns import ANYTHING, matches, pattern_of

SHORT_NAMES = ["".join(chars) for length in range(1, 5) for chars in itertools.product("ab1x", repeat=length)]


def random_glob(chance):
    return "".join(chance.choices("aab1**?", k=chance.randint(1, 4)))


def random_regex(chance, depth=2):
    atoms = ["a", "b", "1", ".", "[ab]", "[^a]", "[a-c1]", r"\d", r"\D", r"\w"]
    parts = []
    for _unused in range(chance.randint(1, 3)):
        roll = chance.random()
        if depth and roll < 0.15:
            parts.append(f"(?{chance.choice('=!')}{random_regex(chance, depth - 1)}{chance.choice(['', '$'])})")
            continue
        is_group = depth and roll < 0.4
        atom = f"({random_regex(chance, depth - 1)}|{random_regex(chance, 0)})" if is_group else chance.choice(atoms)
        parts.append(atom + chance.choice(["", "", "", "*", "+", "?", "{2}", "{1,2}", "{2,}", "*?"]))
    return "".join(parts)


def random_pattern(chance):
    return random_glob(chance) if chance.random() < 0.6 else f"/{random_regex(chance)}/"


def truly_matches(pattern, name):
    if pattern.startswith("/"):
        return bool(re.fullmatch(pattern[1:-1], name, re.ASCII))
    return fnmatch.fnmatchcase(name, pattern)


def test_matching_agrees_with_python():
    chance = random.Random(1)
    for pattern in (random_pattern(chance) for _unused in range(300)):
        assert [name for name in SHORT_NAMES if matches(pattern, name) is not truly_matches(pattern, name)] == [], (
            pattern
        )


def test_the_examples_are_true_and_stand_for_every_short_name():
    chance, undecided = random.Random(2), 0
    for _unused in range(150):
        within, *others = (random_pattern(chance) for _unused in range(4))
        existing = chance.sample(SHORT_NAMES[:20], 3)
        samples = Names(INDEX_NAME, existing).samples(pattern_of(within), map(pattern_of, others))

        def sorts(names, others=others, existing=existing):
            return {(name in existing, *(truly_matches(other, name) for other in others)) for name in names}

        undecided += not samples.is_complete
        assert all(truly_matches(within, name) for name in samples.names), (within, samples)
        if samples.is_complete:
            assert sorts(name for name in SHORT_NAMES if truly_matches(within, name)) <= sorts(samples.names), others
    assert undecided < 150 * 0.05


@pytest.mark.parametrize(
    ("pattern", "matching", "other"),
    [
        ("hr-*", "hr-", "HR-1"),
        ("a.b[c]", "a.b[c]", "axbc"),
        ("/^(?!hr-).*$/", "logs", "hr-1"),
        ("/((?!secret).)*/", "secre", "top-secret-1"),
        ("/(?i)Ann|bob/", "aNN", "anne"),
        (r"/logs-\d{4}\.[-a]/", "logs-2026.-", "logs-2026xa"),
        ("/ab?c/", "ac", "abbc"),
    ],
)
def test_the_servers_syntax(pattern, matching, other):
    assert (matches(pattern, matching), matches(pattern, other)) == (True, False)


@pytest.mark.parametrize("rest", [r"(a)\1", r"\p{L}+", "a*+", "[a-z&&[^b]]", "(?<=-)a", "(a", "a^b", "(a{999}){999}"])
def test_a_regex_outside_the_subset_is_unknown_only_where_it_could_match(rest):
    assert (matches(f"/logs-{rest}/", "logs-aa"), matches(f"/logs-{rest}/", "hr-1")) == (None, False)


def test_what_would_make_a_backtracking_matcher_hang_is_decided():
    assert matches("/(a+)+b/", "a" * 200) is False
    assert matches("*a" * 30 + "*b", "a" * 200) is False


@pytest.mark.parametrize("patterns", [["/.*a.{40}/"], [f"*{word}-{word}*" for word in "abcdefghijklmnopqrst"]])
def test_a_search_that_is_too_large_says_so(patterns):
    assert not Names(INDEX_NAME).samples(ANYTHING, map(pattern_of, patterns)).is_complete


def test_an_example_is_an_existing_index_if_one_fits_and_else_a_valid_name():
    names = Names(INDEX_NAME, ["hr-2026", "hr-x"])
    assert names.samples(pattern_of("hr-*"), []).names[0] == "hr-2026"
    assert names.samples(pattern_of("logs-*"), []).names == ["logs-x"]
    assert names.samples(pattern_of("*-2"), []).names == ["x-2"]
    assert names.samples(pattern_of("HR-*"), []).names == []
