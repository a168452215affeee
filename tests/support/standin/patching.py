"""JSON Patch and merge patch, with the server's messages."""

import copy
import json

from tests.support.standin.wire import api, standard


class _FailedTest(Exception):
    """Its text quotes the stored value, even a password's hash."""


def apply_patch(request, document, *, is_flx):
    if not request.headers.get("Content-Type", "").startswith("application/json"):
        raise api(400, "PATCH accepts only application/json")
    operations = request.json()
    if not isinstance(operations, list):
        raise api(400, "Invalid JSON Patch payload (not an array)")
    root = {"": copy.deepcopy(document)}
    for operation in operations:
        try:
            _apply(root, operation, is_flx)
        except _FailedTest as failure:
            if is_flx:
                return document  # which is then stored again, with the answer "updated"
            raise api(400, str(failure)) from None
        except (AttributeError, LookupError, TypeError, ValueError):
            raise api(400, "Invalid JSON Patch operation") from None
    return root.get("")


def apply_merge_patch(request, document):
    if not request.headers.get("Content-Type", "").startswith("application/merge-patch+json"):
        raise standard(400, error={"message": "Unsupported patch type"})
    return _merged(document, request.json())


def _merged(old, patch):
    if not isinstance(patch, dict):
        return patch
    result = dict(old) if isinstance(old, dict) else {}
    for key, item in patch.items():
        if item is None:
            result.pop(key, None)
        else:
            result[key] = _merged(result.get(key), item)
    return result


def _apply(root, operation, is_flx):
    action = operation["op"]
    if action in ("copy", "move"):
        parent, key = _locate(root, operation["from"])
        value = copy.deepcopy(_child(parent, key))
        if action == "move":
            del parent[key]
    elif action != "remove":
        value = operation["value"]
    parent, key = _locate(root, operation["path"])
    if action in ("add", "copy", "move"):
        if isinstance(parent, dict):
            parent[key] = value
        elif key > len(parent):
            raise api(400, f"Array index {key} out of bounds")
        else:
            parent.insert(key, value)
    elif action == "remove":
        if not (isinstance(parent, dict) and key not in parent):
            _child(parent, key)
            del parent[key]
    elif action == "replace":
        if not is_flx:
            _child(parent, key)
        parent[key] = value
    elif action != "test":
        raise ValueError(action)
    elif isinstance(parent, dict) and key not in parent:
        raise _FailedTest(f'Missing field "{key}"')
    elif json.dumps(found := _child(parent, key), sort_keys=True) != json.dumps(value, sort_keys=True):
        raise _FailedTest(f"Expected {_describe(value)} but found {_describe(found)}")


def _locate(root, pointer):
    parent, key = root, ""
    first, *steps = pointer.split("/")
    if first:
        raise ValueError(pointer)
    for step in steps:
        parent, key = _child(parent, key), step.replace("~1", "/").replace("~0", "~")
        if isinstance(parent, list):
            key = len(parent) if key == "-" else int(key)
    return parent, key


def _child(parent, key):
    try:
        return parent[key]
    except KeyError:
        raise api(400, f'Missing field "{key}"') from None
    except IndexError:
        raise api(400, f"Array index {key} is out of bounds") from None


def _describe(value):
    return {list: "array", dict: "object", type(None): "null"}.get(type(value)) or f"value {json.dumps(value)}"
