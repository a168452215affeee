"""A handle on a running server, real or stand-in."""

from dataclasses import dataclass
from pathlib import Path

import requests

from tests.support.pki import Pki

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

    def request(self, method, path, body=None, *, login=ADMIN_CERT, headers=None):
        """Send one request. `login` is ADMIN_CERT, a (user, password) pair, a token, or None."""
        with requests.Session() as session:
            session.trust_env = False
            if login == ADMIN_CERT:
                session.cert = (str(self.pki.admin_cert), str(self.pki.admin_key))
            elif isinstance(login, tuple):
                session.auth = tuple(part.encode() for part in login)
            elif login:
                session.headers["Authorization"] = f"Bearer {login}"
            request = session.prepare_request(requests.Request(method, self.url, json=body, headers=headers))
            request.url = self.url + path  # requests would resolve a name such as ".."
            return session.send(request, verify=str(self.pki.ca), timeout=120)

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
