# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The words for true and false, as Ansible, YAML files and the servers spell them."""

from __future__ import annotations

TRUTH_WORDS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def truth_of(value: object) -> bool | None:
    """None for anything that is neither a truth value nor a word for one."""
    return value if isinstance(value, bool) else TRUTH_WORDS.get(str(value).lower())


def is_on(value: object, default: bool = False) -> bool:
    """A flag as a server reads it: the only word for true is "true"."""
    return default if value is None else str(value).lower() == "true"
