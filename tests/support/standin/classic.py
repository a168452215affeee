"""Release 53's sg_config, and its configuration index."""

import base64
import json

from tests.support.standin import beans
from tests.support.standin.patching import apply_patch
from tests.support.standin.validation import check_body
from tests.support.standin.wire import Reply, api, elastic


def get_config(cluster, request):
    if not cluster.flx and "config" not in cluster.documents:
        raise api(500, "Configuration of type config is not available")
    return Reply(200, cluster.read("config"))


def put_config(cluster, request):
    _save(cluster, request.json())
    return api(200, "'sg_config' updated.")


def patch_config(cluster, request):
    # Pruning drops every "http_enabled: false", and saving fills in true.
    base = {name: beans.prune("config", item) for name, item in cluster.read("config").items()}
    _save(cluster, apply_patch(request, base, is_flx=False).get("sg_config"))
    return api(200, "Resource updated.")


def _save(cluster, body):
    check_body(body, {"dynamic": dict})
    cluster.save("config", {"sg_config": beans.pad("config", body)})


def create_index(cluster, request):
    request.caller.require("indices:admin/create")
    if cluster.has_index:
        raise elastic(400, "resource_already_exists_exception", f"index [searchguard/{cluster.uuid}] already exists")
    cluster.has_index = True
    return Reply(200, {"acknowledged": True, "shards_acknowledged": True, "index": "searchguard"})


def get_document(cluster, request, kind):
    request.caller.require("indices:data/read/get")
    if not cluster.has_index:
        raise elastic(404, "index_not_found_exception", "no such index [searchguard]")
    document = cluster.documents.get(kind)
    if not document or not request.caller.is_admin_certificate:
        return Reply(404, _address(kind) | {"found": False})
    source = {kind: base64.b64encode(document.text.encode()).decode()}
    return Reply(200, _address(kind) | document.metadata | {"found": True, "_source": source})


def put_document(cluster, request, kind):
    """Logins go on by the old content until the cache is flushed."""
    if not request.caller.is_admin_certificate:
        raise request.caller.refusal("")
    old = cluster.documents.get(kind)
    stale = "if_seq_no" in request.query and (not old or request.query["if_seq_no"] != str(old.seq_no))
    if stale or (old and request.query.get("op_type") == "create"):
        raise elastic(409, "version_conflict_engine_exception", f"[{kind}]: version conflict")
    cluster.store(kind, json.loads(base64.b64decode(request.json()[kind])))
    cluster.start_when_due()
    result = {"result": "updated" if old else "created"}
    return Reply(200 if old else 201, _address(kind) | cluster.documents[kind].metadata | result)


def _address(kind):
    return {"_index": "searchguard", "_type": "_doc", "_id": kind}
