"""Certificates and keys as teams keep them."""

import json
import shlex
import shutil
import subprocess

import pytest
from ansible.parsing.vault import VaultLib, VaultSecret
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12

from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.keys import create_pki, issue
from tests.support.fault_proxy import FaultProxy
from tests.support.lab import warned
from tests.support.pki import usual_key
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


def test_stores_and_keys_in_older_forms(lab, tmp_path):
    def run(command):
        subprocess.run(shlex.split(command), cwd=tmp_path, check=True, capture_output=True)

    def is_admin(**options):
        return lab.is_ok("sg_server_info", **options)["caller"]["admin_certificate"]

    pki, both, trust = lab.server.pki, tmp_path / "both.p12", tmp_path / "trust.p12"
    for name, cert, key in (("node", pki.node_cert, pki.node_key), ("admin", pki.admin_cert, pki.admin_key)):
        run(f"openssl pkcs12 -export -in {cert} -inkey {key} -name {name} -out one.p12 -passout pass:k3y-secret")
        passwords = "-srcstorepass k3y-secret -deststorepass k3y-secret"
        run(f"keytool -importkeystore -srckeystore one.p12 -destkeystore both.p12 {passwords}")
    run(f"keytool -importcert -noprompt -file {pki.ca} -keystore trust.p12 -storepass tru5t-secret")
    store = {"client_cert": str(both), "client_key_password": "k3y-secret"}
    assert [is_admin(client_key_alias=alias, **store) for alias in ("Admin", "node")] == [True, False]
    lab.fails("sg_server_info", "one of 'admin', 'node'", client_key_alias="kirk", **store)
    lab.fails("sg_server_info", "Check ca_password", ca_path=str(trust), **store)
    assert is_admin(ca_path=str(trust), ca_password="tru5t-secret", client_key_alias="admin", **store)
    trusted, old_key = tmp_path / "trusted.pem", tmp_path / "old.key"
    run(f"openssl x509 -in {pki.ca} -addtrust serverAuth -out trusted.pem")
    old_cipher = "-provider legacy -provider default -topk8 -v1 PBE-MD5-DES"
    run(f"openssl pkcs8 {old_cipher} -in {pki.admin_key} -out old.key -passout pass:k3y-secret")
    assert is_admin(
        ca_path=str(trusted), client_cert=str(pki.admin_cert), client_key=str(old_key), client_key_password="k3y-secret"
    )


@pytest.mark.needs("launched")
def test_a_certificate_that_has_expired_or_lacks_its_chain_is_named(lab, tmp_path):
    ca_key, key = usual_key("ca"), usual_key("admin")
    pki = create_pki(tmp_path, key_for=usual_key)
    authority = [x509.BasicConstraints(ca=True, path_length=None)]
    certificates = {
        "soon": [issue("admin", key, ca_key, days=9)],
        "expired": [issue("admin", key, ca_key, days=-1)],
        "alone": [issue("admin", key, usual_key("node"), issuer="middle")],
        "chained": [
            issue("admin", key, usual_key("node"), issuer="middle"),
            issue("middle", usual_key("node"), ca_key, authority),
        ],
    }
    with FaultProxy(lab.server, pki, client_ca=pki.ca) as proxy:

        def result(name):
            text = b"".join(one.public_bytes(serialization.Encoding.PEM) for one in certificates[name]).decode()
            login = {"client_cert_content": text, "client_key": str(pki.admin_key), "ca_path": str(pki.ca)}
            return lab.task("sg_server_info", url=proxy.url, retries=0, **login)

        assert warned(result("soon"), "'CN=admin' expires on")
        assert "'CN=admin' has expired" in result("expired")["msg"] and "port" not in result("expired")["msg"]
        assert "from 'CN=middle'" in result("alone")["msg"] and "append" in result("alone")["msg"]
        assert not result("chained")["failed"] and "warnings" not in result("chained")


def test_an_async_task_that_cannot_start_leaves_no_key_behind(lab, tmp_path):
    (tmp_path / "file").touch()
    pki = lab.server.pki
    task = {
        "sgops.searchguard.sg_server_info": {
            "client_cert_content": pki.admin_cert.read_text() + pki.admin_key.read_text()
        },
        "async": 20,
        "poll": 1,
        "vars": {"ansible_async_dir": str(tmp_path / "file/jobs"), "ansible_remote_tmp": str(tmp_path / "remote")},
        "register": "result",
        "failed_when": "result.caller is defined",
    }
    run_playbook(write_playbook(tmp_path, [task]), environment=lab.environment())
    assert list((tmp_path / "remote").iterdir()) == []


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
