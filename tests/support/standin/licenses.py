"""Licences. Only the vendor can sign a real one, so the signature here is a fixed text."""

import base64
import datetime
import json
import re

from tests.support.standin.validation import check_body
from tests.support.standin.wire import Reply, api, null_pointer

_PGP_ERROR = "org.bouncycastle.openpgp.PGPException: "
_API_CLASS = "com.floragunn.searchguard.dlic.rest.api.SearchGuardRestApiActions"
_HEAD = "-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA512\n\n"
_MESSAGE = re.compile(
    r"-----BEGIN PGP SIGNED MESSAGE-----.*?\n\r?\n(.*)-----BEGIN PGP SIGNATURE-----(.*)-----END PGP SIGNATURE-----",
    re.DOTALL,
)


def make_license(uid, **fields):
    """A key that the stand-in accepts, good for a year. `fields` replace parts of its payload."""
    payload = json.dumps(_payload(uid, "FULL", 365) | fields, indent=2)
    text = f"{_HEAD}{payload}\n-----BEGIN PGP SIGNATURE-----\n\nstand-in\n-----END PGP SIGNATURE-----\n"
    return base64.b64encode(text.encode()).decode()


def decode(key):
    """The payload of a key. Raises ValueError with the server's reason."""
    text = re.sub(r"[\r\n]|---- SCHNIPP .*? ----|---- SCHNAPP ----", "", str(key).strip())
    try:
        match = _MESSAGE.search(base64.b64decode(text, validate=True).decode(errors="replace"))
    except ValueError:
        raise ValueError("java.lang.IllegalArgumentException: Unrecognized character") from None
    if not match or match[2].strip() != "stand-in":
        reason = "Invalid license signature" if match else "Cannot find license signature"
        raise ValueError(_PGP_ERROR + reason)
    return json.loads(match[1])


def put(cluster, request):
    body = request.json()
    check_body(body, {"sg_license": str}, mandatory=["sg_license"])
    if not (key := body["sg_license"]):
        raise api(400, "License must not be null.")
    try:
        facts = _describe(decode(key))
    except ValueError as error:
        reason = str(error).removeprefix(_PGP_ERROR) if cluster.flx else error
        raise api(400, f"License could not be decoded due to: {reason}") from None
    if not facts["is_valid"]:
        raise api(400, f"License invalid due to: {','.join(facts['msgs'])}")
    if cluster.flx:
        cluster.save("license_key", {"key": key})
        return api(200, "License updated.")
    dynamic = cluster.read("config")["sg_config"]["dynamic"]
    cluster.save("config", {"sg_config": {"dynamic": dynamic | {"license": key}}})
    return api(200, "License updated.") if "license" in dynamic else api(201, "License created.")


def show(cluster, request):
    if not cluster.flx and not cluster.initialised:
        raise null_pointer()
    answer = {"_nodes": {"total": 1, "successful": 1, "failed": 0}, "cluster_name": cluster.name}
    if cluster.community:
        facts = {"msgs": ["No license required because enterprise modules are not enabled"], "license_required": False}
        modules = {}
    else:
        facts = _describe(_installed(cluster))
        modules = {"REST_MANAGEMENT_API": _management_module(cluster)}
    return Reply(200, answer | {"sg_license": facts, "modules": modules, "compatibility": {"modules_mismatch": False}})


def show_managed(cluster, request):
    """The same under the management API, where release 53 leaves out which cluster answers."""
    omitted = () if cluster.flx else ("_nodes", "cluster_name")
    return Reply(200, {key: value for key, value in show(cluster, request).body.items() if key not in omitted})


def _management_module(cluster):
    return {
        "type": "REST_MANAGEMENT_API",
        "description": "The management API",
        "is_enterprise": "true",
        "default_implementation": _API_CLASS,
        "actual_implementation": "n/a" if cluster.flx else _API_CLASS,
        "version": "" if cluster.flx else cluster.dialect.version,
        "gitsha1": "",
        "buildTime": "",
    }


def _installed(cluster):
    key = cluster.active.get("license_key", {}).get("key") if cluster.flx else cluster.sg_config.get("license")
    try:
        return decode(key or "")
    except ValueError:
        return _payload("00000000-0000-0000-0000-000000000000", "TRIAL", 60)


def _payload(uid, kind, days):
    today = datetime.date.today()
    return {
        "uid": uid,
        "type": kind,
        "features": ["COMPLIANCE"],
        "issued_date": str(today),
        "start_date": str(today),
        "expiry_date": str(today + datetime.timedelta(days)),
        "issued_to": "The world",
        "issuer": "floragunn GmbH",
        "major_version": 7,
        "cluster_name": "*",
        "allowed_node_count_per_cluster": 2**31 - 1,
    }


def _describe(payload):
    days = (datetime.date.fromisoformat(payload["expiry_date"]) - datetime.date.today()).days
    nodes = payload.get("allowed_node_count_per_cluster", 0)
    return {key: value for key, value in payload.items() if key != "issued_date"} | {
        "type": payload["type"].upper(),
        "issue_date": payload.get("issued_date"),
        "msgs": ["License is expired"] if days < 0 else [],
        "expiry_in_days": max(days, 0),
        "is_expired": days < 0,
        "is_valid": days >= 0,
        "action": "",
        "prod_usage": "Yes, one cluster with all commercial features and unlimited nodes per cluster.",
        "license_required": True,
        "allowed_node_count_per_cluster": "unlimited" if nodes > 1500 else str(nodes),
    }
