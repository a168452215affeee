"""FLX's settings documents: what their parsers refuse, and the endpoints that handle one of them."""

import json
import re

from tests.support.standin import licenses
from tests.support.standin.callers import CONFIG_ACTION
from tests.support.standin.patching import apply_merge_patch
from tests.support.standin.periods import PERIOD_FORMS, add_period
from tests.support.standin.problems import MISSING, invalid, invalid_value, problem, unsupported
from tests.support.standin.values import as_list, nest
from tests.support.standin.wire import Reply, standard

_ENTERPRISE = ("auth_token_service", "authz_dlsfls", "frontend_multi_tenancy")
SINGLE = ("authc", "authz", "sessions", "license_key", *_ENTERPRISE)
_STRICT = {
    "authc": {"auth_domains", "network", "user_cache", "debug", "metrics"},
    "authz": {"ignore_unauthorized_indices", "field_anonymization", "role_mapping", "debug", "metrics"},
    "authz_dlsfls": {"field_anonymization", "dls", "use_impl", "debug", "metrics"},
    "frontend_authc": {"auth_domains", "login_page", "debug", "metrics"},
    "frontend_multi_tenancy": {"enabled", "index", "server_user", "global_tenant_enabled", "preferred_tenants"},
    "license_key": {"key"},
}


def single_types(cluster):
    return [kind for kind in SINGLE if not (cluster.community and kind in _ENTERPRISE)]


def get(cluster, request, kind="license_key"):
    request.caller.require(f"{CONFIG_ACTION}{kind}/get")
    document = cluster.documents.get(kind)
    return Reply(200, {"content": json.loads(document.text), **document.metadata}) if document else Reply(404, None)


def put(cluster, request, kind="license_key"):
    request.caller.require(f"{CONFIG_ACTION}{kind}/put")
    _save(cluster, request, kind, request.json())
    return standard(200, message="Configuration has been updated")


def patch(cluster, request, kind):
    request.caller.require(f"{CONFIG_ACTION}{kind}/patch")
    _save(cluster, request, kind, apply_merge_patch(request, nest(cluster.read(kind))))
    return standard(200, message=f"{kind.capitalize()} has been updated")


def _save(cluster, request, kind, document):
    if found := dict(problems(cluster, kind, nest(document))):
        raise invalid(found)
    request.require_etag(cluster.etag(kind))
    cluster.save(kind, document)


def problems(cluster, kind, document):
    if kind in _STRICT and (kind, cluster.flx) != ("authz", 1):
        for key in document.keys() - _STRICT[kind]:
            yield key, unsupported(document[key])
    for name in re.findall(r'"#\{var:([^}|"]+)', json.dumps(document)):
        if name not in cluster.variables:
            yield "_", problem(f"Invalid variable #{{var:{name}}}")
    for number, domain in enumerate(as_list(document.get("auth_domains"))):
        if not isinstance(domain, dict) or not isinstance(domain.get("type"), str):
            yield f"auth_domains.{number}.type", MISSING
    if kind == "auth_token_service" and document.get("enabled"):
        reference = re.fullmatch(r"#\{var:(\w+)\}", str(document.get("max_validity")))
        period = cluster.variables.get(reference[1], {}).get("value") if reference else document.get("max_validity")
        if add_period(0, period or "0") is None:
            yield "max_validity", invalid_value(document["max_validity"], PERIOD_FORMS)
        if cluster.flx >= 3 and document.get("exclude_index_permissions"):
            yield "exclude_index_permissions", problem("This attribute is no longer supported")
    if kind == "license_key" and "key" in document:
        try:
            licenses.decode(document["key"])
        except ValueError as error:
            yield "key", problem(str(error))
