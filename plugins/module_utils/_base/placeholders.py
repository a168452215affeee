# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Text that the server replaces: ${env.X} from its environment, and on FLX #{var:x} and the like."""

from __future__ import annotations

import re
from typing import Any

_ENV = re.compile(r"\$\{env(?:bc|base64)?\.\w+(?::-)?\w*\}")
_ENV_WITH_DEFAULT = re.compile(r"\$\{env\.\w+:-(\w+)\}")
_VARIABLE = re.compile(r"#\{\w+:.*\}", re.DOTALL)
_VARIABLE_NAME = re.compile(r"""['"]#\{var:([^|}]+)[^}]*\}['"]""")
_ONE_VARIABLE = re.compile(r"#\{(var|env|file|json_file):[^}]*\}")


def has_env(value: Any) -> bool:
    """Anywhere in a text, or in the texts of a list or mapping."""
    text = str(value)
    return "${env" in text and bool(_ENV.search(text))


def has_variable(text: str) -> bool:
    return "#{" in text and bool(_VARIABLE.search(text))


def variables_in(value: Any) -> set[str]:
    """The names of FLX's variables that the texts in a list or mapping stand for."""
    return set(_VARIABLE_NAME.findall(str(value)))


def with_variable(value: Any, name: str, replacement: Any) -> Any:
    """As FLX would read it if the variable had that value. A reference with a pipe stays."""
    if isinstance(value, dict):
        return {key: with_variable(member, name, replacement) for key, member in value.items()}
    if isinstance(value, list):
        return [with_variable(member, name, replacement) for member in value]
    return replacement if value == f"#{{var:{name}}}" else value


def has_user_template(text: str) -> bool:
    """Such as ${user.name}, which is filled in for each request."""
    return "${" in _ENV.sub("", text)


def is_filled_in(text: str) -> bool:
    """Whether the server will put anything else in its place, whenever that happens."""
    return "${" in text or has_variable(text)


def is_reference(text: str) -> bool:
    """The whole text stands for a value that is kept elsewhere."""
    return bool(_ENV.fullmatch(text) or _VARIABLE.fullmatch(text))


def reveals_nothing(text: str) -> bool:
    """A reference that may be shown in place of a secret. A default inside one could be the secret itself."""
    return bool(_ONE_VARIABLE.fullmatch(text) or (_ENV.fullmatch(text) and ":-" not in text))


def may_resolve_to(text: str, resolved: str) -> bool:
    return bool(re.fullmatch(".+".join(map(re.escape, _ENV.split(text))), resolved, re.DOTALL))


def with_defaults(value: Any) -> Any:
    """As a server would resolve it on which no variable is set."""
    if isinstance(value, dict):
        return {key: with_defaults(member) for key, member in value.items()}
    if isinstance(value, list):
        return [with_defaults(member) for member in value]
    return _ENV_WITH_DEFAULT.sub(r"\1", value) if isinstance(value, str) else value
