# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""${user.attrs.…} in a role, which only a login method's settings can fill."""

from __future__ import annotations

import re
from typing import Any, Iterator, Mapping

from .._entities.fields import Values
from .._entities.kinds import PERMISSIONS
from .._entities.no_effect import Remark
from .._entities.values import leaves

_WITHOUT_DEFAULT = re.compile(r"\$\{\s*user\.attrs\.([\w.-]+)((?:(?!\?:|:-)[^}])*)\}")
_FILLED = re.compile(r"(?:user_mapping\.attrs\.(?:from|static)|map_\w+_to_user_attrs)\.(.+)")


def needed_attributes(role: Values) -> Iterator[tuple[str, str, str]]:
    """Each as the role's field, the part of its entries, and the attribute's name."""
    for field in (field for field in PERMISSIONS if field.entries and "user.attrs" in str(role.get(field.name))):
        for part, value in leaves(field, role[field.name]):
            for text in value if isinstance(value, list) else [value]:
                yield from ((field.name, part.name, found[1]) for found in _WITHOUT_DEFAULT.finditer(text))


def unfilled_attributes(role: Values, settings: Mapping[str, Values] | None, is_flx: bool) -> Iterator[Remark]:
    """`settings` is None where they could not be read."""
    place = "user_mapping.attrs in sg_authc" if is_flx else "map_db_attrs_to_user_attrs or the like in sg_config"
    filled = {found[1] for path in _paths(settings) for found in [_FILLED.search(path)] if found}
    for field, part, name in needed_attributes(role):
        effect = "every search of its users fails" if part == "dls" else "the pattern grants nothing"
        if settings is None:
            text = (
                f"works only if a login method fills it, by {place}. Otherwise {effect}. This login may not read that: "
                "check it, or use the admin certificate"
            )
        elif any(f"{name}.".startswith(f"{one}.") or one.startswith(f"{name}.") for one in filled):
            continue
        else:
            text = f"is filled by no login method, so {effect}. A user's own attributes too need {place}"
        yield Remark(field, part, f"${{user.attrs.{name}}}", text)


def _paths(value: Any, prefix: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for key, member in value.items():
            yield from _paths(member, f"{prefix}.{key}")
    elif isinstance(value, list) and any(isinstance(member, dict) for member in value):
        for member in value:
            yield from _paths(member, prefix)
    else:
        yield prefix
