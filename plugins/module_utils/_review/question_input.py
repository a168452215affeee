# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""From options to a question. What could only ever be answered with "nobody" is refused."""

from __future__ import annotations

from typing import Any, Iterator

from .._access.actions import (
    CLUSTER_ACTION,
    INDEX_ACTION,
    KNOWN_INDEX_ACTION,
    TENANT_ACTION,
    TENANT_VERBS,
    VERBS,
    cluster_level_actions,
)
from .._access.evaluator import Evaluator
from .._access.resources import INDEX, TENANT
from .._entities.actions import CLUSTER_LEVEL
from .._patterns.patterns import pattern_of
from .questions import Question


def question_of(action: str, index: str | None, tenant: str | None) -> Question:
    if index is not None:
        return Question(action, INDEX, pattern_of(index))
    return Question(action) if tenant is None else Question(action, TENANT, pattern_of(tenant))


def input_problems(action: Any, index: Any, tenant: Any) -> Iterator[str]:
    """Those that need no server."""
    if index is not None and tenant is not None:
        yield "give index or tenant, and not both."
        return
    for key, text in ((INDEX, index), (TENANT, tenant)):
        if text is not None:
            yield from _pattern_problems(key, text)
    if not isinstance(action, str) or not action.strip():
        yield f"action is missing. Give {', '.join(VERBS)} or the name of an action."
    elif tenant is not None:
        if action not in TENANT_VERBS and not TENANT_ACTION.matches(action):
            yield f"'{action}' is no action on a tenant. Give read, write or cluster:admin:searchguard:tenant:…."
    elif index is not None:
        if action not in VERBS and not (INDEX_ACTION.matches(action) and KNOWN_INDEX_ACTION.matches(action)):
            yield (
                f"'{action}' is no known action on an index. Give {', '.join(VERBS)}, or the whole name of one "
                "action, such as indices:admin/create."
            )
    elif not (CLUSTER_ACTION.matches(action) or action in CLUSTER_LEVEL):
        yield (
            f"'{action}' is no cluster action. Give index or tenant, or the whole name of one action, "
            "such as cluster:monitor/health."
        )


def server_problems(question: Question, evaluator: Evaluator) -> Iterator[str]:
    action, place, pattern = question
    is_cluster_level = action in cluster_level_actions(evaluator.configuration.release)
    if place != INDEX:
        if action in CLUSTER_LEVEL and not is_cluster_level:
            yield f"this release checks {action} on indices. Give index."
        return
    if is_cluster_level:
        yield f"the server checks {action} against cluster_permissions. Leave index out."
    if evaluator.resources(pattern, []) == ([], True):
        yield (
            f"no index can have a name like '{pattern.text}'. Give one name or pattern, in lower case, "
            "without commas or spaces and without - or _ at its start."
        )


def _pattern_problems(key: str, text: Any) -> Iterator[str]:
    if not isinstance(text, str) or not text.strip():
        yield f"{key} must be one name or pattern, as text, and not blank."
    elif "${" in text or "{{" in text:
        yield f"{key} '{text}' has a variable, which nothing fills in here. Write * in its place."
    elif pattern_of(text).doubt:
        yield f"{key} cannot be used, since {pattern_of(text).doubt}. Write a simpler pattern."
