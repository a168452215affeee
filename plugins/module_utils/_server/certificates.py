# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What a certificate says about itself. Without the library cryptography, nothing is known."""

from __future__ import annotations

import contextlib
import datetime
import re
from functools import lru_cache
from typing import Any, NamedTuple

from .._base.libraries import optional

# A file of OpenSSL's trusted certificates has the trust settings after each certificate's own bytes.
PEM_CERTIFICATE = re.compile(r"-----BEGIN (?:TRUSTED )?CERTIFICATE-----[\w\s+/=]+-----END [A-Z ]+-----", re.ASCII)
WARNING_DAYS = 30
# Java's names for them, which admin_dn must use.
_ATTRIBUTE_NAMES = {"1.2.840.113549.1.9.1": "EMAILADDRESS", "2.5.4.5": "SERIALNUMBER", "2.5.4.12": "T"}


class Certificate(NamedTuple):
    subject: str
    issuer: str
    expires_at: datetime.datetime

    @property
    def days_left(self) -> float:
        return (self.expires_at - datetime.datetime.now(datetime.timezone.utc)).total_seconds() / 86400

    def facts(self) -> dict[str, str]:
        return {"subject": self.subject, "issuer": self.issuer, "expires_at": f"{self.expires_at:%Y-%m-%dT%H:%M:%SZ}"}

    def expiry_text(self) -> str:
        return f"'{self.subject}' {'expires' if self.days_left > 0 else 'has expired'} on {self.expires_at:%Y-%m-%d}"


@lru_cache(maxsize=32)
def certificates_in(pem: str) -> list[Certificate]:
    x509 = optional("cryptography.x509")
    found = []
    for text in PEM_CERTIFICATE.findall(pem) if x509 else ():
        with contextlib.suppress(ValueError):
            found.append(_described(x509.load_pem_x509_certificate(text.encode())))
    return found


def _described(certificate: Any) -> Certificate:
    # Before cryptography 42, the time has no zone.
    end = getattr(certificate, "not_valid_after_utc", None) or certificate.not_valid_after
    return Certificate(_name(certificate.subject), _name(certificate.issuer), end.replace(tzinfo=datetime.timezone.utc))


def _name(name: Any) -> str:
    parts = (attribute.rfc4514_string().partition("=") for attribute in reversed(list(name)))
    return ",".join(f"{_ATTRIBUTE_NAMES.get(key, key)}={value}" for key, _sign, value in parts)
