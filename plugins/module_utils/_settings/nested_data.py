# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Pure functions on settings, as trees."""

from __future__ import annotations

import json
from typing import Any

from .._base.errors import SearchGuardError
from .._base.secrets import MASK, WHOLLY_MASKED
from .._entities.compare import same_text
from .._entities.fields import Values


def merged(current: Any, patch: Any) -> Any:
    """JSON Merge Patch: mappings merge, null removes, and anything else replaces."""
    if not isinstance(patch, dict):
        return patch
    result = dict(current) if isinstance(current, dict) else {}
    for key, value in patch.items():
        if value is None:
            result.pop(key, None)
        else:
            result[key] = merged(result.get(key), value)
    return result


def nested(tree: Any, in_lists: bool = False) -> Any:
    """FLX reads `a.b: 1` as `a: {b: 1}`."""
    if isinstance(tree, list) and in_lists:
        return [nested(member, in_lists) for member in tree]
    if not isinstance(tree, dict):
        return tree
    result: Values = {}
    for dotted, value in tree.items():
        value = nested(value, in_lists)
        first, *rest = dotted.split(".")
        for key in reversed(rest):
            value = {key: value}
        result[first] = _joined(result[first], value) if first in result else value
    return result


def _joined(one: Any, other: Any) -> Any:
    if not (isinstance(one, dict) and isinstance(other, dict)):
        return other
    return {**one, **{key: _joined(one[key], value) if key in one else value for key, value in other.items()}}


def without_defaults(tree: Any, defaults: Any = None) -> Any:
    """Drop nulls, empty mappings and default values. `*` in `defaults` stands for any key."""
    if isinstance(tree, list):
        return [without_defaults(member) for member in tree]
    if not isinstance(tree, dict):
        return tree
    known = defaults if isinstance(defaults, dict) else {}
    result = {}
    for key, value in tree.items():
        default = known.get(key, known.get("*"))
        value = without_defaults(value, default)
        # An entry under a free name means something by being there.
        if "*" in known or not (value is None or value == {} or same_tree(value, default)):
            result[key] = value
    return result


def same_tree(wanted: Any, stored: Any, resolved: bool = False) -> bool:
    if isinstance(wanted, dict) and isinstance(stored, dict):
        return wanted.keys() == stored.keys() and all(same_tree(wanted[key], stored[key], resolved) for key in wanted)
    if isinstance(wanted, list) and isinstance(stored, list):
        return len(wanted) == len(stored) and all(same_tree(*pair, resolved) for pair in zip(wanted, stored))
    if any(value is None or isinstance(value, (dict, list)) for value in (wanted, stored)):
        return wanted is None and stored is None
    one, other = (value if isinstance(value, str) else json.dumps(value) for value in (wanted, stored))
    return same_text(one, other, resolved)


def unmasked(wanted: Any, current: Any, path: str = "settings", is_file: bool = False) -> Any:
    """A mask from sg_settings_info stands for the stored value. Stars inside a file's text are the user's own."""
    if isinstance(wanted, dict):
        known = current if isinstance(current, dict) else {}
        return {key: unmasked(value, known.get(key), f"{path}.{key}", is_file) for key, value in wanted.items()}
    if isinstance(wanted, list):
        stored = current if isinstance(current, list) else []
        return [
            unmasked(value, _origin(at, wanted, stored), f"{path}[{at}]", is_file) for at, value in enumerate(wanted)
        ]
    if wanted == MASK and current is not None and not isinstance(current, (dict, list)):
        return current
    if wanted in (MASK, WHOLLY_MASKED) or (isinstance(wanted, str) and MASK in wanted and not is_file):
        raise SearchGuardError(f"{path} is masked, and its true value is not known. Give the true value.")
    return wanted


def _origin(place: int, wanted: list[Any], stored: list[Any]) -> Any:
    """The stored member that the wanted one at this place was read from. None unless there is no doubt."""
    member = wanted[place]
    alike = [one for one in stored if _shows_as(one, member)]
    if len(alike) == 1:
        return alike[0]
    others = (pair for at, pair in enumerate(zip(stored, wanted)) if at != place)
    if len(stored) == len(wanted) and all(_shows_as(*pair) for pair in others):
        return stored[place] if _identity(stored[place]) == _identity(member) else None
    namesakes, rivals = ([one for one in side if _identity(one) == _identity(member)] for side in (stored, wanted))
    return namesakes[0] if len(namesakes) == len(rivals) == 1 else None


def _shows_as(stored: Any, shown: Any) -> bool:
    if isinstance(stored, dict) and isinstance(shown, dict):
        return stored.keys() == shown.keys() and all(_shows_as(stored[key], shown[key]) for key in stored)
    if isinstance(stored, list) and isinstance(shown, list):
        return len(stored) == len(shown) and all(map(_shows_as, stored, shown))
    return shown == MASK or same_tree(shown, stored)


def _identity(member: Any) -> Any:
    return [member.get(key) for key in ("type", "id", "label", "kid")] if isinstance(member, dict) else None
