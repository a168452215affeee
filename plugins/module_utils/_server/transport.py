# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One HTTP exchange, within a deadline and a size limit."""

from __future__ import annotations

import contextlib
import importlib
import socket
import ssl
import threading
import warnings
from typing import Any, Iterator
from urllib.parse import unquote, urlsplit

from .._base.errors import SearchGuardError
from .._base.libraries import require
from .answer import Answer
from .certificates import Certificate, certificates_in
from .connection import Connection
from .proxies import proxy_for
from .tls import ssl_context
from .transport_errors import PROXY_ADVICE, explained, too_slow

MAX_ANSWER_BYTES = 256 * 1024 * 1024
_CHUNK_BYTES = 1024 * 1024
_WATCH_SECONDS = 0.05


class Transport:
    """Keeps one open connection for each address. It knows nothing of logins, and serves one request at a time."""

    # One that remembers its answers serves many entities from one read.
    prefers_whole_types = False

    def __init__(self, connection: Connection) -> None:
        self._urllib3 = require("urllib3", "to talk to Search Guard")
        self._proxies = dict(connection.proxies)
        self._tls = connection.tls
        self._context = ssl_context(connection.tls)
        self._managers: dict[str, Any] = {}
        self._sockets: dict[str, Any] = {}
        # In PEM, by address.
        self._node_certificates: dict[str, str] = {}
        if self._urllib3.__version__.startswith("1."):
            # It does not tell OpenSSL an IP address, and checks the certificate's name itself when OpenSSL does not.
            self._context.check_hostname = False
        if not connection.tls.validate_certs:
            warnings.filterwarnings("ignore", message="Unverified HTTPS request")

    def exchange(
        self, method: str, address: str, path: str, headers: dict[str, str], data: bytes | None, timeout: float
    ) -> Answer:
        manager = self._manager(address)
        try:
            with self._deadline(address, timeout):
                response = manager.request(
                    method,
                    address + path,
                    body=data,
                    headers=headers,
                    timeout=timeout,
                    retries=False,
                    redirect=False,
                    preload_content=False,
                    enforce_content_length=True,
                )
                content = _read_within_limit(response, address)
        except (OSError, self._urllib3.exceptions.HTTPError) as error:
            raise explained(error, address, timeout, self._tls) from None
        return Answer(response.status, content.decode("utf-8", "replace"), response.headers)

    def node_certificate(self, address: str) -> Certificate | None:
        """None until it has connected, and without TLS."""
        return next(iter(certificates_in(self._node_certificates.get(address, ""))), None)

    def close(self) -> None:
        for address in list(self._managers):
            self._hang_up(address)
            self._managers.pop(address).clear()

    @contextlib.contextmanager
    def _deadline(self, address: str, seconds: float) -> Iterator[None]:
        """A socket's timeout starts anew with each byte, so only hanging up ends an answer that trickles."""
        expired = threading.Event()
        finished = threading.Event()

        def watch() -> None:
            finished.wait(seconds)
            # Again and again, since the connection may not have been made yet.
            while not finished.is_set():
                if self._hang_up(address):
                    expired.set()
                finished.wait(_WATCH_SECONDS)

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()
            if expired.is_set():
                raise too_slow(address, seconds) from None

    def _hang_up(self, address: str) -> bool:
        """Whether there was an open connection."""
        try:
            # Below the TLS layer, which another thread may be reading.
            socket.socket.shutdown(self._sockets.pop(address), socket.SHUT_RDWR)
        except (KeyError, OSError):
            return False
        return True

    def _manager(self, address: str) -> Any:
        if address not in self._managers:
            proxy = proxy_for(address, self._proxies)
            tls = {"ssl_context": self._context, "cert_reqs": self._context.verify_mode}
            manager = self._proxy_manager(proxy, tls) if proxy else self._urllib3.PoolManager(**tls)
            self._remember_sockets(manager, address)
            self._managers[address] = manager
        return self._managers[address]

    def _proxy_manager(self, proxy: str, tls: dict[str, Any]) -> Any:
        try:
            parts = urlsplit(proxy)
            user, password = unquote(parts.username or ""), unquote(parts.password or "")
            if parts.scheme.startswith("socks"):
                socks = importlib.import_module("urllib3.contrib.socks")
                return socks.SOCKSProxyManager(proxy, user or None, password or None, **tls)
            headers = self._urllib3.make_headers(proxy_basic_auth=f"{user}:{password}") if user else {}
            return self._urllib3.ProxyManager(proxy, proxy_headers=headers, **tls)
        except (ValueError, ImportError):
            raise SearchGuardError(f"The proxy's address is not valid, or it needs PySocks. {PROXY_ADVICE}") from None

    def _remember_sockets(self, manager: Any, address: str) -> None:
        try:
            pool = manager.connection_from_url(address)
        except ValueError:
            raise SearchGuardError(f"{address} is not a valid address. Check url.") from None
        base: Any = pool.ConnectionCls
        sockets, certificates = self._sockets, self._node_certificates

        class Remembering(base):
            def connect(self) -> None:
                super().connect()
                # TLS inside a proxy's TLS is a wrapper around the socket.
                sockets[address] = getattr(self.sock, "socket", self.sock)
                if hasattr(self.sock, "getpeercert"):
                    certificates[address] = ssl.DER_cert_to_PEM_cert(self.sock.getpeercert(True) or b"")

        pool.ConnectionCls = Remembering


def _read_within_limit(response: Any, address: str) -> bytearray:
    content = bytearray()
    for chunk in response.stream(_CHUNK_BYTES, decode_content=False):
        content += chunk
        if len(content) > MAX_ANSWER_BYTES:
            response.close()
            raise SearchGuardError(
                f"The answer of {address} is larger than {MAX_ANSWER_BYTES >> 20} MiB, which is the limit. "
                "Check that url leads to Elasticsearch."
            )
    return content
