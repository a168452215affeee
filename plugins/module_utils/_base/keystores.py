# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Certificates and keys as teams keep them, to PEM text in memory."""

from __future__ import annotations

import re

from .errors import SearchGuardError
from .libraries import require
from .secrets import is_vaulted

_JAVA_STORES = (b"\xfe\xed\xfe\xed", b"\xce\xce\xce\xce")
# A sequence, which starts with the version 3.
_PKCS12 = re.compile(rb"\x30(\x80|\x82..|\x83...)\x02\x01\x03", re.DOTALL)


def as_pem(content: bytes, path: str, password: str | None) -> str:
    if is_vaulted(content):
        raise SearchGuardError(f"'{path}' is vault-encrypted. Keep it on the controller, which has the vault password.")
    if content.startswith(_JAVA_STORES):
        raise SearchGuardError(
            f"'{path}' is a Java keystore. Convert it with: keytool -importkeystore -srckeystore '{path}' "
            f"-destkeystore '{path.rpartition('.')[0] or path}.p12' -deststoretype PKCS12"
        )
    return _from_pkcs12(content, path, password) if _PKCS12.match(content) else content.decode("utf-8-sig", "replace")


def _from_pkcs12(content: bytes, path: str, password: str | None) -> str:
    reason = "to read a PKCS#12 file"
    pkcs12 = require("cryptography.hazmat.primitives.serialization.pkcs12", reason)
    formats = require("cryptography.hazmat.primitives.serialization", reason)
    try:
        key, certificate, others = pkcs12.load_key_and_certificates(content, password.encode() if password else None)
    except ValueError:
        advice = "Check client_key_password" if password else "Set client_key_password"
        raise SearchGuardError(f"Cannot open the PKCS#12 file '{path}'. {advice}.") from None
    parts = [one.public_bytes(formats.Encoding.PEM) for one in (certificate, *others) if one]
    if key:
        parts.append(key.private_bytes(formats.Encoding.PEM, formats.PrivateFormat.PKCS8, formats.NoEncryption()))
    return b"".join(parts).decode()
