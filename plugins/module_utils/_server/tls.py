# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""TLS settings to an SSL context."""

from __future__ import annotations

import os
import ssl

from .._base.errors import SearchGuardError
from .connection import Tls


def ssl_context(tls: Tls) -> ssl.SSLContext:
    # Not create_default_context: from Python 3.13 it refuses many private CAs for a missing extension.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if not tls.validate_certs:
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
    elif tls.ca_path:
        _trust(context, tls.ca_path)
    else:
        context.load_default_certs()
    if tls.client_cert:
        _present(context, tls.client_cert, tls)
    return context


def _trust(context: ssl.SSLContext, path: str) -> None:
    try:
        if os.path.isdir(path):
            context.load_verify_locations(capath=path)
        else:
            context.load_verify_locations(cafile=path)
    except OSError:
        raise SearchGuardError(f"'{path}' holds no PEM certificate. Set ca_path to the cluster's root CA.") from None


def _present(context: ssl.SSLContext, cert: str, tls: Tls) -> None:
    key = tls.client_key or cert
    asked = []

    # Without a callback, OpenSSL would prompt on the terminal.
    def passphrase() -> str:
        asked.append(True)
        return tls.client_key_password or ""

    try:
        context.load_cert_chain(cert, key, passphrase)
    except OSError as error:
        if getattr(error, "reason", None) == "KEY_VALUES_MISMATCH":
            message = f"The key '{key}' does not belong to the certificate '{cert}'. Check client_key."
        elif asked and tls.client_key_password:
            message = f"client_key_password does not open the key '{key}'. Check the passphrase."
        elif asked:
            message = f"The key '{key}' is encrypted. Set client_key_password."
        else:
            message = f"Cannot load '{cert}' with the key '{key}'. client_cert and client_key must be PEM files."
        raise SearchGuardError(message) from None
