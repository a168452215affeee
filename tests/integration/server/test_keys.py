"""Certificates and keys as teams keep them."""

import json
import shutil

import pytest
from ansible.parsing.vault import VaultLib, VaultSecret
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12

from tests.support.playbooks import run_playbook, write_playbook
from tests.support.sshd import serve_ssh

pytestmark = [pytest.mark.one_server, pytest.mark.one_way]


def as_pkcs12(pki):
    key = serialization.load_pem_private_key(pki.admin_key.read_bytes(), None)
    certificate, ca = (x509.load_pem_x509_certificate(path.read_bytes()) for path in (pki.admin_cert, pki.ca))
    encryption = serialization.BestAvailableEncryption(b"st0re-secret")
    return pkcs12.serialize_key_and_certificates(b"admin", key, certificate, [ca], encryption)


def test_text_and_stores_on_the_host(lab, tmp_path):
    def caller(**options):
        return lab.is_ok("sg_server_info", **options)["caller"]["admin_certificate"]

    pki, store = lab.server.pki, tmp_path / "admin.p12"
    store.write_bytes(as_pkcs12(pki))
    texts = {"client_cert_content": pki.admin_cert.read_text(), "client_key_content": pki.admin_key.read_text()}
    assert caller(ca_content=pki.ca.read_text().replace("\n", "\\n"), **texts)
    assert caller(client_cert=str(store), ca_path=str(store), client_key_password="st0re-secret")
    lab.fails("sg_server_info", "Check client_key_password", client_cert=str(store), client_key_password="not-this")
    lab.fails("sg_server_info", "only one of the two", client_cert=str(store), **texts)
    lab.fails("sg_server_info", "takes PEM text", ca_content=str(pki.ca))
    (tmp_path / "admin.jks").write_bytes(b"\xfe\xed\xfe\xed\0\0\0\2")
    command = f"keytool -importkeystore -srckeystore '{tmp_path}/admin.jks' -destkeystore '{store}'"
    lab.fails("sg_server_info", command, client_cert=str(tmp_path / "admin.jks"))


def test_vaulted_files_of_a_role_serve_a_remote_host_and_stay_off_its_disk(lab, tmp_path):
    pki, role = lab.server.pki, tmp_path / "roles/keys"
    vault = VaultLib([("default", VaultSecret(b"vault-secret"))])
    (tmp_path / "password").write_text("vault-secret")
    (role / "files").mkdir(parents=True)
    shutil.copy(pki.ca, role / "files/ca.pem")
    shutil.copy(pki.admin_cert, role / "files/admin.pem")
    (role / "files/admin.key").write_bytes(vault.encrypt(pki.admin_key.read_bytes()))
    (role / "files/admin.p12").write_bytes(vault.encrypt(as_pkcs12(pki)))
    logins = [
        {"client_cert": "admin.pem", "client_key": "admin.key"},
        {"client_cert": str(role / "files/admin.p12"), "client_key_password": "st0re-secret"},
    ]
    tasks = [
        {
            "sgops.searchguard.sg_server_info": {"url": lab.server.url, "ca_path": "ca.pem", **login},
            "register": "server",
            "failed_when": "not server.caller.admin_certificate",
            **where,
        }
        for login in logins
        for where in ({}, {"delegate_to": "localhost"})
    ]
    (role / "tasks").mkdir()
    (role / "tasks/main.yml").write_text(json.dumps(tasks))
    with serve_ssh() as variables:
        variables = {**variables, "ansible_remote_tmp": str(tmp_path / "remote"), "ansible_pipelining": False}
        (tmp_path / "hosts.json").write_text(json.dumps({"all": {"hosts": {"far": variables}}}))
        playbook = write_playbook(tmp_path, [], hosts="far", roles=["keys"])
        arguments = ["-i", tmp_path / "hosts.json", "-vvvv", "--vault-password-file", tmp_path / "password"]
        environment = {"ANSIBLE_LOCAL_TEMP": str(tmp_path / "local"), "ANSIBLE_INJECT_INVOCATION": "true"}
        output = run_playbook(playbook, *arguments, environment=environment)
    assert output.count("sg_server_info in-process") == 2 and pki.admin_key.read_text().splitlines()[3] not in output
    assert [path for side in ("remote", "local") for path in (tmp_path / side).rglob("*") if path.is_file()] == []
