"""Sees and plants what a server holds, with the admin certificate and without the collection's code."""

import base64
import json

from tests.support.targets import FLX, V6

CLASSIC_TYPES = ("internalusers", "roles", "rolesmapping", "actiongroups", "tenants", "blocks", "config")
VERSION6_KEYS = {"roles": "backend_roles", "backendroles": "backend_roles", "permissions": "allowed_actions"}
VERSION6_KEYS |= {"cluster": "cluster_permissions", "readonly": "reserved"}


class Witness:
    def __init__(self, server, generation):
        self.server = server
        self.generation = generation

    def documents(self):
        """Each type's version, which every write raises, and its content."""
        if self.generation == FLX:
            types = self._request("GET", "/_searchguard/config")
            types["config_vars"]["_version"] = json.dumps(types["config_vars"], sort_keys=True)
            return {name: (entry.get("_version"), entry.get("content") or {}) for name, entry in types.items()}
        if self.server.name.startswith("standin"):
            found = {name: self.server.request("GET", self.path(name)).json() for name in CLASSIC_TYPES}
        else:
            answer = self._request("POST", self.path("_mget"), {"ids": CLASSIC_TYPES})
            found = {document["_id"]: document for document in answer["docs"]}
        return {
            name: (document["_version"], json.loads(base64.b64decode(document["_source"][name])))
            for name, document in found.items()
            if document.get("found")
        }

    def versions(self):
        return {name: version for name, (version, _unused) in self.documents().items()}

    def raw(self, type_name):
        return self.documents()[type_name][1]

    def entity(self, type_name, name):
        entries = self.raw(type_name)
        return self.plain(entries[name]) if name in entries else None

    def plain(self, raw):
        """Without its empty fields and its hash, and with version 6's simple keys renamed."""
        names = VERSION6_KEYS if self.generation == V6 else {}
        entity = {names.get(key, key): value for key, value in _filled(raw).items() if key != "hash"}
        # Version 6 turns flags into text at its first write.
        return {key: True if value == "true" else value for key, value in entity.items()}

    def plant(self, type_name, entries):
        """Add entries the way sgadmin and sgctl do, past every check of the management API."""
        self.overwrite({type_name: {**self.raw(type_name), **entries}})

    def overwrite(self, contents):
        if self.generation == FLX:
            body = {name: {"content": _without_static(content)} for name, content in contents.items()}
            self._request("PUT", "/_searchguard/config", body)
            return
        for name, content in contents.items():
            encoded = base64.b64encode(json.dumps(content).encode()).decode()
            self._request("PUT", f"{self.path(name)}?refresh=true", {name: encoded})
        self._request("DELETE", "/_searchguard/api/cache")

    def restore(self, documents):
        now = self.documents()
        changed = {name: content for name, (_unused, content) in documents.items() if now[name][1] != content}
        for name in (
            now["config_vars"][1].keys() - changed.pop("config_vars").keys() if "config_vars" in changed else ()
        ):
            self._request("DELETE", f"/_searchguard/config/vars/{name}")
        if changed:
            self.overwrite(changed)

    def whoami(self, login):
        """The server's authinfo for a login, or None when it is refused."""
        answer = self.server.request("GET", "/_searchguard/authinfo", login=login)
        assert answer.status_code in (200, 401, 503), answer.text
        return answer.json() if answer.ok else None

    def cluster_name(self):
        # A build from source may lack the route for GET /.
        return self._request("GET", "/_cluster/health")["cluster_name"]

    def path(self, type_name):
        return f"/searchguard/{'sg' if self.generation == V6 else '_doc'}/{type_name}"

    def _request(self, method, path, body=None):
        answer = self.server.request(method, path, body)
        assert answer.ok, answer.text
        return answer.json()


def _without_static(content):
    """FLX 1.6 stores copies of its built-in entities, and does not take the flagged ones back."""
    return {name: one for name, one in content.items() if not (isinstance(one, dict) and one.get("static"))}


def _filled(value):
    if isinstance(value, dict):
        return {key: _filled(member) for key, member in value.items() if member not in (None, False, "", [], {})}
    return [_filled(member) for member in value] if isinstance(value, list) else value
