import pytest
from cryptography import x509
from cryptography.hazmat.primitives import serialization

from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.installation import free_ports
from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.keys import create_pki
from tests.support.fault_proxy import FaultProxy
from tests.support.server import ADMIN_CERT
from tests.support.tunnel import Tunnel

pytestmark = pytest.mark.one_server


def caller(lab, **arguments):
    return lab.is_ok("sg_server_info", **arguments)["caller"]["name"]


def test_encrypted_and_pkcs1_keys(lab, tmp_path):
    lab.use_admin_certificate()
    key = serialization.load_pem_private_key(lab.server.pki.admin_key.read_bytes(), None)
    path = tmp_path / "admin.key"
    for form in (serialization.PrivateFormat.TraditionalOpenSSL, serialization.PrivateFormat.PKCS8):
        path.write_bytes(
            key.private_bytes(serialization.Encoding.PEM, form, serialization.BestAvailableEncryption(b"open-up"))
        )
        assert caller(lab, client_key=str(path), client_key_password="open-up") == "CN=admin"
    lab.fails("sg_server_info", "is encrypted", client_key=str(path))
    lab.fails("sg_server_info", "does not open", client_key=str(path), client_key_password="other-words")
    lab.fails("sg_server_info", "does not belong", client_key=str(create_pki(tmp_path / "other").admin_key))


def test_each_mistake_has_its_own_remedy(lab, tmp_path):
    other = create_pki(tmp_path, [x509.DNSName("elsewhere.invalid")])
    trusting = {"environment": {"REQUESTS_CA_BUNDLE": str(lab.server.pki.ca)}}
    lab.fails("sg_server_info", "not trusted", "ca_path", ca_path=str(other.ca), keywords=trusting)
    lab.fails("sg_server_info", "write https://", url=lab.server.url.replace("https", "http"), retries=0)
    lab.fails("sg_server_info", "Cannot connect", url=f"https://127.0.0.1:{free_ports(1)[0]}", retries=0)
    lab.fails("sg_server_info", "login_password", "'operator'", login=("operator", "not-this"))
    lab.fails("sg_server_info", "Cannot read ca_path", ca_path=str(tmp_path / "missing.pem"))
    with FaultProxy(lab.server, other) as misnamed:
        lab.fails("sg_server_info", "host name '127.0.0.1'", url=misnamed.url, ca_path=str(other.ca))
        assert caller(lab, url=misnamed.url, validate_certs=False) == "operator"


@pytest.mark.both_ways
def test_blank_variables_and_empty_files_count_as_unset(lab, tmp_path):
    (tmp_path / "empty").write_text("\n")
    (tmp_path / "netrc").write_text("default login somebody password else\n")
    blanks = {f"SEARCHGUARD_{name}": "" for name in ("TOKEN", "VALIDATE_CERTS", "TIMEOUT", "CLUSTER_NAME")}
    files = {f"SEARCHGUARD_CLIENT_{name}": str(tmp_path / "empty") for name in ("CERT", "KEY")}
    assert caller(lab, keywords={"environment": {**blanks, **files, "NETRC": str(tmp_path / "netrc")}}) == "operator"


@pytest.mark.both_ways
def test_proxy_variables(lab):
    with Tunnel(lab.server) as tunnel:
        through = {"environment": {"https_proxy": tunnel.url}}
        caller(lab, keywords=through, use_proxy=False)
        caller(lab, keywords={"environment": {"https_proxy": tunnel.url, "no_proxy": "127.0.0.1"}})
        assert tunnel.connections == 0
        assert caller(lab, keywords=through, login=ADMIN_CERT) == "CN=admin"
        assert tunnel.connections == 1
    lab.fails("sg_server_info", "use_proxy: false", keywords=through, retries=0)


def test_a_path_prefix_is_kept(lab, proxy):
    def strip(request):
        assert request.path.startswith("/es/")
        request.path = request.path[3:]

    proxy.choose = strip
    lab.changes("sg_role", url=f"{proxy.url}/es/", name="r", retries=0)
