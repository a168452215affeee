# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The options for judging access. Ansible compiles a collection at each start, so the rest is imported on demand."""

from __future__ import annotations

from typing import Mapping

from .._access.configuration import MAPPING_MODES
from .._ansible.task import Result, Task
from .._entities.fields import Values
from .outlook import Outlook

ASSUME_OPTION = {
    "access_assume": {
        "type": "dict",
        "options": {
            "roles_mapping_resolution": {"type": "str", "choices": list(MAPPING_MODES)},
            "dfm_empty_overrides_all": {"type": "bool"},
            "admin_only_indices": {"type": "list", "elements": "str"},
            "multi_rolespan_enabled": {"type": "bool"},
            "dls_implementation": {"type": "str", "choices": ["legacy", "flx"]},
            "external_logins": {"type": "bool"},
            "api_roles": {"type": "list", "elements": "str"},
        },
    }
}
REVIEW_OPTIONS = {"review_access": {"type": "bool", "default": False}, **ASSUME_OPTION}
# Without suboptions, since Ansible would make a blank key and a missing one the same.
RULES_OPTIONS = {"access_rules": {"type": "list", "elements": "dict"}, **ASSUME_OPTION}


def assumed_in(params: Values) -> Values:
    return {key: value for key, value in (params.get("access_assume") or {}).items() if value is not None}


def judge_if_asked(task: Task, outlook: Outlook, new_settings: Mapping[str, Values]) -> Result:
    if not (task.params.get("review_access") or task.params.get("access_rules")):
        return {}
    from .access import judge_plan

    return judge_plan(task, outlook, new_settings)


def review_diffs(judged: Result) -> list[dict[str, str]]:
    if "access_review" not in judged:
        return []
    from .._review.wording import NO_CHANGE

    return [{"prepared": "\n".join([*(judged["access_review"] or [NO_CHANGE]), ""])}]
