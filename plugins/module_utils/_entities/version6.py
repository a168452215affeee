# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Version 6's form of each entity, translated to and from the common vocabulary."""

from __future__ import annotations

from typing import Any, Iterator

from .compare import flattened, same
from .fields import Kind, Values
from .kinds import DOCUMENT_TYPES, RESTRICTIONS

TENANT_ACTIONS = {"RW": "SGS_KIBANA_ALL_WRITE", "RO": "SGS_KIBANA_ALL_READ"}
USERNAME = "username"
# Marks an entry whose actions stand where its document type should.
TYPE_MISSING = "document type missing"
_RESTRICTION_NAMES = {field.version6_name: field.name for field in RESTRICTIONS}


def own_keys(kind: Kind) -> dict[str, str]:
    """Version 6's keys, with their common names."""
    return {field.version6_name: field.name for field in kind.fields if field.version6_name}


def to_common(kind: Kind, raw: Any) -> Values:
    """What does not fit is passed on as it is, for validation to name."""
    if isinstance(raw, list):
        return {kind.one_of[0]: raw}
    names = own_keys(kind)
    common = {}
    for key, value in raw.items():
        if key == "indices" and isinstance(value, dict):
            value = list(_index_entries(value))
        elif key == "tenants" and isinstance(value, dict):
            value = [_tenant_entry(name, access) for name, access in value.items()]
        if not (key == USERNAME and kind.has_password):
            common[names.get(key, key)] = value
    return common


def from_common(kind: Kind, values: Values) -> Values:
    raw = {}
    for name, value in values.items():
        if name == "index_permissions":
            value = dict(_index_blocks(value))
        elif name == "tenant_permissions":
            value = _tenants(value)
        field = kind.by_name.get(name)
        raw[(field and field.version6_name) or name] = value
    return raw


def regrouped(values: Values) -> Values:
    """Permissions as version 6 keeps them: one entry for each pattern."""
    values = dict(values)
    if values.get("index_permissions"):
        blocks = _index_blocks(values["index_permissions"])
        values["index_permissions"] = [entry for pattern, block in blocks for entry in _index_entries({pattern: block})]
    if values.get("tenant_permissions") and not any(_tenant_problems(values["tenant_permissions"])):
        values["tenant_permissions"] = [_tenant_entry(*pair) for pair in _tenants(values["tenant_permissions"]).items()]
    return values


def problems(name: str, value: Any) -> Iterator[str]:
    """Why version 6 cannot express this value of a field."""
    if name == "tenant_permissions":
        yield from _tenant_problems(value)
    if name != "index_permissions":
        return
    seen = set()
    for pattern, block in _index_blocks(value):
        if "." in pattern or any("." in document_type for document_type in block):
            yield f"'{pattern}' or its document type has a dot, which needs Search Guard 7. On 6, write ? for the dot."
        if pattern.startswith("-"):
            yield f"the exclusion '{pattern}' needs FLX. On 6, use a /regular expression/."
        if pattern in seen:
            yield f"'{pattern}' stands twice with different restrictions, which needs Search Guard 7. Use two roles."
        seen.add(pattern)


def _index_entries(indices: Values, prefix: str = "") -> Iterator[Values]:
    for key, block in indices.items():
        pattern = prefix + key
        if not isinstance(block, dict):
            yield {"index_patterns": [pattern], TYPE_MISSING: block} if block else {}
            continue
        restrictions = {_RESTRICTION_NAMES[name]: value for name, value in block.items() if name in _RESTRICTION_NAMES}
        types_by_actions: dict[str, tuple[Any, list[str]]] = {}
        for name, actions in block.items():
            if name in _RESTRICTION_NAMES:
                continue
            if isinstance(actions, dict):
                # The server has split a dotted pattern into nested keys.
                yield from _index_entries({name: actions}, f"{pattern}.")
            elif name.startswith("_") and name.endswith("_"):
                restrictions[name] = actions
            else:
                likeness = (
                    name if name == "*" else str(sorted(map(str, actions)) if isinstance(actions, list) else actions)
                )
                types_by_actions.setdefault(likeness, (actions, []))[1].append(name)
        for actions, types in types_by_actions.values() or ([([], ["*"])] if restrictions else []):
            entry = {"index_patterns": [pattern], "allowed_actions": actions, **restrictions}
            if types != ["*"]:
                entry[DOCUMENT_TYPES.name] = types
            yield {name: value for name, value in entry.items() if value}


def _index_blocks(entries: list[Values]) -> list[tuple[str, Values]]:
    """A pattern comes twice where its entries have different restrictions."""
    found: dict[str, list[tuple[Values, Values]]] = {}
    for entry in entries:
        for pattern in entry.get("index_patterns", ()):
            variants = found.setdefault(pattern, [])
            block = next((block for first, block in variants if _same_restrictions(first, entry)), None)
            if block is None:
                block = {str(part.version6_name): entry[part.name] for part in RESTRICTIONS if part.name in entry}
                variants.append((entry, block))
            for document_type in entry.get(DOCUMENT_TYPES.name) or ["*"]:
                actions = [*block.get(document_type, ()), *entry.get("allowed_actions", ())]
                block[document_type] = list(dict.fromkeys(actions))
    return [(pattern, block) for pattern, variants in found.items() for _unused, block in variants]


def _same_restrictions(one: Values, other: Values) -> bool:
    return all(same(part, one.get(part.name), other.get(part.name)) for part in RESTRICTIONS)


def _tenant_entry(name: str, access: Any) -> Values:
    if isinstance(access, dict):
        name, access = next(flattened({name: access}), (name, None))
    return {
        "tenant_patterns": [name],
        "allowed_actions": [TENANT_ACTIONS["RW" if str(access).upper() == "RW" else "RO"]],
    }


def _tenants(entries: list[Values]) -> dict[str, str]:
    tenants: dict[str, str] = {}
    for entry in entries:
        for name in entry.get("tenant_patterns", ()):
            may_write = tenants.get(name) == "RW" or TENANT_ACTIONS["RW"] in entry.get("allowed_actions", ())
            tenants[name] = "RW" if may_write else "RO"
    return tenants


def _tenant_problems(entries: list[Values]) -> Iterator[str]:
    for entry in entries:
        actions = set(entry.get("allowed_actions", ()))
        if not actions or not actions <= set(TENANT_ACTIONS.values()):
            yield f"tenant actions other than {' and '.join(TENANT_ACTIONS.values())} need Search Guard 7."
        for name in entry.get("tenant_patterns", ()):
            if any(sign in name for sign in ".*?/"):
                yield f"the tenant pattern '{name}' needs Search Guard 7. On 6, name each tenant, without dots."
