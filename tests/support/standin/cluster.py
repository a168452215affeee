"""The state: one document for each type of configuration, and what the node last loaded from them."""

import itertools
import json
import re
import secrets
import threading
import time
from dataclasses import dataclass

from tests.support.standin import beans, demo
from tests.support.standin.built_ins import built_ins
from tests.support.standin.values import nest

REQUIRED = ("internalusers", "roles", "rolesmapping", "actiongroups", "tenants")
ENTITY_TYPES = (*REQUIRED, "blocks")
_START_SECONDS = 1
# The node's environment is empty, so a placeholder gives its default or stays as it is.
_ENV = re.compile(r"\$\{env\.\w+:-([^}]*)\}")


@dataclass(frozen=True)
class Document:
    text: str
    version: int
    seq_no: int

    @property
    def etag(self):
        return f"1.{self.seq_no}"

    @property
    def metadata(self):
        return {"_version": self.version, "_seq_no": self.seq_no, "_primary_term": 1}


class Cluster:
    def __init__(self, name, dialect, community, initialised, planted):
        self.name, self.dialect, self.flx, self.community = name, dialect, dialect.flx, community
        self.uuid = secrets.token_urlsafe(16)
        self.lock = threading.Lock()
        self.built_ins = built_ins(dialect)
        self.documents, self.active, self.tokens, self.variables = {}, {}, {}, {}
        self.generated_key = secrets.token_urlsafe(64)
        self.has_index = False
        self._starts_at = None
        self._sequence = itertools.count()
        for kind, content in ((demo.documents(self.flx) if initialised else {}) | planted).items():
            self.store(kind, content)
        self.reload()

    @property
    def initialised(self):
        return all(kind in self.active for kind in (REQUIRED if self.flx else (*REQUIRED, "config")))

    @property
    def sg_config(self):
        return self.active.get("config", {}).get("sg_config", {}).get("dynamic", {})

    def etag(self, kind):
        return self.documents[kind].etag if kind in self.documents else None

    def store(self, kind, content):
        """Write a document without telling the node."""
        if not self.flx:
            content = {"_sg_meta": {"type": kind, "config_version": 2}} | content
        version = self.documents[kind].version + 1 if kind in self.documents else 1
        self.documents[kind] = Document(json.dumps(content), version, next(self._sequence))
        self.has_index = True

    def start_when_due(self):
        """A classic node that has no configuration keeps looking for one, and so finds it a little later."""
        if self.flx or self.initialised or not self.documents.keys() >= {*REQUIRED, "config"}:
            return
        self._starts_at = self._starts_at or time.monotonic() + _START_SECONDS
        if time.monotonic() >= self._starts_at:
            self.reload()

    def save(self, kind, content):
        self.store(kind, content)
        self.reload()

    def reload(self):
        # A new dict each time: frozen tokens hold on to the old one.
        loaded = {kind: self.with_built_ins(kind) for kind in self.documents}
        # Until a restart, FLX's token service runs on the last document that was not empty.
        if self.flx and not (loaded.get("auth_token_service") or loaded.get("config")):
            loaded["auth_token_service"] = self.active.get("auth_token_service", {})
        self.active = loaded

    def with_built_ins(self, kind):
        stored, own = self.read(kind), self.built_ins.get(kind, {})
        return own | stored if self.dialect.confuses_built_ins else stored | own

    def read(self, kind):
        """A document as the server's loader sees it, without the built-in entities."""
        text = self.documents[kind].text if kind in self.documents else "{}"
        content = json.loads(text if self.flx and kind == "blocks" else _ENV.sub(r"\1", text))
        if self.flx:
            return {name: nest(item) for name, item in content.items() if not name.startswith("_sg")}
        return {name: beans.pad(kind, item) for name, item in content.items() if name != "_sg_meta"}
