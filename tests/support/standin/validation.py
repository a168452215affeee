"""The management API's check of a body, and FLX's stricter parse of an entity."""

import json
import re

from tests.support.standin.problems import MISSING, invalid_value, problem, unsupported
from tests.support.standin.values import as_list, is_network, matches
from tests.support.standin.wire import null_pointer, refused

FLAGS = ("reserved", "hidden", "static")
_TYPE_NAMES = {str: "String", list: "Array", dict: "Object"}
_DIGESTS = {"MD2", "MD5", "SHA", "SHA1", "SHA-1", "SHA-224", "SHA-256", "SHA-384", "SHA-512", "SHA3-256", "SHA3-512"}
_DATA_KEYS = {"allowed_actions", "dls", "fls", "masked_fields"}
_ENTRY_KEYS = {
    "index_permissions": {"index_patterns", *_DATA_KEYS},
    "alias_permissions": {"alias_patterns", *_DATA_KEYS},
    "data_stream_permissions": {"data_stream_patterns", *_DATA_KEYS},
    "tenant_permissions": {"tenant_patterns", "allowed_actions"},
    "exclude_index_permissions": {"index_patterns", "actions"},
}


def allowed_keys(flx, kind):
    lists = {
        "internalusers": ["backend_roles", "search_guard_roles"],
        "roles": ["cluster_permissions", "index_permissions", "tenant_permissions", "exclude_cluster_permissions"]
        + (["alias_permissions", "data_stream_permissions"] if flx >= 3 else ["exclude_index_permissions"]),
        "rolesmapping": ["backend_roles", "and_backend_roles", "hosts", "users"] + (["ips"] if flx else []),
        "actiongroups": ["allowed_actions"],
        "blocks": ["value"],
    }
    others = {
        "internalusers": {"hash": str, "password": str, "attributes": dict},
        "actiongroups": {"type": str},
        "blocks": {"type": str, "verdict": str},
    }
    return {"description": str, **dict.fromkeys(lists.get(kind, ()), list), **others.get(kind, {})}


def check_entity(flx, kind, body):
    check_body(
        body,
        allowed_keys(flx, kind),
        mandatory=["allowed_actions"] if kind == "actiongroups" else [],
        one_of=["backend_roles", "and_backend_roles", "hosts", "users"] if kind == "rolesmapping" else [],
        may_be_empty=kind == "tenants",
    )
    for entry in body.get("index_permissions", ()):
        for field in as_list(entry.get("masked_fields")) if isinstance(entry, dict) else ():
            _unused, *rest = str(field).split("::")
            if len(rest) == 1 and rest[0].upper() not in _DIGESTS:
                text = f"java.security.NoSuchAlgorithmException: {rest[0]} MessageDigest not available"
                raise refused("Wrong datatype", **{f"Masked field not valid: {field}": text})


def check_body(body, allowed, *, mandatory=(), one_of=(), may_be_empty=False):
    if not isinstance(body, dict):
        raise refused("Could not parse content of request.")
    if not body and not may_be_empty:
        raise refused("Request body required for this action.")
    if wrong := dict(_wrong_types(body, allowed)):
        raise refused("Wrong datatype", **wrong)
    missing = [key for key in mandatory if key not in body]
    unknown = [key for key in body if key not in allowed]
    if missing or unknown or (one_of and not body.keys() & set(one_of)):
        # specify_one_of repeats the mandatory keys on the real server too.
        found = {"invalid_keys": unknown, "missing_mandatory_keys": missing, "specify_one_of": missing}
        raise refused(
            "Invalid configuration", **{name: {"keys": ",".join(keys)} for name, keys in found.items() if keys}
        )


def _wrong_types(value, allowed):
    """Types go by the key's name at any depth, inside a user's attributes too."""
    if isinstance(value, list):
        for item in value:
            yield from _wrong_types(item, allowed)
    elif isinstance(value, dict):
        for key, item in value.items():
            if key in allowed and not isinstance(item, allowed[key]):
                yield key, f"{_TYPE_NAMES[allowed[key]]} expected"
            yield from _wrong_types(item, allowed)


def flx_problems(dialect, kind, entities, tenants, *, strict=False):
    """What FLX finds wrong with these entities, as {path: errors}. The name None adds nothing to the path.

    Only /config is `strict`: elsewhere a leftover from an older release passes, and has no effect.
    """
    return {
        ".".join(filter(None, (name, path))) or "_": errors
        for name, entity in entities.items()
        for path, errors in _entity_problems(dialect, kind, entity, tenants, strict)
    }


def _entity_problems(dialect, kind, entity, tenants, strict):
    flx = dialect.flx
    if not isinstance(entity, dict):
        yield "", invalid_value(entity, "An object")
        return
    if kind == "internalusers":  # the one type that keeps unknown keys
        if entity.get("password") == "":
            yield "password", invalid_value("", "A password")
        return
    known = {*allowed_keys(flx, kind), *{"blocks": (), "rolesmapping": FLAGS[:2]}.get(kind, FLAGS)}
    for key in entity.keys() - known:
        if (kind, key) != ("roles", "exclude_index_permissions"):
            yield key, unsupported(entity[key])
        elif strict and entity[key]:
            yield key, problem("This attribute is no longer supported")
    required = {"blocks": ["value"], "actiongroups": ["allowed_actions"] + (["type"] if flx >= 4 else [])}
    for key in required.get(kind, ()):
        if entity.get(key) is None:
            yield key, MISSING
    if kind == "blocks":
        for key, choices in (("type", ("ip", "name", "net_mask")), ("verdict", ("allow", "disallow"))):
            if key in entity and str(entity[key]).lower() not in choices:
                yield key, invalid_value(entity[key], "|".join(choices))
    if not all(map(is_network, as_list(entity.get("ips")))):
        yield "ips", invalid_value(entity["ips"], "Addresses")
    for key in entity.keys() & _ENTRY_KEYS.keys() & known:
        for number, entry in enumerate(as_list(entity[key])):
            strict_keys = flx >= 3 or key != "index_permissions"
            yield from _entry_problems(f"{key}.{number}", entry, _ENTRY_KEYS[key], strict_keys)
            if dialect.checks_tenants and isinstance(entry, dict):
                yield from _tenant_problems(entry, tenants)


def _entry_problems(path, entry, known, strict_keys):
    if not isinstance(entry, dict):
        yield path, invalid_value(entry, "An object")
        return
    for key in entry.keys() - known if strict_keys else ():
        yield f"{path}.{key}", unsupported(entry[key])
    query = entry.get("dls")
    if isinstance(query, str) and "${" not in query:
        try:
            json.loads(query)
        except ValueError:
            yield f"{path}.dls", problem("Invalid JSON document")


def _tenant_problems(entry, tenants):
    for pattern in as_list(entry.get("tenant_patterns")):
        if re.search(r"\$\{.*\}", str(pattern)):
            raise null_pointer()  # the check takes every pattern for a constant
        if not any(matches(pattern, name) for name in (*tenants, "SGS_GLOBAL_TENANT")):
            yield "", problem(f"Tenant pattern: '{pattern}' does not match any tenant")
