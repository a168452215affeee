import random

from ansible_collections.sgops.searchguard.plugins.module_utils._base.java_regex import java_regex_fault
from tests.support.java import java_compiles

USUAL = [
    *(r"ext-.*", r"(?i)admin[0-9]{1,3}", r"(?!hr)[a-z0-9_-]+", r"\p{Lu}\w++", r"(?<team>a|b)-\k<team>", r"\Qa.b(\E.*"),
    *(r"[a-z&&[^x]]+", r".*(?<!-test)", r"[\w.-]+@example\.org", r"\p{IsLatin}+", r"a}", r"[]a]", r"(a)\1", r"\h"),
]
BROKEN = [
    *(r"ext-(", r"a)", r"[a", r"*a", r"a**", r"a{,3}", r"a{", r"{a}", r"a{3,1}", r"[z-a]", r"(?P<n>a)", r"\p{Nope}"),
    *(r"(?#note)a", r"\y", r"(?<a_b>x)", r"(?<n>a)(?<n>b)", r"\k<n>", r"[\b]", r"\x4", r"(?<=(a|bc)*)x", "a\\"),
]
SEQUENCES = r"""
    { } {2} {1,} {1,3} {3,1} (? (?: (?= (?<= (?<! (?<n> (?i) (?i: (?x) (?- [^ && \k<n> \1 \0 \07 \Q \E
    \ \\ \d \v \b \R \X \x41 \x{41} \u0041 \u \p \pL \p{L} \P{IsGreek} \p{x} \c \cA \N \n \- \] \y \b{g}
"""
PIECES = [*"ab-z09,.^$|()()[][]*+?&é ", *SEQUENCES.split()]


def test_usual_expressions_pass_and_broken_ones_do_not(tmp_path):
    expected = [True] * len(USUAL) + [False] * len(BROKEN)
    assert java_compiles([*USUAL, *BROKEN], tmp_path) == expected
    assert [java_regex_fault(text) is None for text in (*USUAL, *BROKEN)] == expected


def test_java_compiles_whatever_passes(tmp_path):
    chance = random.Random(1)
    texts = ["".join(chance.choices(PIECES, k=chance.randint(1, 7))) for _unused in range(60_000)]
    compiled = {text for text, verdict in zip(texts, java_compiles(texts, tmp_path), strict=True) if verdict}
    passed = {text for text in texts if java_regex_fault(text) is None}
    assert sorted(passed - compiled) == []
    assert len(passed) > 0.6 * len(compiled) > 1000
