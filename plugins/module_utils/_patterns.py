# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Search Guard's patterns: * and ? as wildcards, or a regular expression between slashes."""

from __future__ import annotations

import re
import warnings


def is_pattern(text: str) -> bool:
    return "*" in text or "?" in text or "${" in text or _is_regex(text)


def matches(pattern: str, text: str) -> bool | None:
    """None for a Java expression that Python cannot read."""
    if not _is_regex(pattern):
        expression = re.escape(pattern).replace(r"\*", ".*").replace(r"\?", ".")
        return bool(re.fullmatch(expression, text, re.DOTALL))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return bool(re.fullmatch(pattern[1:-1], text))
    except (re.error, FutureWarning):
        return None


def _is_regex(text: str) -> bool:
    return len(text) > 1 and text.startswith("/") and text.endswith("/")
