"""FLX's own API for one user. Unlike the management API it ignores flags, and its PUT drops a hash that is not sent."""

from tests.support.standin.callers import CONFIG_ACTION
from tests.support.standin.patching import apply_merge_patch
from tests.support.standin.problems import invalid
from tests.support.standin.validation import flx_problems
from tests.support.standin.values import with_hash
from tests.support.standin.wire import Reply, null_pointer, standard

_KIND = "internalusers"


def get(cluster, request, name):
    users = _load(cluster, request, "get")
    if name not in users:
        return _missing(name)
    data = {key: value for key, value in users[name].items() if key != "hash"}
    return Reply(200, {"status": 200, "data": data}, {"ETag": cluster.etag(_KIND)})


def put(cluster, request, name):
    users = _load(cluster, request, "put")
    _save(cluster, request, users, name, request.json())
    return _done(200, name, "updated") if name in users else _done(201, name, "created")


def patch(cluster, request, name):
    users = _load(cluster, request, "patch")
    if name not in users:
        raise null_pointer()
    _save(cluster, request, users, name, apply_merge_patch(request, users[name]))
    return _done(200, name, "updated")


def delete(cluster, request, name):
    users = _load(cluster, request, "delete")
    if users.pop(name, None) is None:
        return _missing(name)
    cluster.save(_KIND, users)
    return _done(200, name, "deleted")


def _load(cluster, request, verb):
    request.caller.require(f"{CONFIG_ACTION}internal_users/{verb}")
    return cluster.read(_KIND)


def _save(cluster, request, users, name, user):
    if problems := flx_problems(cluster.dialect, _KIND, {None: user}, ()):
        raise invalid(problems)
    request.require_etag(cluster.etag(_KIND))
    cluster.save(_KIND, users | {name: with_hash(user, trim=True)})


def _done(status, name, what):
    return standard(status, message=f"Internal User {name} has been {what}")


def _missing(name):
    return standard(404, error={"message": f"Internal User {name} not found"})
