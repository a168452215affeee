# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Slips in one member of a list, which YAML, a template or another tool's syntax invites. Each says what is wrong."""

from __future__ import annotations

import re

from .._base.java_regex import java_regex_fault
from .._base.patterns import is_regex

PRINTED_NULL = "None"
INVISIBLE = re.compile("[\x00-\x1f\xad\u200b\u200e\u200f\u2060\ufeff]")
# As Ansible, FLS and a word processor write it.
_FOREIGN_NEGATION = re.compile(r"^(?:[!~\u2010-\u2015\u2212]|-\s|not\s)|[:&][!~]", re.IGNORECASE)
_FOREIGN_PATTERN = re.compile(r"^\.\*-|\[[!^]?\w-\w\]|\[[!^]\w+\]|\{\w+,[\w,]+\}|[-_]\.[*+]|\\[dw][+*{]|\\\.|\(\w+\|")
_PLAIN_REGEX = re.compile(r"/\^?[\w@ -]+\$?/")
_LDAP_PIECE = re.compile(r"(ou|dc|o|c)=[^,*]+", re.IGNORECASE)


def text_slip(member: str) -> str | None:
    if not member.strip():
        return "is blank, and matches nothing. Check the variable that it comes from"
    if member == PRINTED_NULL:
        return "is what a filter such as trim makes of null. Check the variable that it comes from"
    if member != member.strip():
        return "has white space around it, which counts. Remove that"
    if "\n" in member:
        return "is one member of several lines. Write a list"
    if INVISIBLE.search(member):
        return "has an invisible character, such as a file's byte-order mark, which counts. Remove that"
    if re.search(r"^#|\s#\s", member):
        return "has a comment in it, which counts as a part of the name. Remove that"
    if is_unrendered(member):
        return "is a template that nobody has rendered. Files are not templates: use the lists of sg_apply"
    if is_printed_data(member):
        return "is a list or a mapping that has become text. Pass the names themselves"
    if _LDAP_PIECE.fullmatch(member):
        return "is a piece of an LDAP name, which YAML has split at its commas. Quote the whole name"
    return None


def is_unrendered(text: str) -> bool:
    return "{{" in text or "{%" in text


def is_printed_data(text: str) -> bool:
    return bool(re.fullmatch(r"""\[([\[{]?u?['"].*)?\]|\{u?['"].*\}""", text))


def pattern_slip(member: str) -> str | None:
    pattern = member[1:] if member.startswith("-") else member
    if not is_regex(pattern):
        return _foreign_syntax(member, pattern)
    fault = "${" not in pattern and java_regex_fault(pattern[1:-1])
    if fault:
        return f"is not a valid regular expression ({fault}). Correct it"
    if _PLAIN_REGEX.fullmatch(pattern):
        return "must match a whole name, so it matches just one. Add .* for the rest"
    return None


def _foreign_syntax(member: str, pattern: str) -> str | None:
    if _FOREIGN_NEGATION.search(member):
        return "is taken for a name, and excludes nothing. List what is meant. Where FLX has a negation, it is like -x"
    if pattern.startswith("^"):
        return "is taken as plain text. Put a regular expression between slashes"
    # Some actions have brackets in their names.
    has_class = ":" not in pattern and re.search(r"\[\w+\]", pattern)
    if "${" not in pattern and (has_class or _FOREIGN_PATTERN.search(pattern)):
        return "is no regular expression, and only * and ? are wildcards. Put a regular expression between slashes"
    return None


def comma_slip(member: str) -> str | None:
    # A person's name has a space after its comma, and an LDAP name has equals signs.
    if re.search(r",\S", member) and not re.search(r"[=/{]", member):
        return "is one member, commas and all. Write a list"
    return None
