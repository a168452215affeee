"""Real requests as the users of a random configuration."""

import contextlib
import json

import urllib3

from tests.support.random_access import ALIAS, ALIASED, INDICES, MISSING_INDEX, TENANTS

PASSWORD = "the oracle's password"
CARD = "4111"
CLUSTER_REQUESTS = {
    "cluster:monitor/health": "/_cluster/health",
    "cluster:admin/repository/get": "/_snapshot",
    "indices:admin/template/get": "/_template",
}


class Visitor:
    """Finds out what one user may do, with requests that change nothing."""

    def __init__(self, lab, pool, user):
        self._lab, self._pool = lab, pool
        self._headers = urllib3.make_headers(basic_auth=f"{user}:{PASSWORD}") | {"Content-Type": "application/json"}

    def findings(self):
        """Each as (action, index, tenant), with whether it was allowed."""
        for index in INDICES:
            yield ("read", index, None), self._reads(index)
            yield ("write", index, None), self._writes(index)
            yield ("delete", index, None), self._may("DELETE", f"/{index}/_doc/none")
            yield ("indices:admin/settings/update", index, None), self._may(*self._managing(index)[0])
        # Deleting and closing are harmless only where there is no index.
        yield ("manage", MISSING_INDEX, None), any(self._may(*request) for request in self._managing(MISSING_INDEX))
        for action, path in CLUSTER_REQUESTS.items():
            yield (action, None, None), self._may("GET", path)
        tenants = self._send("GET", "/_searchguard/authinfo")[1]["sg_tenants"]
        for tenant in (*TENANTS, "SGS_GLOBAL_TENANT"):
            yield ("read", None, tenant), tenant in tenants
            yield ("write", None, tenant), tenants.get(tenant, False)

    def restrictions(self, index):
        """The types that show in a search, and those that could show. None for a user who may not search."""
        status, answer = self._send("GET", f"/{index}/_search")
        if status == 403:
            return None
        documents = [hit["_source"] for hit in answer["hits"]["hits"]]
        signs = {
            "dls": len(documents) < 2,
            "fls": "secret" not in documents[0],
            "masked_fields": documents[0]["card"] != CARD,
        }
        return {name for name, shows in signs.items() if shows}

    def _reads(self, index):
        document = f"/{index}/_doc/1"
        explain, vectors = f"/{index}/_explain/1", f"/{index}/_termvectors/1"
        if self._lab.is_version6:
            explain, vectors = f"{document}/_explain", f"{document}/_termvectors"
        paths = (f"/{index}/_search", document, f"{explain}?q=n:1", vectors)
        many = {"docs": [{"_index": index, "_type": "_doc", "_id": "1"}]}
        return any(self._may("GET", path) for path in paths) or any(
            self._may("POST", path, many) for path in ("/_mget", "/_mtermvectors")
        )

    def _writes(self, index):
        update = [{"update": {"_index": index, "_type": "_doc", "_id": "none"}}, {"doc": {"n": 3}}]
        return self._may("PUT", f"/{index}/_doc/1?op_type=create", {"n": 1}) or self._may("POST", "/_bulk", *update)

    @staticmethod
    def _managing(index):
        return [
            ("PUT", f"/{index}/_settings?preserve_existing=true", {"number_of_replicas": 0}),
            ("POST", f"/{index}/_open"),
            ("POST", f"/{index}/_close"),
            ("DELETE", f"/{index}/_alias/none"),
            ("DELETE", f"/{index}"),
        ]

    def _may(self, method, path, *lines):
        status, answer = self._send(method, path, *lines)
        # A request with several parts answers 200, and refuses each part.
        is_refused = "security_exception" in json.dumps(answer)
        assert is_refused or status in (200, 404, 409), answer
        return not is_refused

    def _send(self, method, path, *lines):
        body = "".join(f"{json.dumps(line)}\n" for line in lines) or None
        answer = self._pool.request(method, self._lab.server.url + path, body=body, headers=self._headers)
        return answer.status, json.loads(answer.data)


@contextlib.contextmanager
def filled_indices(lab):
    for index in INDICES:
        body = {"settings": {"number_of_shards": 1, "number_of_replicas": 0}}
        assert lab.server.request("PUT", f"/{index}", body | {"aliases": {ALIAS: {}} if index == ALIASED else {}}).ok
        for number in (1, 2):
            document = {"n": number, "secret": "s", "card": CARD}
            assert lab.server.request("PUT", f"/{index}/_doc/{number}?refresh=true", document).ok
    yield
    for index in INDICES:
        assert lab.server.request("DELETE", f"/{index}").ok


def plant(lab, original, configuration):
    contents = {name: original[name][1] | entities for name, entities in configuration.entities().items()}
    ((key, settings),) = ((key, one) for key, one in original["config"][1].items() if key != "_sg_meta")
    contents["config"] = original["config"][1] | {key: {"dynamic": settings["dynamic"] | configuration.switches()}}
    lab.witness.overwrite(contents)
