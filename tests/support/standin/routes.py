"""Which handler answers a request, and what a missing route answers."""

import re
from urllib.parse import unquote

from tests.support.standin import classic, entities, flx, info, licenses, settings, tokens, users
from tests.support.standin.cluster import ENTITY_TYPES
from tests.support.standin.login import authenticate
from tests.support.standin.wire import Reply, api, elastic

_SG = "/_searchguard"
_NAME = "/([^/]+)"
_PUBLIC = (f"{_SG}/health", f"{_SG}/license")


def routes_for(cluster):
    """{path pattern: {method: handler}}. The first pattern that fits wins."""
    routes = {
        "": {"GET": info.root},
        "/_cluster/health": {"GET": info.cluster_health},
        "/_cluster/state/blocks": {"GET": info.cluster_state},
        "/_cluster/state/version": {"GET": info.cluster_state},
        "/_cluster/state/metadata": {"GET": info.index_metadata},
        "/_nodes(?:/_local)?/plugins": {"GET": info.plugins},
        f"{_SG}/health": {"GET": info.health, "POST": info.health},
        f"{_SG}/license": {"GET": licenses.show, "POST": licenses.show},
        f"{_SG}/authinfo": {"GET": info.authinfo, "POST": info.authinfo},
        f"{_SG}/permission": {"GET": info.permission},
        f"{_SG}/component/_all/_health": {"GET": info.components},
    }
    if cluster.flx:
        documents = "|".join(kind for kind in settings.single_types(cluster) if kind != "license_key")
        routes |= {
            f"{_SG}/authc/cache": {"DELETE": info.flush_login_cache},
            f"{_SG}/config": {"GET": flx.get_all, "PUT": flx.put_all},
            f"{_SG}/config/vars": {"GET": flx.get_variables},
            f"{_SG}/config/vars{_NAME}": {
                "GET": flx.get_variable,
                "PUT": flx.put_variable,
                "DELETE": flx.delete_variable,
            },
            f"{_SG}/license/key": {"GET": settings.get, "PUT": settings.put},
            f"{_SG}/config/({documents})": {"GET": settings.get, "PUT": settings.put, "PATCH": settings.patch},
            f"{_SG}/internal_users{_NAME}": {
                "GET": users.get,
                "PUT": users.put,
                "PATCH": users.patch,
                "DELETE": users.delete,
            },
            f"/searchguard/_doc{_NAME}": {"GET": _classic_index},
        }
    else:
        routes["/searchguard"] = {"PUT": classic.create_index}
        routes[f"/searchguard/_doc{_NAME}"] = {"GET": classic.get_document, "PUT": classic.put_document}
    if cluster.community:
        return routes
    kinds = f"({'|'.join(ENTITY_TYPES)})"
    management = {
        kinds: {"PATCH": entities.patch_all, "GET": entities.get},
        kinds + _NAME: {
            "GET": entities.get,
            "PUT": entities.put,
            "PATCH": entities.patch_one,
            "DELETE": entities.delete,
        },
        "cache": {"DELETE": info.flush_cache},
        "license": {"GET": licenses.show_managed, "PUT": licenses.put},
    }
    if not cluster.flx:
        management["sg_?config"] = {"GET": classic.get_config, "PATCH": classic.patch_config}
        management["sg_?config/sg_config"] = {"PUT": classic.put_config}
    elif cluster.flx < 4:  # the legacy document, which FLX does not use
        management["sg_?config"] = {"GET": classic.get_config}
    for path, handlers in management.items():
        routes[f"{_SG}/api/{path}"] = {method: _guarded(handler) for method, handler in handlers.items()}
    return routes | {
        f"{_SG}/api/permissionsinfo": {"GET": info.permissions_info},
        f"{_SG}/authtoken": {"POST": tokens.create},
        f"{_SG}/authtoken/_info": {"GET": tokens.info},
        f"{_SG}/authtoken/_search": {"GET": tokens.find_many, "POST": tokens.find_many},
        "/.searchguard_authtokens/_search": {"POST": tokens.search_index},
        f"{_SG}/authtoken{_NAME}": {"GET": tokens.get, "DELETE": tokens.revoke},
    }


def dispatch(cluster, routes, request):
    cluster.start_when_due()
    path = request.path.rstrip("/")
    for pattern, handlers in routes.items():
        if match := re.fullmatch(pattern, path):
            if request.method not in handlers:
                return _wrong_method(request, handlers)
            if path not in _PUBLIC:
                request.caller = authenticate(cluster, request)
            return handlers[request.method](cluster, request, *map(unquote, match.groups()))
    return _missing(cluster, request, path.split("/")[1:])


def _guarded(handler):
    def guarded(cluster, request, *arguments):
        if not cluster.has_index:
            raise api(500, "Search Guard index not initialized (SG11)")
        request.caller.require_api_access()
        return handler(cluster, request, *arguments)

    return guarded


def _wrong_method(request, allowed):
    text = (
        f"Incorrect HTTP method for uri [{request.path}] and method [{request.method}], allowed: [{', '.join(allowed)}]"
    )
    return Reply(405, {"error": text, "status": 405})


def _missing(cluster, request, steps):
    """Elasticsearch 7 reads a short path as /index/type or /index/type/id."""
    if not cluster.dialect.has_mapping_types or len(steps) not in (2, 3):
        return Reply(400, {"error": f"no handler found for uri [{request.path}] and method [{request.method}]"})
    allowed = ["POST"] if len(steps) == 2 else ["POST", "HEAD", "DELETE", "PUT", "GET"]
    if request.method not in allowed:
        return _wrong_method(request, allowed)
    caller, index = authenticate(cluster, request), steps[0]
    caller.require("indices:data/read/get")
    if request.method in ("PUT", "POST"):
        return elastic(400, "invalid_index_name_exception", f"Invalid index name [{index}], must not start with '_'")
    return _no_such_index(cluster, index)


def _classic_index(cluster, request, kind):
    """FLX has no such index, and protects its name all the same."""
    if not request.caller.is_admin_certificate:
        raise request.caller.refusal("indices:data/read/get")
    return _no_such_index(cluster, "searchguard")


def _no_such_index(cluster, index):
    resource = "index_expression" if cluster.dialect.has_mapping_types else "index_or_alias"
    details = {"resource.type": resource, "resource.id": index, "index_uuid": "_na_", "index": index}
    return elastic(404, "index_not_found_exception", f"no such index [{index}]", **details)
