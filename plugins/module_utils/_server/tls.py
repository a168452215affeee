# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""TLS settings to an SSL context."""

from __future__ import annotations

import contextlib
import os
import ssl
import threading
from dataclasses import replace
from typing import Iterator

from .._base.errors import SearchGuardError
from .._base.keystores import decrypted_key
from .certificates import PEM_CERTIFICATE
from .connection import Pem, Tls


def ssl_context(tls: Tls) -> ssl.SSLContext:
    # Not create_default_context: from Python 3.13 it refuses many private CAs for a missing extension.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if not tls.validate_certs:
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
    elif tls.ca_folder:
        context.load_verify_locations(capath=tls.ca_folder)
    elif tls.ca:
        _trust(context, tls.ca)
    else:
        context.load_default_certs()
    if tls.client_cert:
        _present(context, tls.client_cert, tls)
    return context


def _trust(context: ssl.SSLContext, ca: Pem) -> None:
    try:
        # As a file, since only that way reads OpenSSL's TRUSTED CERTIFICATE.
        with _as_path(Pem(ca.source, "\n".join(PEM_CERTIFICATE.findall(ca.text)))) as path:
            context.load_verify_locations(cafile=path)
    except (OSError, ValueError, TypeError):
        raise SearchGuardError(f"'{ca.source}' holds no PEM certificate. Give the cluster's root CA.") from None


@contextlib.contextmanager
def _as_path(pem: Pem) -> Iterator[str]:
    """Python loads a key only by a path. That of a pipe keeps the key off the disk."""
    reading, writing = os.pipe()

    def feed() -> None:
        with contextlib.suppress(BrokenPipeError), open(writing, "wb") as pipe:
            pipe.write(pem.text.encode())

    feeder = threading.Thread(target=feed, daemon=True)
    feeder.start()
    try:
        yield f"/dev/fd/{reading}"
    finally:
        os.close(reading)
        feeder.join()


def _present(context: ssl.SSLContext, cert: Pem, tls: Tls) -> None:
    key = tls.client_key or cert
    asked = []

    # Without a callback, OpenSSL would prompt on the terminal.
    def passphrase() -> str:
        asked.append(True)
        return tls.client_key_password or ""

    try:
        with _as_path(cert) as cert_path, _as_path(key) as key_path:
            context.load_cert_chain(cert_path, key_path, passphrase)
    except OSError:
        plain = decrypted_key(key.text, tls.client_key_password) if asked and tls.client_key_password else None
        if plain:
            _present(context, cert, replace(tls, client_key=Pem(key.source, plain)))
            return
        # OpenSSL's own reason is lost behind its attempts to seek in the pipe.
        if not tls.client_key and "PRIVATE KEY-----" not in cert.text:
            message = (
                "client_cert is set, and its key is missing or empty. Set client_key, which in AWX's credential is "
                "the field 'Key of the admin certificate'."
            )
        elif "CERTIFICATE-----" not in cert.text or "PRIVATE KEY-----" not in key.text:
            message = f"Cannot load '{cert.source}' with the key '{key.source}'. They must be PEM files, or PKCS#12."
        elif asked and tls.client_key_password:
            message = (
                f"client_key_password does not open the key '{key.source}', or that is another certificate's key. "
                "If its cipher is an old one, convert it: openssl pkcs8 -provider legacy -provider default -topk8 "
                "-v2 aes256 -in OLD -out NEW"
            )
        elif asked:
            message = f"The key '{key.source}' is encrypted. Set client_key_password."
        else:
            message = f"The key '{key.source}' does not belong to the certificate '{cert.source}', or one is damaged."
        raise SearchGuardError(message) from None
