# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The lists of users and addresses that decide whom a login method serves. Text in them is never split."""

from __future__ import annotations

import re
from typing import Any, Iterator

from .._base.placeholders import has_variable
from .._entities.fields import Values
from .._entities.slips import pattern_slip, text_slip
from .validation import Fault

_LISTS = ("ips", "originating_ips", "users", "client_certs")


def list_slip(value: Any) -> str | None:
    for member in value if isinstance(value, list) else [value]:
        text = "" if member is None else str(member)
        if not text.strip():
            return "is blank, or has a blank member. Check the variable that it comes from"
        slip = text_slip(text) or pattern_slip(text) or _bare_alternatives(text)
        # An LDAP name and a regular expression may have commas.
        if not slip and "," in text and not re.search(r"[=/]", text):
            slip = "is one name, commas and all. Write a list"
        if slip:
            return f"has a member that {slip}"
    return None


def _bare_alternatives(text: str) -> str | None:
    if re.fullmatch(r"\w+(\|\w+)+", text):
        return "is one name, bars and all. Unless that is meant, write a list"
    return None


def criteria_faults(prefix: str, settings: Values) -> Iterator[Fault]:
    """Of FLX's accept, skip and deny, in nested settings. A null counts, since it leaves the method open to all."""
    for section in ("accept", "skip", "deny"):
        criteria = settings.get(section)
        for name, value in criteria.items() if isinstance(criteria, dict) else ():
            text = _why_doubtful(section, value) if name in _LISTS else None
            if text:
                yield Fault(f"{prefix}.{section}.{name} {text}.")


def _why_doubtful(section: str, value: Any) -> str | None:
    if value == [] and section == "accept":
        return "is empty, which shuts out everybody. To accept all, leave it out"
    if value in (None, ""):
        return "is blank, so it keeps nobody out. Check the variable that it comes from"
    if has_variable(str(value)):
        return "has a variable, which the server may take for plain text. Write the list itself"
    first = str(value[0] if isinstance(value, list) and value else value)
    if first.startswith("-"):
        return "starts with an exclusion, which takes back only what stands before it. Put '*' first"
    return list_slip(value)
