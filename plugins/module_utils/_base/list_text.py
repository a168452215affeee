# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Text where a list is expected, as -e, INI files and lookups deliver it. Ansible would split it at every comma."""

from __future__ import annotations

import re
from typing import Any, Mapping

# A regular expression, or else anything up to a comma that is not escaped or in brackets.
_MEMBER = re.compile(r"\s*-?/(?:\\.|[^/\\])*/\s*(?=,|$)|(?:\\.|\{[^}]*\}|\[[^\]]*\]|<[^>]*>|[^,])*", re.DOTALL)
_LDAP_PART = re.compile(
    r"\s*(cn|uid|ou|o|dc|c|l|st|street|e|emailaddress|serialnumber|sn|gn|givenname|title)\s*=", re.IGNORECASE
)
_LEAVES = ("cn", "uid")
_ROOTS = ("dc", "o", "c")


def with_lists(arguments: Mapping[str, Any], spec: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments, with text split into members for each option that takes a list of texts."""
    result = dict(arguments)
    for name, value in arguments.items():
        option = spec.get(name) or {}
        if option.get("elements") == "str" and isinstance(value, str) and value:
            result[name] = members_of(value)
        elif "options" in option and isinstance(value, dict):
            result[name] = with_lists(value, option["options"])
        elif "options" in option and isinstance(value, list):
            result[name] = [with_lists(one, option["options"]) if isinstance(one, dict) else one for one in value]
    return result


def members_of(text: str) -> list[str]:
    """`a, b` is two members, and `cn=a,dc=b` is one. Each line holds members of its own."""
    # A spreadsheet starts its files with a byte-order mark.
    text = text.lstrip("\ufeff")
    lines = [line for line in text.split("\n") if line.strip()]
    if len(lines) < 2:
        return _members_of_line(text)
    return [member for line in lines for member in _members_of_line(line.rstrip().rstrip(","))]


def _members_of_line(text: str) -> list[str]:
    groups: list[list[str]] = []
    for part in _parts(text):
        if groups and _continues(groups[-1], part):
            groups[-1].append(part)
        else:
            groups.append([part])
    return [",".join(group).strip() for group in groups]


def _parts(text: str) -> list[str]:
    parts, position = [], 0
    while position <= len(text):
        found = _MEMBER.match(text, position)
        parts.append(found[0] if found else "")
        position += len(parts[-1]) + 1
    return parts


def _continues(name: list[str], part: str) -> bool:
    first, last, following = (_attribute(one) for one in (name[0], name[-1], part))
    starts_another = first in _LEAVES and last in _ROOTS and following in _LEAVES
    return bool(last and following) and not starts_another


def _attribute(part: str) -> str | None:
    found = _LDAP_PART.match(part)
    return found[1].lower() if found else None
