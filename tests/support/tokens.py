"""The token service of a test server, and owners for tokens."""

import base64
import secrets

from tests.support.server import ADMIN_CERT

TOKENS = "/_searchguard/authtoken"
MONITOR = {"cluster_permissions": ["cluster:monitor/*"]}
LOGS = [{"index_patterns": ["logs-*"], "allowed_actions": ["*"]}]


def new_key(size=64):
    return base64.urlsafe_b64encode(secrets.token_bytes(size)).decode()


class Tokens:
    """Tokens cannot be deleted, so each test has owners of its own."""

    def __init__(self, lab):
        self.lab = lab
        self.configure(enabled=True, jwt_signing_key_hs512=new_key())
        permissions = ["SGS_CREATE_MANAGE_OWN_AUTH_TOKEN", "cluster:monitor/*"]
        lab.witness.plant("roles", {"own_tokens": {"cluster_permissions": permissions}})
        self.admin = lab.login = lab.plant_user(self.word(), "b0ss-s3cret", ["admin"])

    @staticmethod
    def word():
        return f"u{secrets.token_hex(4)}"

    def configure(self, **settings):
        return self.lab.changes("sg_auth_token_service", login=ADMIN_CERT, **settings)

    def user(self, name=None):
        return self.lab.plant_user(name or self.word(), "us3r-s3cret", search_guard_roles=["own_tokens"])

    def make(self, login, name="ci"):
        answer = self.lab.server.request("POST", TOKENS, {"name": name, "requested": MONITOR}, login=login)
        assert answer.ok, answer.text
        return answer.json()

    def stored(self, owner=None):
        query = {"size": 1000, "query": {"term": {"user_name.keyword": (owner or self.admin)[0]}}}
        hits = self.lab.server.request("POST", f"{TOKENS}/_search", query, login=self.admin).json()["hits"]["hits"]
        return {hit["_id"]: hit["_source"] for hit in hits}

    def live(self, owner=None):
        return {token_id for token_id, token in self.stored(owner).items() if "revoked_at" not in token}

    def works(self, jwt):
        return self.lab.witness.whoami(jwt) is not None
