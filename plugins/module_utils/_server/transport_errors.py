# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What it means, in an operator's words, when an HTTP exchange gives no answer."""

from __future__ import annotations

import socket
import ssl
from typing import Iterator
from urllib.parse import urlsplit

from .._base.errors import NoAnswer, SearchGuardError
from .connection import Tls
from .login_advice import certificate_fault

PROXY_ADVICE = "Check https_proxy and no_proxy, or set use_proxy: false."


def too_slow(address: str, timeout: float) -> NoAnswer:
    return NoAnswer(f"{address} did not answer within {timeout:g} s. If it is busy, raise timeout.", sent=True)


def explained(error: BaseException, address: str, timeout: float, tls: Tls) -> SearchGuardError:
    # The library's own text is never shown: it can hold a proxy's password.
    causes = list(_causes(error))
    kinds = {type(cause).__name__ for cause in causes}
    never_connected = bool(kinds & {"NewConnectionError", "NameResolutionError", "ConnectTimeoutError"})
    if "ProxyError" in kinds:
        sent = not never_connected and "Tunnel" not in str(causes[-1])
        return NoAnswer(f"Cannot reach {address} through the proxy. {PROXY_ADVICE}", sent=sent)
    for cause in causes:
        refusal = _tls_refusal(cause, address, tls)
        if refusal:
            return SearchGuardError(refusal)
    if any(isinstance(cause, socket.gaierror) for cause in causes):
        return NoAnswer(f"Cannot find the host of {address}. Check its name in url.", sent=False)
    if never_connected:
        advice = "Check the host and the HTTP port in url, and that Elasticsearch is running."
        return NoAnswer(f"Cannot connect to {address}. {advice}", sent=False)
    if "ReadTimeoutError" in kinds:
        return too_slow(address, timeout)
    is_plain = address.startswith("http:")
    advice = (
        "If this port uses TLS, write https:// in url." if is_plain else certificate_fault(tls) or "See the node's log."
    )
    return NoAnswer(f"{address} closed the connection without a whole answer. {advice}", sent=True)


def _causes(error: BaseException | None, depth: int = 8) -> Iterator[BaseException]:
    if error is not None and depth:
        yield error
        nested = [getattr(error, "reason", None), *error.args, error.__cause__, error.__context__]
        yield from _causes(next((cause for cause in nested if isinstance(cause, BaseException)), None), depth - 1)


def _tls_refusal(cause: BaseException, address: str, tls: Tls) -> str | None:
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
        advice = certificate_fault(tls) or (
            "Check that url has the HTTP port, and that any client_cert is signed by a CA that the cluster trusts."
        )
        return f"{address} refused the TLS handshake ({reason.lower().replace('_', ' ')}). {advice}"
    return None
