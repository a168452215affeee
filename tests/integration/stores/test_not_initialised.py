"""A cluster that does not start, on servers of their own: the task goes on where that is safe, or names the cause."""

import base64
import json
import re

import pytest

from tests.support.fault_proxy import FaultProxy
from tests.support.launcher import EMPTY, launch, restarted
from tests.support.paths import ROOT
from tests.support.playbooks import run_playbook, write_playbook

needs = pytest.mark.needs
pytestmark = [pytest.mark.one_way, pytest.mark.starts_servers, pytest.mark.shortcut]
ANN = ("ann", "anns-pw")


def first_configuration(lab):
    config = ROOT / f"tests/data/first/sg_config_{lab.target.generation}.yml"
    return {"src": [str(ROOT / "tests/data/team"), str(config)], "include_config": True, "retries": 0}


@needs("launched")
@pytest.mark.one_server
def test_a_certificate_that_is_not_listed_gets_the_line_to_add(lab):
    with launch(lab.target.name, {**EMPTY, "searchguard.authcz.admin_dn": ["CN=other"]}) as server:
        result = lab.on(server).task("sg_apply", **first_configuration(lab))
    assert 'searchguard.authcz.admin_dn: ["CN=admin"]' in result["msg"]


@needs("launched")
def test_each_obstacle_to_a_first_configuration_is_named_or_overcome(lab):
    def send(method, path, body=None):
        assert server.request(method, path, body).ok

    wish = first_configuration(lab)
    with launch(lab.target.name, {**EMPTY, "searchguard.config_index_name": "custom"}) as server:
        empty = lab.on(server)
        not_admin = {"client_cert": str(server.pki.node_cert), "client_key": str(server.pki.node_key)}
        assert "the node's own certificate" in empty.task("sg_apply", **wish, **not_admin)["msg"]
        assert "Set config_index" in empty.task("sg_apply", **wish)["msg"]
        assert server.request("GET", "/searchguard").status_code == 404
        wish["config_index"] = "custom"
        send("PUT", "/_cluster/settings", {"transient": {"cluster.routing.allocation.enable": "none"}})
        assert "cluster.routing.allocation.enable=none" in empty.task("sg_apply", **wish)["msg"]
        send("PUT", "/red?timeout=0s", {"settings": {"routing.allocation.require._name": "nowhere"}})
        send("PUT", "/_cluster/settings", {"transient": {"cluster.routing.allocation.enable": None}})
        keywords = [{"strings": {"match_mapping_type": "string", "mapping": {"type": "keyword"}}}]
        mapping = {"dynamic": "strict", "dynamic_templates": keywords, "_source": {"enabled": False}}
        send(
            "PUT",
            "/_template/all",
            {"index_patterns": ["*"], "mappings": {"sg": mapping} if lab.is_version6 else mapping},
        )
        many = [{"name": f"role{number}", "cluster_permissions": ["cluster:monitor/*"]} for number in range(1000)]
        result = empty.task("sg_apply", roles=many, **wish)
        assert not result["failed"] and empty.witness.whoami(ANN), result
        assert server.request("GET", "/_cluster/health").json()["status"] == "red"


@needs("launched")
def test_a_correct_file_mends_a_cluster_that_cannot_load_its_own(lab):
    wish = first_configuration(lab)
    with launch(lab.target.name) as server:
        own = lab.on(server)
        config = own.witness.raw("config")
        dynamic = config["searchguard" if lab.is_version6 else "sg_config"]["dynamic"]
        dynamic["http"]["xff"] |= {"enabled": True, "internalProxies": "*"}
        source = {"config": base64.b64encode(json.dumps(config).encode()).decode()}
        assert server.request("PUT", f"{own.witness.path('config')}?refresh=true", source).ok
        with restarted(server):
            assert not server.request("GET", "/_searchguard/authinfo", login=server.login).ok
            if not lab.is_version6:
                assert "the node cannot load" in own.task("sg_role", name="r", retries=0)["msg"]
            result = own.task("sg_apply", allow_reserved=True, **wish)
            assert not result["failed"] and own.witness.whoami(ANN) and own.witness.whoami(server.login), result


@needs("launched", "v7")
def test_version_7_on_the_documents_of_version_6_is_refused(lab, tmp_path):
    version6 = {
        "config": {"searchguard": {"dynamic": {"authc": {"basic": {"http_authenticator": {"type": "basic"}}}}}},
        "internalusers": {"ann": {"roles": ["staff"]}},
        "roles": {"r": {"indices": {"orders": {"*": ["*"]}}}},
        "rolesmapping": {"r": {"backendroles": ["staff"]}},
        "actiongroups": {"G": {"permissions": ["*"]}},
    }
    with launch(lab.target.name, EMPTY) as server:
        old = lab.on(server)
        # Version 7 tells the old documents by the type of their index.
        assert server.request("PUT", "/searchguard?include_type_name=true", {"mappings": {"sg": {}}}).ok
        for name, content in version6.items():
            source = {name: base64.b64encode(json.dumps(content).encode()).decode()}
            assert server.request("PUT", f"/searchguard/sg/{name}?refresh=true", source).ok
        assert not old.task("sg_server_info", retries=8)["failed"]
        for module, wish in (
            ("sg_access_info", {"action": "read", "index": "orders"}),
            ("sg_export", {"dest": str(tmp_path), "include_hashes": True}),
            ("sg_role", {"name": "r", "cluster_permissions": []}),
        ):
            assert "sgadmin.sh -migrate" in old.task(module, **wish).get("msg", ""), module


@needs("v7", "blocks", "standin")
def test_the_role_initialises_a_release_whose_version_is_no_number(lab, tmp_path):
    with lab.beside(initialised=False) as empty, FaultProxy(empty.server) as proxy:
        empty.use_admin_certificate()
        proxy.rewrite = lambda request, text: re.sub(r"-53\.\d+\.\d+", "-master-SNAPSHOT", text)
        role = {f"searchguard_{key}": value for key, value in first_configuration(lab).items()}
        playbook = write_playbook(tmp_path, [], roles=[{"role": "sgops.searchguard.configure", **role}])
        run_playbook(playbook, environment={**empty.environment(), "SEARCHGUARD_URL": proxy.url})
        assert empty.witness.whoami(ANN)
