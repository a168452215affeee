"""A throw-away certificate authority with a node and an admin certificate."""

import datetime
import functools
import ipaddress
from dataclasses import dataclass
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

SIGNS_CERTIFICATES = x509.KeyUsage(False, False, False, False, False, True, True, False, False)
LOOPBACK_NAMES = (x509.DNSName("localhost"), x509.IPAddress(ipaddress.ip_address("127.0.0.1")))


@dataclass(frozen=True)
class Pki:
    ca: Path
    node_cert: Path
    node_key: Path
    admin_cert: Path
    admin_key: Path


def new_key(name):
    return rsa.generate_private_key(public_exponent=65537, key_size=2048)


# Making the keys is most of a stand-in's start.
usual_key = functools.cache(new_key)


def create_pki(folder, node_names=LOOPBACK_NAMES, key_for=new_key):
    """Write the PEM files into `folder`. The subjects are CN=ca, CN=node and CN=admin."""
    folder.mkdir(parents=True, exist_ok=True)
    ca_key = key_for("ca")
    write(
        folder,
        "ca",
        issue("ca", ca_key, ca_key, [x509.BasicConstraints(ca=True, path_length=None), SIGNS_CERTIFICATES]),
    )
    usage = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH])
    for name, extensions in (("node", [usage, x509.SubjectAlternativeName(node_names)]), ("admin", [usage])):
        key = key_for(name)
        write(folder, name, issue(name, key, ca_key, extensions), key)
    return Pki(*(folder / name for name in ("ca.pem", "node.pem", "node.key", "admin.pem", "admin.key")))


def issue(name, key, ca_key, extensions=(), issuer="ca", days=365):
    now = datetime.datetime.now(datetime.UTC)
    builder = x509.CertificateBuilder(
        issuer_name=x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, issuer)]),
        subject_name=x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)]),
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
    return builder.sign(ca_key, hashes.SHA256())


def write(folder, name, certificate, key=None):
    pem = serialization.Encoding.PEM
    (folder / f"{name}.pem").write_bytes(certificate.public_bytes(pem))
    if key:
        path = folder / f"{name}.key"
        path.touch(mode=0o600)
        path.write_bytes(key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
