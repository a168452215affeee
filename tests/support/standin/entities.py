"""The management API for users, roles, mappings, action groups, tenants and blocks."""

import json

from tests.support.standin import beans
from tests.support.standin.patching import apply_patch
from tests.support.standin.problems import invalid
from tests.support.standin.validation import FLAGS, check_entity, flx_problems
from tests.support.standin.values import hash_password, with_hash
from tests.support.standin.wire import Reply, api, refused

_NOUNS = {"internalusers": "user", "roles": "role", "actiongroups": "actiongroup", "tenants": "tenant"}


def get(cluster, request, kind, name=None):
    # FLX adds the built-in entities to the list alone.
    found = cluster.read(kind) if cluster.flx and name else _load(cluster, kind)
    visible = {key: _redact(cluster, kind, entity) for key, entity in found.items() if not entity.get("hidden")}
    if name is None:
        return Reply(200, visible)
    return Reply(200, {name: visible[name]}) if name in visible else api(404, f"Resource '{name}' not found.")


def put(cluster, request, kind, name):
    if not request.content:
        raise refused("Request body required for this action.")
    entity = request.json()
    check_entity(cluster.flx, kind, entity)
    found = _load(cluster, kind)
    old = found.get(name)
    if old and old.get("hidden"):
        raise api(403, f"Resource '{name}' is not available.")
    _refuse_read_only(name, old)
    if kind == "internalusers":
        entity = _keep_hash(name, with_hash(entity), old)
    if cluster.flx and (problems := _problems(cluster, kind, {None: entity})):
        raise api(400, json.dumps(problems))
    _save(cluster, kind, found | {name: entity})
    return api(201, f"'{name}' created.") if old is None else api(200, f"'{name}' updated.")


def delete(cluster, request, kind, name):
    found = _load_for_change(cluster, kind, name)
    del found[name]
    _save(cluster, kind, found)
    return api(200, f"'{name}' deleted.")


def patch_one(cluster, request, kind, name):
    found = _load_for_change(cluster, kind, name)
    base = _patch_base(cluster, kind, found)
    entity = _validated(cluster, kind, apply_patch(request, base[name], is_flx=bool(cluster.flx)))
    _save_patched(cluster, kind, base | {name: entity}, {None: entity})
    return api(200, f"'{name}' updated.")


def patch_all(cluster, request, kind):
    found = _load(cluster, kind)
    base = _patch_base(cluster, kind, found)
    patched = apply_patch(request, base, is_flx=bool(cluster.flx))
    for name, old in base.items():
        if patched.get(name) != old:
            _refuse_read_only(name, found[name])
            if found[name].get("hidden"):
                raise api(400, f"Resource name '{name}' is reserved")
    changed = {name: entity for name, entity in patched.items() if name not in base or entity != base[name]}
    for name, entity in changed.items():
        checked = _validated(cluster, kind, entity)
        # FLX throws the checked copy away, so its parser gets the password, and trims it.
        if not cluster.flx:
            patched[name] = checked
    _save_patched(cluster, kind, patched, changed)
    return api(200, "Resource updated.")


def _load(cluster, kind):
    if kind not in cluster.documents and kind != "blocks":
        raise api(500, f"Configuration of type {kind} is not available")
    return cluster.with_built_ins(kind)


def _load_for_change(cluster, kind, name):
    found = _load(cluster, kind)
    if name not in found or found[name].get("hidden"):
        raise api(404, f"{_NOUNS.get(kind, kind)} {name} not found.")
    _refuse_read_only(name, found[name])
    return found


def _refuse_read_only(name, entity):
    if entity and (entity.get("reserved") or entity.get("static")):
        raise api(403, f"Resource '{name}' is read-only.")


def _redact(cluster, kind, entity):
    if cluster.flx:
        return {key: value for key, value in entity.items() if key != "hash"}
    return beans.pad(kind, entity) | ({"hash": ""} if kind == "internalusers" else {})


def _keep_hash(name, user, old):
    if "hash" in user:  # even an empty one, which destroys the password
        return user
    if old is None:
        raise api(400, "Please specify either 'hash' or 'password' when creating a new internal user.")
    if not old.get("hash"):
        raise api(500, f"Existing user {name} has no password, and no new password or hash was specified.")
    return user | {"hash": old["hash"]}


def _patch_base(cluster, kind, found):
    return found if cluster.flx else {name: beans.prune(kind, entity) for name, entity in found.items()}


def _validated(cluster, kind, entity):
    if cluster.flx and isinstance(entity, dict):
        entity = {key: value for key, value in entity.items() if not (key in FLAGS and value is False)}
    check_entity(cluster.flx, kind, entity)
    if kind == "internalusers" and entity.get("password") == "":  # PUT ignores it, PATCH hashes it
        entity = entity | {"hash": hash_password("")}
    return with_hash(entity) if kind == "internalusers" else entity


def _problems(cluster, kind, entities):
    return flx_problems(cluster.dialect, kind, entities, cluster.active.get("tenants", ()))


def _save_patched(cluster, kind, entities, changed):
    if cluster.flx:
        # Before FLX 4, one broken entity stops every patch of its type.
        if problems := _problems(cluster, kind, changed if cluster.flx >= 4 else entities):
            raise invalid(problems)
        if kind == "internalusers":
            entities = {name: with_hash(user, trim=True) for name, user in entities.items()}
    _save(cluster, kind, entities)


def _save(cluster, kind, entities):
    # The built-in entities were loaded with the rest, and at best their flag keeps them out of the document.
    if not cluster.dialect.confuses_built_ins:
        entities = {name: entity for name, entity in entities.items() if not entity.get("static")}
    cluster.save(kind, entities if cluster.flx else {name: beans.pad(kind, item) for name, item in entities.items()})
    if not cluster.flx and kind == "blocks":
        for block in entities.values():
            # The write stands, and then the node fails to load it.
            if "type" in block and "verdict" in block and "value" not in block:
                raise api(500, f"Error Failed node [{cluster.uuid}]")
