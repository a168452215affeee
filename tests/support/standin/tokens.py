"""The auth token service."""

import base64
import hmac
import json
import secrets
import time
from dataclasses import dataclass

from tests.support.standin.built_ins import TOKEN_ACTION
from tests.support.standin.callers import Caller, java_list
from tests.support.standin.periods import PERIOD_FORMS, add_period
from tests.support.standin.problems import MISSING, invalid, invalid_value, problem, summary
from tests.support.standin.search import search
from tests.support.standin.values import as_list
from tests.support.standin.wire import Reply, elastic, null_pointer, standard


@dataclass
class Token:
    source: dict
    frozen: dict | None  # the configuration as it was when the token was made


def info(cluster, request):
    request.caller.require(TOKEN_ACTION + "info")
    return Reply(200, {"enabled": _signing_key(cluster) is not None, "initialized": True})


def create(cluster, request):
    caller, body, settings = request.caller, request.json(), _settings(cluster)
    now = int(time.time()) * 1000
    requested = _parse_requested(cluster, body.get("requested"))
    periods = (body.get("expires_after"), settings.get("max_validity"))
    ends = [add_period(now, period) for period in periods if period is not None]
    if None in ends:
        raise _invalid(cluster, "expires_after", invalid_value(body.get("expires_after"), PERIOD_FORMS))
    caller.require(TOKEN_ACTION + "_own/create")
    if _signing_key(cluster) is None:
        raise _refusal(500, "AuthTokenProvider is not configured")
    if requested is None:
        raise null_pointer("The list of excluded cluster permissions is null")
    base = _base(caller, requested.get("roles"))
    _check_limit(cluster, caller, settings.get("max_tokens_per_user", 100))
    for key, default in (
        ("exclude_cluster_permissions", [TOKEN_ACTION + "_own/create"]),
        ("exclude_index_permissions", []),
    ):
        requested[key] = requested.get(key, []) + as_list(settings.get(key, default))
    policy = str(settings.get("freeze_privileges")).lower()
    freeze = {"always": True, "never": False}.get(policy, body.get("freeze_privileges", True))
    if freeze:
        kinds = ("tenants", "actiongroups", "rolesmapping", "roles")
        versions = {kind if cluster.flx else kind.upper(): cluster.documents[kind].version for kind in kinds}
        base["config"] = [{"type": kind, "version": version} for kind, version in versions.items()]
    source = {
        "user_name": caller.name,
        "token_name": body.get("name"),
        "requested": {key: value for key, value in requested.items() if value},
        "base": base,
        "created_at": now,
        **({"expires_at": min(ends)} if ends else {}),
    }
    key = secrets.token_urlsafe(16)
    cluster.tokens[key] = Token(source, cluster.active if freeze else None)
    return Reply(200, {"token": _jwt(cluster, key), "id": key, **source})


def get(cluster, request, key):
    token = _find(cluster, request.caller, key, "get")
    return Reply(200, token.source) if token else standard(404, error=f"No such auth token: {key}")


def revoke(cluster, request, key):
    token = _find(cluster, request.caller, key, "revoke")
    if not token:
        # Before FLX 4 the status reaches only the body.
        return Reply(404 if cluster.flx >= 4 else 200, {"status": 404, "error": f"No such auth token: {key}"})
    if "revoked_at" in token.source:
        return standard(200, info="Auth token was already revoked")
    token.source["revoked_at"] = int(time.time() * 1000)
    cluster.tokens[key] = cluster.tokens.pop(key)  # an update moves a document to the end of unsorted results
    return standard(200, info="Auth token has been revoked")


def find_many(cluster, request):
    request.caller.require(TOKEN_ACTION + "_own/search")
    body = request.json() if request.content else {}
    body |= {name: request.query[name] for name in ("from", "size") if name in request.query}
    if not _may_see_all(cluster, request.caller, "search"):
        body["query"] = {"bool": {"must": [_owned_by(request.caller), *as_list(body.get("query"))]}}
    return _hits(cluster, body)


def search_index(cluster, request):
    if not request.caller.is_admin_certificate:
        raise request.caller.refusal("indices:data/read/search")
    return _hits(cluster, request.json())


def _hits(cluster, body):
    total, keys = search(_sources(cluster), body, sorts_by_id=cluster.dialect.has_mapping_types)
    common = {"_index": ".searchguard_authtokens", **({"_type": "_doc"} if cluster.dialect.has_mapping_types else {})}
    hits = [{**common, "_id": key, "_score": 1.0, "_source": cluster.tokens[key].source} for key in keys]
    return Reply(200, {"timed_out": False, "hits": {"total": {"value": total, "relation": "eq"}, "hits": hits}})


def caller_for(cluster, jwt, address):
    """Whom this JWT logs in, if anybody."""
    try:
        key = json.loads(base64.urlsafe_b64decode(jwt.split(".")[1] + "=="))["jti"]
        token = cluster.tokens[key]
    except (LookupError, TypeError, ValueError):
        return None
    source, base = token.source, token.source["base"]
    expired = source.get("expires_at", float("inf")) <= time.time() * 1000
    if expired or "revoked_at" in source or _signing_key(cluster) is None or jwt != _jwt(cluster, key):
        return None
    roles = (tuple(base.get(name, ())) for name in ("roles_be", "roles_sg"))
    label = f"(AuthToken {source['token_name']} [{key}])"
    config = token.frozen or cluster.active
    return Caller(
        source["user_name"],
        "",
        config,
        address,
        *roles,
        token=label,
        requested=source["requested"],
        flx=bool(cluster.flx),
    )


def _settings(cluster):
    return (
        cluster.active.get("auth_token_service", {})
        if cluster.flx
        else cluster.sg_config.get("auth_token_provider", {})
    )


def _signing_key(cluster):
    """None while the service is off."""
    settings = _settings(cluster)
    if not settings.get("enabled"):
        return None
    fallback = cluster.generated_key if cluster.flx else None
    return settings.get("jwt_signing_key") or settings.get("jwt_signing_key_hs512") or fallback


def _jwt(cluster, key):
    def encode(data):
        return base64.urlsafe_b64encode(data).rstrip(b"=")

    source = cluster.tokens[key].source
    audience = _settings(cluster).get("jwt_aud_claim", "searchguard_tokenauth")
    claims = {"sub": source["user_name"], "jti": key, "aud": audience, "nbf": source["created_at"] // 1000}
    if "expires_at" in source:
        claims["exp"] = source["expires_at"] // 1000
    signed = b".".join(encode(json.dumps(part).encode()) for part in ({"alg": "HS512"}, claims))
    secret = json.dumps(_signing_key(cluster), sort_keys=True).encode()
    return (signed + b"." + encode(hmac.digest(secret, signed, "sha512"))).decode()


def _parse_requested(cluster, given):
    """The privileges asked for, without the keys that this release ignores. None stands for a broken short form."""
    if given == "*":
        return None
    if not isinstance(given, dict):
        raise _invalid(cluster, "requested", MISSING if given is None else invalid_value(given, "An object"))
    kinds = ["index", "tenant"] + (["alias", "data_stream"] if cluster.flx >= 3 else [])
    entries = {f"{kind}_permissions": (f"{kind}_patterns", "allowed_actions") for kind in kinds}
    grants = ("cluster_permissions", *entries)
    if cluster.flx < 3:
        entries["exclude_index_permissions"] = ("index_patterns", "actions")
    known = ("cluster_permissions", *entries, "exclude_cluster_permissions", "roles")
    requested = {key: as_list(given[key]) for key in known if given.get(key) is not None}
    for key in requested.keys() & entries.keys():
        _check_entries(cluster, f"requested.{key}", requested[key], entries[key])
        requested[key] = [{field: as_list(entry[field]) for field in entries[key]} for entry in requested[key]]
    if not any(map(requested.get, (*grants, "roles"))):
        raise _invalid(cluster, "requested", problem("No permissions or roles have been specified"))
    return None if cluster.flx and not requested.keys() & grants else requested


def _check_entries(cluster, path, entries, fields):
    for number, entry in enumerate(entries):
        for field in fields:
            if isinstance(entry, dict) and entry.get(field):
                continue
            if not cluster.flx:
                raise _invalid(cluster, path, problem("Invalid value", value=_hollow(entries)))
            raise _invalid(cluster, f"{path}.{number}.{field}", MISSING + invalid_value([], "A list with an item"))


def _hollow(value):
    """Release 53 quotes a value as the list of its members, at every depth, so only brackets are left."""
    members = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return [_hollow(member) for member in members]


def _base(caller, wanted):
    """The caller's backend and directly assigned roles, cut down to those asked for. Mapped roles do not count."""
    held = {"roles_be": caller.backend_roles, "roles_sg": caller.direct_roles}
    base = {key: kept for key, roles in held.items() if (kept := [r for r in roles if not wanted or r in wanted])}
    if not base:
        raise _refusal(
            400,
            "Cannot create token. The resulting token would have no privileges as the specified roles do not "
            f"intersect with the user's roles. Specified: {java_list(wanted) if wanted else 'null'} "
            f"User: {java_list(caller.backend_roles)} + {java_list(caller.direct_roles)}",
        )
    return base


def _check_limit(cluster, caller, limit):
    if limit == 0:
        raise _refusal(403, "Cannot create token. max_tokens_per_user is set to 0")
    if 0 < limit <= search(_sources(cluster), {"query": _owned_by(caller)})[0]:
        raise _refusal(
            403, f"Cannot create token. Token limit per user exceeded. Max number of allowed tokens is {limit}"
        )


def _owned_by(caller):
    # The field is analysed: "svc-ci" finds nothing, and "ci" finds the tokens of "svc-ci".
    return {"term": {"user_name": caller.name}}


def _sources(cluster):
    return {key: token.source for key, token in cluster.tokens.items()}


def _may_see_all(cluster, caller, verb):
    if caller.is_admin_certificate and not cluster.flx:
        raise null_pointer()
    return caller.may(f"{TOKEN_ACTION}_all/{verb}")


def _find(cluster, caller, key, verb):
    caller.require(f"{TOKEN_ACTION}_own/{verb}")
    token = cluster.tokens.get(key)
    return (
        token if token and (token.source["user_name"] == caller.name or _may_see_all(cluster, caller, verb)) else None
    )


def _refusal(status, reason):
    return elastic(status, "status_exception", reason, caused_by="token_creation_exception")


def _invalid(cluster, path, errors):
    problems = {path: errors}
    return invalid(problems) if cluster.flx else standard(400, error=summary(problems), detail=problems)
