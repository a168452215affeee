# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One HTTP exchange, and what it means when there is no answer."""

from __future__ import annotations

import socket
import ssl
import warnings
from typing import Any, Iterator
from urllib.parse import urlsplit

from ._answer import Answer
from ._connection import Connection
from ._errors import SearchGuardError
from ._libraries import require
from ._tls import ssl_context


class NoAnswer(SearchGuardError):
    """A failure that another try or another node may cure."""

    def __init__(self, message: str, *, sent: bool) -> None:
        super().__init__(message)
        self.sent = sent


class Transport:
    """Uses an adapter without a session, so that .netrc, cookies and redirects never come into play."""

    def __init__(self, connection: Connection) -> None:
        self._requests = require("requests", "to talk to Search Guard")
        self._verify = connection.tls.validate_certs
        self._proxies = dict(connection.proxies)
        self._adapter = _adapter(self._requests, ssl_context(connection.tls))
        if not self._verify:
            warnings.filterwarnings("ignore", message="Unverified HTTPS request")

    def exchange(
        self, method: str, address: str, path: str, headers: dict[str, str], data: bytes | None, timeout: float
    ) -> Answer:
        request = self._requests.PreparedRequest()
        request.method, request.url, request.body = method, address + path, data
        request.prepare_headers(headers)
        request.prepare_content_length(data)
        proxies = self._proxies_for(address)
        try:
            response = self._adapter.send(request, timeout=timeout, verify=self._verify, proxies=proxies)
            return Answer(response.status_code, response.content.decode("utf-8", "replace"), response.headers)
        except (OSError, self._requests.packages.urllib3.exceptions.HTTPError) as error:
            raise _explained(error, address, timeout) from None

    def close(self) -> None:
        self._adapter.close()

    def _proxies_for(self, address: str) -> dict[str, str]:
        if not self._proxies or self._requests.utils.should_bypass_proxies(address, self._proxies.get("no")):
            return {}
        return self._proxies


def _adapter(requests: Any, context: ssl.SSLContext) -> Any:
    class Adapter(requests.adapters.HTTPAdapter):
        def init_poolmanager(self, *arguments: Any, **options: Any) -> None:
            super().init_poolmanager(*arguments, ssl_context=context, **options)

        def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
            return super().proxy_manager_for(proxy, ssl_context=context, **options)

        def cert_verify(self, conn: Any, url: str, verify: bool, cert: None) -> None:
            # The inherited method would add the public CAs to those that the task trusts.
            conn.cert_reqs = "CERT_REQUIRED" if verify else "CERT_NONE"

    return Adapter()


def _causes(error: BaseException | None, depth: int = 8) -> Iterator[BaseException]:
    if error is not None and depth:
        yield error
        nested = [getattr(error, "reason", None), *error.args, error.__cause__, error.__context__]
        yield from _causes(next((cause for cause in nested if isinstance(cause, BaseException)), None), depth - 1)


def _explained(error: BaseException, address: str, timeout: float) -> SearchGuardError:
    # The libraries' own text is never shown: it can hold a proxy's password.
    causes = list(_causes(error))
    kinds = {type(cause).__name__ for cause in causes}
    if kinds & {"ProxyError", "InvalidProxyURL", "InvalidSchema"}:
        advice = "Check https_proxy and no_proxy, or set use_proxy: false."
        connected = not kinds & {"NewConnectionError", "ConnectTimeoutError"} and "Tunnel" not in str(causes[-1])
        return NoAnswer(f"Cannot reach {address} through the proxy. {advice}", sent=connected)
    for cause in causes:
        refusal = _tls_refusal(cause, address)
        if refusal:
            return SearchGuardError(refusal)
    if any(isinstance(cause, socket.gaierror) for cause in causes):
        return NoAnswer(f"Cannot find the host of {address}. Check its name in url.", sent=False)
    if kinds & {"NewConnectionError", "ConnectTimeoutError"}:
        advice = "Check the host and the HTTP port in url, and that Elasticsearch is running."
        return NoAnswer(f"Cannot connect to {address}. {advice}", sent=False)
    if "ReadTimeoutError" in kinds:
        return NoAnswer(f"{address} did not answer within {timeout:g} s. If it is busy, raise timeout.", sent=True)
    advice = "If this port uses TLS, write https:// in url." if address.startswith("http:") else "See the node's log."
    return NoAnswer(f"{address} closed the connection without a whole answer. {advice}", sent=True)


def _tls_refusal(cause: BaseException, address: str) -> str | None:
    if isinstance(cause, ssl.SSLCertVerificationError) or type(cause).__name__ == "CertificateError":
        detail = getattr(cause, "verify_message", "mismatch")
        if "mismatch" in detail:
            return (
                f"The certificate of {address} is not for the host name '{urlsplit(address).hostname}'. "
                "Use a name in url that the certificate lists."
            )
        if "expired" in detail:
            return f"The certificate of {address} has expired. Renew it on the node."
        return f"The certificate of {address} is not trusted ({detail}). Set ca_path to the cluster's root CA."
    reason = str(getattr(cause, "reason", "")) if isinstance(cause, ssl.SSLError) else ""
    if reason in ("WRONG_VERSION_NUMBER", "RECORD_LAYER_FAILURE", "UNKNOWN_PROTOCOL"):
        return f"{address} does not speak TLS. Check the port, or write http:// in url."
    if "ALERT" in reason:
        return (
            f"{address} refused the TLS handshake ({reason.lower().replace('_', ' ')}). "
            "Check that url has the HTTP port, and that any client_cert is signed by a CA that the cluster trusts."
        )
    return None
