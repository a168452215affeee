"""FLX's configuration API: all types at once, variables and the licence key."""

import datetime
import json
import re
import secrets

from tests.support.standin import licenses
from tests.support.standin.cluster import ENTITY_TYPES
from tests.support.standin.periods import add_period
from tests.support.standin.validation import flx_problems
from tests.support.standin.values import as_list, nest, with_hash
from tests.support.standin.wire import Reply, elastic, invalid, standard

_ACTION = "cluster:admin:searchguard:config/"
_UNAVAILABLE = "com.floragunn.searchguard.configuration.ConfigUnavailableException"
_ENTERPRISE = ("auth_token_service", "authz_dlsfls", "frontend_multi_tenancy")
_SINGLE = ("authc", "authz", "sessions", "license_key", *_ENTERPRISE)
_STRICT = {
    "authc": {"auth_domains", "network", "user_cache", "debug", "metrics"},
    "authz": {"ignore_unauthorized_indices", "field_anonymization", "role_mapping", "debug", "metrics"},
    "authz_dlsfls": {"field_anonymization", "dls", "use_impl", "debug", "metrics"},
    "frontend_authc": {"auth_domains", "login_page", "debug", "metrics"},
    "frontend_multi_tenancy": {"enabled", "index", "server_user", "global_tenant_enabled", "preferred_tenants"},
    "license_key": {"key"},
}


def generate_variables(cluster):
    for name in ("auth_tokens_signing_key_hs512", "sessions_signing_key"):
        cluster.variables[name] = _variable({"encrypt": True})


def get_all(cluster, request):
    request.caller.require(_ACTION + "bulk/get")
    if not cluster.initialised:
        why = "Error while loading configuration" if cluster.documents else "Search Guard index does not exist"
        raise elastic(500, "completion_exception", f"{_UNAVAILABLE}: {why}")
    answer = {kind: {"content": {}, "exists": False} for kind in _types(cluster)}
    for kind, document in cluster.documents.items():
        answer[kind] = {
            "content": json.loads(document.text),
            "exists": True,
            **document.metadata,
            "_etag": document.etag,
        }
        if kind in _SINGLE and not answer[kind]["content"]:
            del answer[kind]["content"]
    return Reply(200, answer | {"config_vars": {"content": cluster.variables}}, _version_header(cluster))


def put_all(cluster, request):
    request.caller.require(_ACTION + "bulk/update")
    body = request.json()
    if problems := dict(_envelope_problems(cluster, body)):
        raise invalid(problems)
    if "config_vars" in body:  # written before the rest is even checked
        given = body.pop("config_vars")["content"]
        if "auth_tokens_signing_key_hs512" not in given:
            cluster.generated_key = None
        cluster.variables = {name: _variable(item | {"encrypt": False}) for name, item in given.items()}
    if not body:
        return standard(200, message="No configuration was provided")
    _update(cluster, body)
    data = {kind: {"message": "Update successful", "etag": cluster.documents[kind].etag} for kind in body}
    answer = {"status": 200, "message": "Configuration has been updated", "data": data}
    return Reply(200, answer, _version_header(cluster))


def get_license_key(cluster, request):
    request.caller.require(_ACTION + "license_key/get")
    document = cluster.documents.get("license_key")
    return Reply(200, {"content": json.loads(document.text), **document.metadata}) if document else Reply(404, None)


def put_license_key(cluster, request):
    request.caller.require(_ACTION + "license_key/put")
    _update(cluster, {"license_key": {"content": request.json(), "etag": request.headers.get("If-Match")}})
    return standard(200, message="License Key has been updated")


def get_variables(cluster, request):
    request.caller.require(_ACTION + "vars/get/all")
    return standard(200, data=cluster.variables)


def get_variable(cluster, request, name):
    request.caller.require(_ACTION + "vars/get")
    if name not in cluster.variables:
        return standard(404, error={"message": "Not found"})
    if not cluster.variables[name].keys() & {"value", "encrypted"}:
        return standard(500, error={"message": "'value': Required attribute is missing"})
    return standard(200, data=cluster.variables[name])


def put_variable(cluster, request, name):
    request.caller.require(_ACTION + "vars/put")
    existed = name in cluster.variables
    if existed and request.headers.get("If-None-Match") == "*":
        return standard(412, error={"message": "Variable does already exist"})
    cluster.variables[name] = _variable(request.json())
    return standard(200, message="Updated") if existed else standard(201, message="Created")


def delete_variable(cluster, request, name):
    request.caller.require(_ACTION + "vars/delete")
    if cluster.variables.pop(name, None) is None:
        return standard(404, error={"message": "Not found"})
    return standard(200, message="Deleted")


def _variable(body):
    variable = {key: body[key] for key in ("value", "encrypted", "scope") if body.get(key) is not None}
    if body.get("encrypt"):
        variable.pop("value", None)
        variable["encrypted"] = {"value": secrets.token_hex(12), "key": "default", "iv": secrets.token_hex(16)}
    return variable | {"updated": datetime.datetime.now(datetime.UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")}


def _version_header(cluster):
    return {"X-Search-Guard-Version": cluster.dialect.version.partition("-")[0]}


def _types(cluster):
    kinds = [*ENTITY_TYPES, "frontend_authc", *_SINGLE] + (["config"] if cluster.flx < 4 else [])
    return [kind for kind in kinds if not (cluster.community and kind in _ENTERPRISE)]


def _envelope_problems(cluster, body):
    for kind, part in body.items():
        if kind not in (*_types(cluster), "config_vars"):
            yield kind, f"Invalid config type: {kind}"
        elif not isinstance(part, dict) or not isinstance(part.get("content"), dict):
            yield f"{kind}.content", "Required attribute is missing"
        else:
            for name, entry in part["content"].items():
                if isinstance(entry, dict) and entry.get("static") is True:
                    yield f"{kind}.content.{name}", "Invalid value"


def _update(cluster, body):
    contents = {
        kind: nest(part["content"]) if kind in _SINGLE else {n: e for n, e in part["content"].items() if n[:3] != "_sg"}
        for kind, part in body.items()
    }
    etags = {kind: str(part["etag"]) for kind, part in body.items() if part.get("etag") is not None}
    problems = {kind: "Invalid E-Tag" for kind, etag in etags.items() if not re.fullmatch(r"-?\d+\.-?\d+", etag)}
    tenants = contents.get("tenants", cluster.active.get("tenants", ()))
    for kind, content in contents.items():
        if found := _type_problems(cluster, kind, content, tenants):
            problems |= {f"{kind}.{path}": text for path, text in found.items()}
            etags.pop(kind, None)  # no release looks at the etag of a type that it could not parse
    stale = [kind for kind, etag in etags.items() if kind not in problems and etag != cluster.etag(kind)]
    if problems and not (stale and cluster.dialect.compares_etags_first):
        raise invalid(problems)
    if stale:
        raise standard(412, error={"message": f"The configuration {stale[0]} has been concurrently modified."})
    for kind, content in contents.items():
        if kind == "internalusers":
            content = {name: with_hash(user, trim=True) for name, user in content.items()}
        cluster.save(kind, content)


def _type_problems(cluster, kind, content, tenants):
    if kind in ENTITY_TYPES:
        return flx_problems(cluster.dialect, kind, content, tenants, strict=True)
    if not content:  # an empty document never reaches its parser
        return {}
    documents = {"default": content} if kind in _SINGLE else content
    return {f"{n}.{path}": text for n, item in documents.items() for path, text in _problems(cluster, kind, nest(item))}


def _problems(cluster, kind, document):
    if kind in _STRICT and (kind, cluster.flx) != ("authz", 1):
        for key in document.keys() - _STRICT[kind]:
            yield key, "Unsupported attribute"
    for name in re.findall(r'"#\{var:([^}|"]+)', json.dumps(document)):
        if name not in cluster.variables:
            yield "_", f"Invalid variable #{{var:{name}}}"
    for number, domain in enumerate(as_list(document.get("auth_domains"))):
        if not isinstance(domain, dict) or not isinstance(domain.get("type"), str):
            yield f"auth_domains.{number}.type", "Required attribute is missing"
    if kind == "auth_token_service" and document.get("enabled"):
        if add_period(0, document.get("max_validity") or "0") is None:
            yield "max_validity", "Invalid value"
        if cluster.flx >= 3 and document.get("exclude_index_permissions"):
            yield "exclude_index_permissions", "This attribute is no longer supported"
    if kind == "license_key" and "key" in document:
        try:
            licenses.decode(document["key"])
        except ValueError as error:
            yield "key", str(error)
