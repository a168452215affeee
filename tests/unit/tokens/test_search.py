from ansible_collections.sgops.searchguard.plugins.module_utils._server.client import Client
from ansible_collections.sgops.searchguard.plugins.module_utils._server.cluster import Cluster
from ansible_collections.sgops.searchguard.plugins.module_utils._tokens import api as token_api
from tests.support.connections import connection
from tests.support.standin import serve


def test_token_search_pages_through_tokens_of_one_second(monkeypatch):
    monkeypatch.setattr(token_api, "PAGE_SIZE", 3)
    with serve("standin-flx4") as server:
        server.request("PUT", "/_searchguard/config", {"auth_token_service": {"content": {"enabled": True}}})
        request = {"requested": {"cluster_permissions": ["*"]}}
        made = [
            server.request("POST", token_api.TOKENS, request, login=server.login).json()["id"] for _unused in range(10)
        ]
        login = {"login_user": "admin", "login_password": "admin", "use_proxy": False}
        api = token_api.TokenApi(Cluster(Client(connection(url=[server.url], ca_path=str(server.pki.ca), **login))))
        assert sorted(token.id for token in api.find("admin")) == sorted(made)
