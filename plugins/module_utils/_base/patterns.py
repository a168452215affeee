# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Search Guard's patterns: * and ? as wildcards, or a regular expression between slashes."""

from __future__ import annotations

import re
import warnings
from itertools import combinations
from typing import Sequence


def is_pattern(text: str) -> bool:
    return "*" in text or "?" in text or "${" in text or is_regex(text)


def matches(pattern: str, text: str) -> bool | None:
    """None for a Java expression that Python cannot read."""
    if not is_regex(pattern):
        expression = re.escape(pattern).replace(r"\*", ".*").replace(r"\?", ".")
        return bool(re.fullmatch(expression, text, re.DOTALL))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return bool(re.fullmatch(pattern[1:-1], text))
    except (re.error, FutureWarning):
        return None


def field_rules_overlap(rules: Sequence[str]) -> bool:
    """Whether two FLS or masking rules treat one field differently. FLX then goes by their order."""
    parsed = [(rule.startswith(("~", "!")), *rule.lstrip("~!").partition("::")[::2]) for rule in rules]
    return any(
        (hides, mask) != (other_hides, other_mask) and _fields_may_overlap(field, other_field)
        for (hides, field, mask), (other_hides, other_field, other_mask) in combinations(parsed, 2)
    )


def may_overlap(one: str, other: str) -> bool:
    """False is certain."""
    if not (is_pattern(one) or is_pattern(other)):
        return one == other
    starts = [re.split(r"[*?/$<]", pattern)[0] for pattern in (one, other)]
    return starts[0].startswith(starts[1]) or starts[1].startswith(starts[0])


def _fields_may_overlap(one: str, other: str) -> bool:
    # A rule for an object covers its members, and what follows a wildcard could be anything.
    starts = [re.split(r"[*?/]", f"{pattern}.")[0] for pattern in (one, other)]
    return starts[0].startswith(starts[1]) or starts[1].startswith(starts[0])


def is_regex(text: str) -> bool:
    return len(text) > 1 and text.startswith("/") and text.endswith("/")
