# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The vocabulary that the tables of settings are written in."""

from __future__ import annotations

import enum
from dataclasses import dataclass, field
from typing import Any, Mapping

from .._base.releases import ALWAYS, Span

# In a group, this stands for any name.
ANY_NAME = "*"


class Type(enum.Enum):
    TEXT = "text"
    FLAG = "true or false"
    NUMBER = "a whole number"
    TEXTS = "a list"
    GROUP = "a mapping"
    GROUPS = "a list of mappings"
    # The server takes several forms.
    ANY = "anything"


@dataclass(frozen=True, eq=False)
class Key:
    type: Type
    default: Any = None
    span: Span = ALWAYS
    is_secret: bool = False
    is_required: bool = False
    choices: tuple[str, ...] = ()
    lowest: int = -(2**31)
    # Of a group, or of each group in a list.
    keys: Mapping[str, Key] = field(default_factory=dict)
    # The releases that refuse a key which this group does not have. The others ignore it.
    strict: Span | None = None
    # Whether a.b is one key of this group. Elsewhere it is b inside a.
    takes_dots: bool = False

    def child(self, name: str) -> Key | None:
        """However it is spelt. None for a key that the table lacks."""
        if name in self.keys or ANY_NAME in self.keys:
            return self.keys.get(name) or self.keys[ANY_NAME]
        first, dot, rest = name.partition(".")
        return self.keys[first].child(rest) if dot and first in self.keys else None


TEXT, FLAG, NUMBER, TEXTS, ANY = (Key(one) for one in (Type.TEXT, Type.FLAG, Type.NUMBER, Type.TEXTS, Type.ANY))
SECRET = Key(Type.ANY, is_secret=True)
REQUIRED_TEXT = Key(Type.TEXT, is_required=True)


def text(default: str | None = None, *choices: str, span: Span = ALWAYS) -> Key:
    """`choices` are the values that it may have besides the default."""
    return Key(Type.TEXT, default, span, choices=(default, *choices) if default and choices else ())


def flag(default: bool | None, span: Span = ALWAYS) -> Key:
    return Key(Type.FLAG, default, span)


def number(default: int) -> Key:
    return Key(Type.NUMBER, default)


def amount(default: int, lowest: int = 0) -> Key:
    return Key(Type.NUMBER, default, lowest=lowest)


def group(*parts: Mapping[str, Key], strict: Span | None = None, span: Span = ALWAYS, **keys: Key) -> Key:
    joined = {name: key for part in (*parts, keys) for name, key in part.items()}
    return Key(Type.GROUP, span=span, keys=joined, strict=strict)


def each(key: Key, names: str) -> dict[str, Key]:
    return dict.fromkeys(names.split(), key)


def by_name(key: Key, span: Span = ALWAYS) -> Key:
    """A mapping from names of the user's choice."""
    return Key(Type.GROUP, span=span, keys={ANY_NAME: key}, takes_dots=True)


def list_of(member: Key) -> Key:
    return Key(Type.GROUPS, keys=member.keys, strict=member.strict)


def _public() -> Key:
    keys: dict[str, Key] = {}
    keys[ANY_NAME] = Key(Type.ANY, keys=keys)
    return keys[ANY_NAME]


# Data of any form, in which nothing is secret.
PUBLIC = _public()
# A JSON Web Key. These members describe it, and any other may be the key itself.
JWK = Key(Type.ANY, keys={**each(PUBLIC, "kty alg use crv kid key_ops"), ANY_NAME: SECRET})
JWK_SET = Key(Type.ANY, keys={"keys": JWK})
