"""FLX's configuration API: all types at once, and variables."""

import datetime
import json
import re
import secrets

from tests.support.standin import settings
from tests.support.standin.callers import CONFIG_ACTION
from tests.support.standin.cluster import ENTITY_TYPES
from tests.support.standin.problems import MISSING, invalid, invalid_value, problem
from tests.support.standin.validation import flx_problems
from tests.support.standin.values import nest, with_hash
from tests.support.standin.wire import Reply, elastic, standard

_UNAVAILABLE = "com.floragunn.searchguard.configuration.ConfigUnavailableException"


def generate_variables(cluster):
    for name in ("auth_tokens_signing_key_hs512", "sessions_signing_key"):
        cluster.variables[name] = _variable({"encrypt": True})


def get_all(cluster, request):
    request.caller.require(CONFIG_ACTION + "bulk/get")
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
        if kind in settings.SINGLE and not answer[kind]["content"]:
            del answer[kind]["content"]
    return Reply(200, answer | {"config_vars": {"content": cluster.variables}}, _version_header(cluster))


def put_all(cluster, request):
    request.caller.require(CONFIG_ACTION + "bulk/update")
    try:
        reply = _put_all(cluster, request.json())
    except Reply as refusal:
        reply = refusal
    return Reply(reply.status, reply.body, _version_header(cluster))


def _put_all(cluster, body):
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
    return standard(200, message="Configuration has been updated", data=data)


def get_variables(cluster, request):
    request.caller.require(CONFIG_ACTION + "vars/get/all")
    return standard(200, data=cluster.variables)


def get_variable(cluster, request, name):
    request.caller.require(CONFIG_ACTION + "vars/get")
    if name not in cluster.variables:
        return standard(404, error={"message": "Not found"})
    if not cluster.variables[name].keys() & {"value", "encrypted"}:
        return standard(500, error={"message": "'value': Required attribute is missing"})
    return standard(200, data=cluster.variables[name])


def put_variable(cluster, request, name):
    request.caller.require(CONFIG_ACTION + "vars/put")
    existed = name in cluster.variables
    if existed and request.headers.get("If-None-Match") == "*":
        return standard(412, error={"message": "Variable does already exist"})
    cluster.variables[name] = _variable(request.json())
    return standard(200, message="Updated") if existed else standard(201, message="Created")


def delete_variable(cluster, request, name):
    request.caller.require(CONFIG_ACTION + "vars/delete")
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
    legacy = ["config"] if cluster.flx < 4 else []
    return [*ENTITY_TYPES, "frontend_authc", *settings.single_types(cluster), *legacy]


def _envelope_problems(cluster, body):
    for kind, part in body.items():
        if kind not in (*_types(cluster), "config_vars"):
            yield kind, problem(f"Invalid config type: {kind}")
        elif not isinstance(part, dict) or not isinstance(part.get("content"), dict):
            yield f"{kind}.content", MISSING
        else:
            for name, entry in part["content"].items():
                if isinstance(entry, dict) and entry.get("static") is True:
                    yield f"{kind}.content.{name}", invalid_value(entry, "Non-static entry")


def _update(cluster, body):
    contents = {kind: _as_stored(kind, part["content"]) for kind, part in body.items()}
    etags = {kind: str(part["etag"]) for kind, part in body.items() if part.get("etag") is not None}
    problems = {
        kind: problem("Invalid E-Tag") for kind, etag in etags.items() if not re.fullmatch(r"-?\d+\.-?\d+", etag)
    }
    tenants = contents.get("tenants", cluster.active.get("tenants", ()))
    for kind, content in contents.items():
        if found := _type_problems(cluster, kind, content, tenants):
            problems |= {f"{kind}.{path}": errors for path, errors in found.items()}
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


def _as_stored(kind, content):
    if kind in settings.SINGLE:
        return nest(content)
    return {name: entry for name, entry in content.items() if not name.startswith("_sg")}


def _type_problems(cluster, kind, content, tenants):
    if kind in ENTITY_TYPES:
        return flx_problems(cluster.dialect, kind, content, tenants, strict=True)
    if not content:  # an empty document never reaches its parser
        return {}
    if kind in settings.SINGLE:
        return dict(settings.problems(cluster, kind, content))
    return {
        f"{name}.{path}": errors
        for name, entry in content.items()
        for path, errors in settings.problems(cluster, kind, nest(entry))
    }
