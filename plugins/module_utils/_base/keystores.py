# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Certificates and keys as teams keep them, to PEM text in memory."""

from __future__ import annotations

import re
from typing import Any, Callable, NamedTuple

from .errors import SearchGuardError, listed
from .libraries import optional, require
from .pkcs12_keys import encrypted_keys
from .secrets import is_vaulted

_FORMATS = "cryptography.hazmat.primitives.serialization"
_JAVA_STORES = (b"\xfe\xed\xfe\xed", b"\xce\xce\xce\xce")
# A sequence, which starts with the version 3.
_PKCS12 = re.compile(rb"\x30(\x80|\x82..|\x83...)\x02\x01\x03", re.DOTALL)


class Unlocking(NamedTuple):
    """How to open a store."""

    password: str | None = None
    # The option that the password comes from, for messages.
    option: str = "client_key_password"
    alias: str | None = None
    is_trust_store: bool = False


def unlocking_for(option: str, setting: Callable[[str], str | None]) -> Unlocking:
    """For ca_path, client_cert or client_key. `setting` gives another option's value."""
    key_password = setting("client_key_password") or None
    if option == "ca_path":
        return Unlocking(setting("ca_password") or key_password, "ca_password", is_trust_store=True)
    return Unlocking(key_password, alias=setting("client_key_alias") or None)


def as_pem(content: bytes, path: str, unlocking: Unlocking) -> str:
    if is_vaulted(content):
        raise SearchGuardError(f"'{path}' is vault-encrypted. Keep it on the controller, which has the vault password.")
    if content.startswith(_JAVA_STORES):
        raise SearchGuardError(
            f"'{path}' is a Java keystore. Convert it with: {_keytool(path, path.rpartition('.')[0] or path)}"
        )
    return _from_pkcs12(content, path, unlocking) if _PKCS12.match(content) else content.decode("utf-8-sig", "replace")


def decrypted_key(pem: str, password: str) -> str | None:
    """For a key under an old cipher, such as PBE-MD5-DES, which OpenSSL 3 leaves out. None if it cannot be had."""
    formats = optional(_FORMATS)
    try:
        return formats and _key_text(formats.load_pem_private_key(pem.encode(), password.encode()))
    except Exception:  # Its releases raise different types.
        return None


def _from_pkcs12(content: bytes, path: str, unlocking: Unlocking) -> str:
    pkcs12, formats = (require(name, "to read a PKCS#12 file") for name in (f"{_FORMATS}.pkcs12", _FORMATS))
    password = unlocking.password.encode() if unlocking.password else None
    try:
        key, certificate, others = pkcs12.load_key_and_certificates(content, password)
    except ValueError:
        verb = "Check" if password else "Set"
        raise SearchGuardError(f"Cannot open the PKCS#12 file '{path}'. {verb} {unlocking.option}.") from None
    certificates = [one for one in (certificate, *others) if one]
    if key and not unlocking.is_trust_store:
        chosen = _chosen_key(content, path, unlocking.alias)
        key = formats.load_der_private_key(chosen, password) if chosen else key
        certificates = _chain_of(key, certificates) if chosen else certificates
    text = b"".join(one.public_bytes(formats.Encoding.PEM) for one in certificates).decode()
    return text + _key_text(key) if key and not unlocking.is_trust_store else text


def _chosen_key(content: bytes, path: str, alias: str | None) -> bytes | None:
    """None where the store's first key will do."""
    try:
        keys = {name.lower(): key for name, key in encrypted_keys(content).items()}
    except (ValueError, StopIteration):
        if alias is None:
            return None
        command = _keytool(path, "one-key")
        raise SearchGuardError(
            f"The aliases in '{path}' cannot be read. Convert it with: {command} -srcalias '{alias}'"
        ) from None
    if alias is not None and alias.lower() not in keys:
        raise SearchGuardError(f"'{path}' has no key '{alias}'. Set client_key_alias to one of {listed(keys)}.")
    return None if alias is None else keys[alias.lower()]


def _chain_of(key: Any, certificates: list[Any]) -> list[Any]:
    formats = optional(_FORMATS)

    def public_part(owner: Any) -> bytes:
        return bytes(owner.public_key().public_bytes(formats.Encoding.DER, formats.PublicFormat.SubjectPublicKeyInfo))

    chain = [one for one in certificates if public_part(one) == public_part(key)][:1]
    for certificate in chain:
        chain += [one for one in certificates if one.subject == certificate.issuer and one not in chain][:1]
    return chain


def _key_text(key: Any) -> str:
    formats = optional(_FORMATS)
    return str(key.private_bytes(formats.Encoding.PEM, formats.PrivateFormat.PKCS8, formats.NoEncryption()).decode())


def _keytool(source: str, name: str) -> str:
    return f"keytool -importkeystore -srckeystore '{source}' -destkeystore '{name}.p12' -deststoretype PKCS12"
