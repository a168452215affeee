# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The options that several modules have, and that `Guards` reads."""

from __future__ import annotations

from typing import Any

from .._access.configuration import MAPPING_MODES
from .._base.errors import SearchGuardError

LOCKOUT_OPTION = {"allow_lockout": {"type": "bool", "default": False}}
RESERVED_OPTION = {"allow_reserved": {"type": "bool", "default": False}}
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
# For the modules that write.
WRITE_RULES_OPTIONS = {
    **RULES_OPTIONS,
    "access_rules_fail_on": {"type": "str", "choices": ["any", "new"], "default": "any"},
}


def refuse_null_rules(arguments: dict[str, Any]) -> list[str]:
    if arguments.get("access_rules", []) is None:
        raise SearchGuardError("access_rules is null, so nothing would be checked. Give the rules, or [] for none.")
    return []
