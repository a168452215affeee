"""Authentication: the admin certificate, blocks, passwords and tokens."""

import base64

from tests.support.standin import tokens
from tests.support.standin.beans import INTERNAL_BACKEND
from tests.support.standin.callers import Caller
from tests.support.standin.values import as_list, check_password, compiles, in_networks, matches
from tests.support.standin.wire import Reply

_INTERNAL = ("intern", "internal", INTERNAL_BACKEND)


def authenticate(cluster, request):
    if request.certificate == "admin":
        # FLX maps no roles to it.
        return Caller("CN=admin", "tls_cert", {} if cluster.flx else cluster.active, flx=bool(cluster.flx))
    if not cluster.initialised or (cluster.flx and not cluster.active.get("authc")):
        raise Reply(503, "Search Guard not initialized (SG11).")
    address = request.address[0]
    if _blocked(cluster, "ip", address, in_networks) or _blocked(cluster, "net_mask", address, in_networks):
        raise _unauthorized(cluster, request, "Authentication finally failed")
    scheme, _unused, credentials = request.headers.get("Authorization", "").partition(" ")
    for authenticator, works, challenges in _domains(cluster):
        caller = None
        if (authenticator, scheme.lower()) == ("basic", "basic"):
            caller = works and _by_password(cluster, credentials, address)
        elif (authenticator, scheme.lower()) == ("sg_auth_token", "bearer"):
            caller = works and tokens.caller_for(cluster, credentials, address)
        elif challenges and not _lets_anybody_in(cluster):  # asking for its own kind of credentials ends the search
            raise _unauthorized(cluster, request, "Unauthorized" if authenticator == "basic" else "")
        if caller and not _blocked(cluster, "name", caller.name, matches):
            return caller
    if _lets_anybody_in(cluster):
        return Caller("sg_anonymous", "anonymous/noop", cluster.active, address, flx=bool(cluster.flx))
    tried = scheme.lower() == "basic"
    raise _unauthorized(cluster, request, "Authentication failed" if cluster.flx and tried else "Unauthorized")


def _lets_anybody_in(cluster):
    if cluster.flx:
        return any(authenticator == "anonymous" for authenticator, *_unused in _domains(cluster))
    return cluster.sg_config.get("http", {}).get("anonymous_auth_enabled")


def _domains(cluster):
    """The enabled login methods in order, each as (authenticator, has a working backend, challenges)."""
    if cluster.flx:
        yield "sg_auth_token", True, False
        for domain in as_list(cluster.active["authc"].get("auth_domains")):
            if domain.get("enabled", True):
                authenticator, _unused, backend = domain["type"].partition("/")
                yield authenticator, backend == "internal_users_db", False
        return
    for domain in sorted(cluster.sg_config.get("authc", {}).values(), key=lambda domain: domain["order"]):
        if domain["http_enabled"]:
            front, backend = domain["http_authenticator"], domain["authentication_backend"]["type"]
            kind = front.get("type")
            works = backend in _INTERNAL if kind == "basic" else backend == kind
            yield kind, works, front["challenge"] and kind not in ("proxy", "clientcert")


def _by_password(cluster, credentials, address):
    try:
        name, _unused, password = base64.b64decode(credentials).decode().partition(":")
    except ValueError:
        return None
    user = cluster.active["internalusers"].get(name, {})
    if not check_password(password, user.get("hash")):
        return None
    lists = (tuple(map(str, as_list(user.get(key)))) for key in ("backend_roles", "search_guard_roles"))
    via = "basic/internal_users_db" if cluster.flx else "basic/internal"
    return Caller(
        name, via, cluster.active, address, *lists, tuple(user.get("attributes") or ()), flx=bool(cluster.flx)
    )


def _blocked(cluster, kind, subject, fits):
    values = {"allow": [], "disallow": []}
    for block in cluster.active.get("blocks", {}).values():
        if block.get("type") == kind and block.get("verdict") in values:
            values[block["verdict"]] += as_list(block.get("value"))
    if kind == "name" and not all(map(compiles, values["allow"] + values["disallow"])):
        return True
    return fits(values["disallow"], subject) or (values["allow"] and not fits(values["allow"], subject))


def _unauthorized(cluster, request, text):
    body = "Unauthorized" if cluster.flx >= 4 else text
    if cluster.flx >= 4 and request.headers.get("Accept", "").startswith("application/json"):
        body = {"status": 401, "error": {"reason": body, "type": "authentication_exception"}}
    return Reply(401, body, {"WWW-Authenticate": 'Basic realm="Search Guard"'})
