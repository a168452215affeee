# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What may be wrong with the caller's certificate, as far as the certificate itself shows."""

from __future__ import annotations

import json

from .certificates import WARNING_DAYS, Certificate, certificates_in
from .connection import Tls


def client_chain(tls: Tls) -> list[Certificate]:
    return certificates_in(tls.client_cert.text) if tls.client_cert else []


def admin_dn_advice(tls: Tls, node: Certificate | None) -> str:
    chain = client_chain(tls)
    if not chain:
        return "The subject of client_cert must be listed in searchguard.authcz.admin_dn."
    if node and node.subject == chain[0].subject:
        return "client_cert is the node's own certificate. Give the admin's, or choose it with client_key_alias."
    line = f"searchguard.authcz.admin_dn: [{json.dumps(chain[0].subject, ensure_ascii=False)}]"
    return (
        f"The node does not take client_cert for one. Put this into elasticsearch.yml on each node, and restart: {line}"
    )


def certificate_fault(tls: Tls) -> str | None:
    """Why a node that has hung up may have refused the certificate."""
    chain = client_chain(tls)
    for certificate in chain:
        if certificate.days_left <= 0:
            return f"In client_cert, {certificate.expiry_text()}. Renew it."
    authorities = certificates_in(tls.ca.text) if tls.ca else []
    roots = {one.subject for one in authorities if one.subject == one.issuer}
    if chain and roots and roots.isdisjoint(one.issuer for one in chain):
        return (
            f"client_cert ends with a certificate from '{chain[-1].issuer}', which is no root CA in ca_path. If "
            "that is an intermediate CA, append its certificate to client_cert."
        )
    return None


def expiry_warnings(tls: Tls, node: Certificate | None) -> list[str]:
    own = [*client_chain(tls), *([node] if node else [])]
    # A bundle may hold many CAs that have nothing to do with this cluster.
    issuers = {certificate.issuer for certificate in own}
    authorities = [one for one in (certificates_in(tls.ca.text) if tls.ca else []) if one.subject in issuers]
    latest = {one.subject: one for one in sorted(authorities, key=lambda one: one.expires_at)}
    ending = (one for one in dict.fromkeys([*own, *latest.values()]) if one.days_left < WARNING_DAYS)
    return [f"The certificate {one.expiry_text()}. Renew it, or nobody can connect by it." for one in ending]
