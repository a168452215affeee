# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What can be told of a DLS query without running it."""

from __future__ import annotations

import difflib
import json
import re
from typing import Any, Iterator

from .._base.placeholders import has_env, has_variable
from .slips import is_printed_data

_FAILS = "so every search of its users fails"
_BLANK_EXCLUSION = "has a blank value under must_not, which may hide nothing. Check the variable that it comes from"
_VARIABLE = re.compile(r"\$\{([^{}]*)\}")
_CLAUSES = ("must", "filter", "should", "must_not")
_BOOL_KEYS = (*_CLAUSES, "mustNot", "minimum_should_match", "boost", "_name", "adjust_pure_negative", "disable_coord")
_TYPE_NAMES = """
    bool boosting combined_fields common constant_score dis_max distance_feature exists field_masking_span
    function_score fuzzy geo_bounding_box geo_distance geo_grid geo_polygon geo_shape has_child has_parent ids intervals
    knn match match_all match_bool_prefix match_none match_phrase match_phrase_prefix more_like_this multi_match nested
    parent_id percolate pinned prefix query_string range rank_feature regexp rule script script_score semantic shape
    simple_query_string span_containing span_field_masking span_first span_multi span_near span_not span_or span_term
    span_within sparse_vector term terms terms_set text_expansion type weighted_tokens wildcard wrapper
"""
_TYPES = _TYPE_NAMES.split()
# The queries that match what any query inside them matches, each with the key of those.
_WRAPPERS = {"constant_score": "filter", "dis_max": "queries", "function_score": "query"}
# An LDAP name has commas too.
_INEXACT = re.compile(r"[*]|^[^=]*,\S|^\s+\S|\S\s+$")
_WITHOUT_BRACES = re.compile(r"\$user[._][\w.]+")
_BOUNDS = ("gt", "gte", "lt", "lte", "from", "to")
_OPEN_PATTERNS = {"prefix": "", "wildcard": r"\*+", "regexp": r"(\.[*+])+"}


def parsed_query(text: str) -> object:
    """None for text that is not JSON."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def query_problem(text: str) -> str | None:
    """A template is judged as it is for a typical user."""
    filled = _VARIABLE.sub(lambda found: _sample(found[1]), text)
    if has_env(text) or has_variable(text) or "${" in filled:
        return None
    query = parsed_query(filled)
    if query is None and filled != text:
        advice = 'Write "${user.name}" with quotes, and [${user.roles}] or ${…|toJson} without, so give dls as text'
        return f"is not JSON once its variables are filled in, {_FAILS}. {advice}"
    if not isinstance(query, dict) or not query:
        return f"is not a query in JSON, {_FAILS}. Correct it, or give it as a mapping"
    if "query" in query:
        return f"is wrapped in 'query', {_FAILS}. Give what is inside"
    if _matches_everything(query):
        return "matches every document, so it hides nothing. Unless that is meant, check its variables"
    return next(_faults(query, has_samples=filled != text), None) or _slip_in_values(query)


def is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _slip_in_values(part: Any, is_excluded: bool = False) -> str | None:
    """Under must_not, a value that matches nothing hides nothing."""
    if isinstance(part, dict):
        if is_excluded and any(_INEXACT.search(text) for key in ("term", "terms") for text in _texts_in(part.get(key))):
            return "has a wildcard, a comma or white space in a term under must_not. It must match whole to hide any"
        # An empty clause is no blank value.
        members = [(key, member) for key, member in part.items() if member or key not in _CLAUSES]
        found = (_slip_in_values(member, is_excluded != (key == "must_not")) for key, member in members)
        return next(filter(None, found), None)
    if isinstance(part, list):
        if any(isinstance(one, str) for one in part) and any(isinstance(one, bool) for one in part):
            return "has true or false in a list of text. YAML makes that of words such as no and on: quote them"
        if not part and is_excluded:
            return _BLANK_EXCLUSION
        return next(filter(None, (_slip_in_values(member, is_excluded) for member in part)), None)
    if isinstance(part, str) and (is_printed_data(part) or _WITHOUT_BRACES.fullmatch(part)):
        return "has a list or a variable that has become plain text, which matches no document. Check that value"
    return _BLANK_EXCLUSION if is_excluded and is_blank(part) else None


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, (dict, list)):
        for member in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(member)
    elif isinstance(value, str):
        yield value


def _sample(variable: str) -> str:
    if variable.replace(" ", "").endswith("|toJson"):
        return '["x"]'
    if variable.strip() in ("user.roles", "user_roles"):
        return '"a","b"'
    # An attribute may be a number, so its sample is valid with quotes and without.
    return "x" if variable.strip() in ("user.name", "user_name") else "1"


def _faults(query: Any, has_samples: bool) -> Iterator[str]:
    if not isinstance(query, dict):
        return
    if len(query) > 1:
        yield f"has several queries side by side, {_FAILS}. Join them with 'bool'"
    for name, body in query.items():
        if name not in _TYPES:
            yield f"has '{name}', which is no query type of Elasticsearch's, {_FAILS}. {_correction(name, _TYPES)}"
        elif name == "bool" and isinstance(body, dict):
            for key in (key for key in body if key not in _BOOL_KEYS):
                yield f"has '{key}' in 'bool', {_FAILS}. {_correction(key, _CLAUSES)}"
            if body.get("should") and (body.get("must") or body.get("filter")) and "minimum_should_match" not in body:
                yield "has 'should' beside 'must' or 'filter', where it hides nothing. Add minimum_should_match: 1"
            for part in (part for clause in _CLAUSES for part in _as_list(body.get(clause))):
                yield from _faults(part, has_samples)
        elif name == "range" and isinstance(body, dict):
            limits = [one for one in body.values() if isinstance(one, dict)]
            if any(one.get(bound, "") is None for one in limits for bound in _BOUNDS[:4]):
                yield "has a range with a null bound, which leaves that side open. Check its variable, or leave it out"
        elif name == "match" and has_samples and isinstance(body, dict):
            if not any(field.endswith(".keyword") for field in body):
                yield "has 'match', which on a text field passes on any one word, such as a mail domain. Use 'term'"
        elif name in ("term", "terms") and isinstance(body, dict) and not has_samples:
            values = [value for key, value in body.items() if key not in ("boost", "_name")]
            if any(not isinstance(value, dict) and isinstance(value, list) == (name == "term") for value in values):
                yield f"mixes up 'term' and 'terms', {_FAILS}. 'term' takes one value, and 'terms' a list"


def _matches_everything(query: Any) -> bool:
    """As a rule because a variable in it was empty. A document that lacks the field does not count."""
    if not isinstance(query, dict) or len(query) != 1:
        return False
    ((name, body),) = query.items()
    if name == "match_all":
        return True
    if not isinstance(body, dict):
        return False
    if name == "bool":
        return _bool_matches_everything(body)
    if name in _WRAPPERS:
        return any(map(_matches_everything, _as_list(body.get(_WRAPPERS[name]))))
    if name == "range":
        limits = (limits for limits in body.values() if isinstance(limits, dict))
        return any(all(one.get(bound) is None for bound in _BOUNDS) for one in limits)
    if name in ("query_string", "simple_query_string"):
        return bool(re.fullmatch(r"\s*(\S+:)?\*\s*", str(body.get("query"))))
    if name in _OPEN_PATTERNS:
        patterns = (value.get("value") if isinstance(value, dict) else value for value in body.values())
        return any(isinstance(pattern, str) and re.fullmatch(_OPEN_PATTERNS[name], pattern) for pattern in patterns)
    return False


def _bool_matches_everything(body: dict[str, Any]) -> bool:
    if not body.keys() <= set(_BOOL_KEYS) - {"mustNot"}:
        return False
    must, filters, should, must_not = (_as_list(body.get(clause)) for clause in _CLAUSES)
    if not (must or filters or should or must_not):
        # Whatever minimum_should_match says.
        return True
    needed = str(body.get("minimum_should_match", 0 if must or filters or not should else 1))
    is_chosen = needed.isdigit() and sum(map(_matches_everything, should)) >= int(needed)
    return is_chosen and all(map(_matches_nothing, must_not)) and all(map(_matches_everything, [*must, *filters]))


def _matches_nothing(query: Any) -> bool:
    body = query.get("terms") or query.get("ids") if isinstance(query, dict) else None
    return query == {"match_none": {}} or (isinstance(body, dict) and [] in body.values())


def _correction(name: str, known: Any) -> str:
    close = difflib.get_close_matches(name, known, n=1)
    return f"Write '{close[0]}'" if close else "Correct it"


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]
