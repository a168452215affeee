# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A throw-away certificate authority with a node and an admin certificate."""

from __future__ import annotations

import datetime
import ipaddress
from pathlib import Path
from typing import Any, Callable, Iterable, NamedTuple

from .._base.libraries import require


class Pki(NamedTuple):
    ca: Path
    node_cert: Path
    node_key: Path
    admin_cert: Path
    admin_key: Path


def pki_in(folder: Path) -> Pki:
    return Pki(*(folder / name for name in ("ca.pem", "node.pem", "node.key", "admin.pem", "admin.key")))


def new_key(_name: str) -> Any:
    return _library("hazmat.primitives.asymmetric.rsa").generate_private_key(public_exponent=65537, key_size=2048)


def create_pki(folder: Path, node_names: Iterable[Any] | None = None, key_for: Callable[[str], Any] = new_key) -> Pki:
    """The subjects are CN=ca, CN=node and CN=admin. The node's names are those of loopback, unless others are given."""
    x509 = _library("x509")
    folder.mkdir(parents=True, exist_ok=True)
    ca_key = key_for("ca")
    signs_certificates = x509.KeyUsage(False, False, False, False, False, True, True, False, False)
    is_ca = x509.BasicConstraints(ca=True, path_length=None)
    write(folder, "ca", issue("ca", ca_key, ca_key, [is_ca, signs_certificates]))
    loopback = (x509.DNSName("localhost"), x509.IPAddress(ipaddress.ip_address("127.0.0.1")))
    purposes = x509.oid.ExtendedKeyUsageOID
    usage = x509.ExtendedKeyUsage([purposes.SERVER_AUTH, purposes.CLIENT_AUTH])
    names = x509.SubjectAlternativeName(loopback if node_names is None else node_names)
    for name, extensions in (("node", [usage, names]), ("admin", [usage])):
        key = key_for(name)
        write(folder, name, issue(name, key, ca_key, extensions), key)
    return pki_in(folder)


def issue(name: str, key: Any, ca_key: Any, extensions: Iterable[Any] = (), issuer: str = "ca", days: int = 365) -> Any:
    x509 = _library("x509")
    now = datetime.datetime.now(datetime.timezone.utc)
    builder = x509.CertificateBuilder(
        issuer_name=x509.Name([x509.NameAttribute(x509.oid.NameOID.COMMON_NAME, issuer)]),
        subject_name=x509.Name([x509.NameAttribute(x509.oid.NameOID.COMMON_NAME, name)]),
        public_key=key.public_key(),
        serial_number=x509.random_serial_number(),
        not_valid_before=now - datetime.timedelta(days=3),
        not_valid_after=now + datetime.timedelta(days=days),
    )
    # Python 3.13 insists on the key identifiers, and on a CA's critical constraints and key usage.
    identifiers = [
        x509.SubjectKeyIdentifier.from_public_key(key.public_key()),
        x509.AuthorityKeyIdentifier.from_issuer_public_key(ca_key.public_key()),
    ]
    for extension in (*extensions, *identifiers):
        builder = builder.add_extension(extension, critical=isinstance(extension, x509.BasicConstraints))
    return builder.sign(ca_key, _library("hazmat.primitives.hashes").SHA256())


def write(folder: Path, name: str, certificate: Any, key: Any = None) -> None:
    formats = _library("hazmat.primitives.serialization")
    pem = formats.Encoding.PEM
    (folder / f"{name}.pem").write_bytes(certificate.public_bytes(pem))
    if key:
        path = folder / f"{name}.key"
        path.touch(mode=0o600)
        path.write_bytes(key.private_bytes(pem, formats.PrivateFormat.PKCS8, formats.NoEncryption()))


def _library(name: str) -> Any:
    return require(f"cryptography.{name}", "to make the test server's keys")
