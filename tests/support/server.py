"""A handle on a running server, real or stand-in."""

from dataclasses import dataclass, field
from pathlib import Path

import requests
from requests.adapters import HTTPAdapter

from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.keys import Pki

ADMIN_CERT = "admin certificate"


@dataclass(frozen=True)
class Server:
    name: str
    url: str
    pki: Pki
    login: tuple[str, str] = ("admin", "admin")
    # Only the launcher's servers have these two, which sgadmin needs.
    home: Path | None = None
    transport_port: int | None = None
    # Keeps its connections, apart for each client certificate.
    _adapter: HTTPAdapter = field(default_factory=HTTPAdapter, repr=False, compare=False)

    def request(self, method, path, body=None, *, login=ADMIN_CERT, headers=None):
        """Send one request. `login` is ADMIN_CERT, a (user, password) pair, a token, or None."""
        request = requests.Request(method, self.url, json=body, headers=dict(headers or {}))
        certificate = (str(self.pki.admin_cert), str(self.pki.admin_key)) if login == ADMIN_CERT else None
        if isinstance(login, tuple):
            request.auth = tuple(part.encode() for part in login)
        elif login and not certificate:
            request.headers["Authorization"] = f"Bearer {login}"
        prepared = request.prepare()
        prepared.url = self.url + path  # requests would resolve a name such as ".."
        answer = self._adapter.send(prepared, verify=str(self.pki.ca), cert=certificate, timeout=120)
        answer.content  # noqa: B018 (reading it frees the connection)
        if answer.status_code == 401:
            self._adapter.close()  # release 53 leaves the connection stuck after a revoked token
        return answer

    def environment(self, login=ADMIN_CERT):
        """The variables that point the collection at this server."""
        if login == ADMIN_CERT:
            credentials = {"CLIENT_CERT": self.pki.admin_cert, "CLIENT_KEY": self.pki.admin_key}
        elif isinstance(login, tuple):
            credentials = {"USER": login[0], "PASSWORD": login[1]}
        else:
            credentials = {"TOKEN": login}
        values = {"URL": self.url, "CA_PATH": self.pki.ca, **credentials}
        return {f"SEARCHGUARD_{name}": str(value) for name, value in values.items()}
