# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Patterns that depend on who asks, or when."""

from __future__ import annotations

import re

from .._patterns.patterns import Pattern, pattern_of, with_gaps
from .configuration import Configuration
from .principals import Principal

VARIABLE = re.compile(r"\$\{(?!env(?:bc|base64)?\.)([^}]*)\}")
NAME_VARIABLES = ("user_name", "user.name")
_ROLE_VARIABLES = ("user_roles", "user.roles")
_INTERNAL_ATTRIBUTE = re.compile(r"attr[._]internal[._].*", re.DOTALL)
_DATE = re.compile(r"\{.*\}")


class _Unset(Exception):
    """The variable stays in the pattern as it is written, and no real name looks like that."""


def index_pattern(text: str) -> Pattern:
    if text.startswith("<") and text.endswith(">"):
        return with_gaps(text, _DATE.sub("*", text[1:-1]), f"the pattern {text} depends on the date")
    return pattern_of(text)


def filled(text: str, principal: Principal, configuration: Configuration) -> Pattern | None:
    """None where it can match nothing for this principal. As on the server, a * in a value is a wildcard."""
    try:
        values = {name: _value(name, principal, configuration) for name in VARIABLE.findall(text)}
    except _Unset:
        return None
    outline = VARIABLE.sub(lambda found: "*" if values[found[1]] is None else str(values[found[1]]), text)
    unknown = [name for name, value in values.items() if value is None]
    if not unknown:
        return index_pattern(outline)
    if not principal.is_internal and configuration.switches.external_logins is False:
        return None
    what = "the user's name" if set(unknown) <= set(NAME_VARIABLES) else "what the login method says about the user"
    return with_gaps(text, index_pattern(outline).shape, f"the pattern {text} depends on {what}")


def _value(variable: str, principal: Principal, configuration: Configuration) -> str | None:
    generation = configuration.generation
    if variable in NAME_VARIABLES:
        return principal.name if principal.is_named else None
    if variable in _ROLE_VARIABLES:
        return ",".join(f'"{role}"' for role in principal.backend_roles) if principal.is_internal else None
    if variable.startswith("user") and generation.has_new_attributes:
        return None
    if not (variable.startswith("attr") and generation.has_old_attributes):
        raise _Unset
    if not _INTERNAL_ATTRIBUTE.fullmatch(variable):
        if configuration.switches.external_logins is False:
            raise _Unset
        return None
    for key, value in (principal.attributes or {}).items():
        if variable in (f"attr.internal.{key}", f"attr.internal.{key}".replace(".", "_")):
            return str(value).lower() if isinstance(value, bool) else str(value)
    raise _Unset
