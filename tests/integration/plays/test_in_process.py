"""When a task runs in-process, and that it makes no difference."""

import json
import re
import shutil

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._test_server.keys import create_pki
from tests.support.fault_proxy import FaultProxy
from tests.support.lab import Lab
from tests.support.paths import ROOT
from tests.support.playbooks import run_playbook, write_playbook
from tests.support.standin import serve
from tests.support.targets import BUILT_IN

pytestmark = [pytest.mark.one_server, pytest.mark.one_way]


def test_results_are_the_same_both_ways(lab, tmp_path):
    lab.login = lab.plant_user("me", "emea", ["admin"])
    as_module = Lab(lab.target, lab.server, lab.driver, in_process=False)
    as_module.login = lab.login
    shutil.copy(lab.server.pki.ca, lab.driver.folder / "relative.pem")
    for module, arguments in [
        ("sg_apply", {"src": str(ROOT / "tests/data/team")}),
        ("sg_internal_user", {"name": 557, "password": "some-pw", "attributes": {1: 2.5}, "ca_path": "relative.pem"}),
        ("sg_role", {"name": "sales_emea", "cluster_permissions": "a:a,b:b"}),
        ("sg_role", {"name": "r", "typo": 1}),
        ("sg_role", {"name": "r", "index_permissions": [{"fls": ["a"]}]}),
        ("sg_role", {"name": "SGS_ALL_ACCESS", "state": "absent"}),
    ]:
        one, other = (way.task(module, check=True, **arguments) for way in (lab, as_module))
        ansibles_own = {"exception": None, "ansible_parsed": None}
        assert {**one, **ansibles_own} == {**other, **ansibles_own}


def test_a_loop_keeps_its_connection(lab, proxy):
    lab.task("sg_role", url=proxy.url, name="r{{ item }}", keywords={"loop": [1, 2, 3, 4]})
    assert proxy.connections == 1
    assert len(proxy.writes) == 4


def test_unchanged_items_share_a_read_which_no_write_relies_on(lab, proxy):
    def interfere(request):
        if proxy.requests and proxy.requests[-1].path.endswith("/api/rolesmapping") and not planted:
            planted.append(lab.witness.plant("rolesmapping", {"shared": {"users": ["ann", "theirs"]}}))

    def loop(users, **keywords):
        proxy.requests.clear()
        keywords = {"loop": users, **keywords}
        return lab.task(
            "sg_role_mapping", url=proxy.url, name="shared", users="{{ item }}", members="add", keywords=keywords
        )

    def reads():
        return sum("/api/rolesmapping" in request.path for request in proxy.requests)

    planted = []
    lab.witness.plant("rolesmapping", {"shared": {"users": ["ann"]}})
    proxy.choose = interfere
    assert outcomes(loop(["ann"] * 30 + ["ours"])) == ["ok"] * 30 + ["changed"]
    assert reads() < 20 and planted
    assert lab.witness.entity("rolesmapping", "shared") == {"users": ["ann", "theirs", "ours"]}
    loop(["ann"] * 8, until="true")
    assert reads() == 8
    loop(["ann"] * 5, loop_control={"pause": 1.01})
    assert reads() == 5


def outcomes(result):
    return ["failed" if item["failed"] else "changed" if item["changed"] else "ok" for item in result["results"]]


@pytest.fixture(params=[True, False], ids=["here", "as_module"])
def way(request, lab):
    return Lab(lab.target, lab.server, lab.driver, in_process=request.param)


@pytest.fixture
def moving(lab):
    """An address that leads to another cluster, of a later release, once a request meets the condition."""
    with serve("standin-flx4") as later, FaultProxy(lab.server) as proxy:
        Lab(BUILT_IN[-1], later, None, True).plant_user(*lab.login, ["admin"])

        def move_after(is_last):
            def choose(request):
                if any(map(is_last, proxy.requests)):
                    proxy.server = later

            proxy.choose = choose
            return proxy.url

        yield move_after


@pytest.mark.needs("classic")
def test_until_sees_an_upgrade(way, moving):
    url = moving(lambda request: request.path.endswith("/permissionsinfo"))
    keywords = {"until": "outcome.generation == 'flx'", "retries": 2, "delay": 0}
    result = way.task("sg_server_info", url=url, keywords=keywords)
    assert (result["failed"], result["attempts"], result["version"][:2]) == (False, 2, "4.")


def test_each_item_checks_the_clusters_name(way, moving):
    name = way.witness.cluster_name()
    url = moving(lambda request: "/api/roles" in request.path)
    result = way.task("sg_role", url=url, cluster_name=name, name="SGS_READALL", keywords={"loop": [1, 2]})
    assert outcomes(result) == ["ok", "failed"] and "but cluster_name is" in result["results"][1]["msg"]


def test_each_item_trusts_its_own_authorities(way, tmp_path):
    authorities = [str(way.server.pki.ca), str(create_pki(tmp_path).ca)]
    keywords = {"loop": authorities, "environment": {"SSL_CERT_FILE": "{{ item }}", "SEARCHGUARD_CA_PATH": ""}}
    keywords["environment"] |= {"REQUESTS_CA_BUNDLE": "", "CURL_CA_BUNDLE": ""}
    assert outcomes(way.task("sg_server_info", keywords=keywords)) == ["ok", "failed"]


def test_a_later_item_needs_the_callers_new_password(way):
    me = way.plant_user("me", "old-secret", ["admin"])
    result = way.task("sg_internal_user", login=me, name="me", password="new-secret", keywords={"loop": [1, 2]})
    assert outcomes(result) == ["changed", "failed"]


def test_delegated_items_use_the_delegates_connection(way, tmp_path):
    hosts = tmp_path / "hosts.ini"
    hosts.write_text("far ansible_connection=ssh ansible_host=127.0.0.1 ansible_port=1\n")
    task = {"sgops.searchguard.sg_role": {"name": "{{ inventory_hostname }}_{{ item }}"}, "loop": [1, 2, 1]}
    playbook = write_playbook(tmp_path, [{**task, "delegate_to": "localhost"}], hosts="far")
    output = run_playbook(playbook, "-i", hosts, "-vvv", environment=way.environment())
    assert re.findall(r"^(\w+): \[far -> localhost\]", output, re.MULTILINE) == ["changed", "changed", "ok"]
    assert ("sg_role in-process" in output) == way.in_process
    assert {"far_1", "far_2"} <= way.witness.raw("roles").keys()


def test_each_item_has_its_own_environment(lab):
    lab.plant_user("ann", lab.login[1])
    keywords = {"loop": ["ann", "operator"], "environment": {"SEARCHGUARD_USER": "{{ item }}"}}
    results = lab.task("sg_server_info", keywords=keywords)["results"]
    assert [result["caller"]["name"] for result in results] == ["ann", "operator"]


def test_the_ordinary_module_runs_where_in_process_would_differ(lab, tmp_path):
    plugins = tmp_path / "connection_plugins"
    plugins.mkdir()
    # Any transport but "local" stands for a remote host.
    (plugins / "faraway.py").write_text(
        "from ansible.plugins.connection import local\n"
        "DOCUMENTATION = local.DOCUMENTATION.replace('name: local', 'name: faraway')\n"
        "class Connection(local.Connection):\n    transport = 'faraway'\n"
    )
    (tmp_path / "become_plugins").mkdir()
    (tmp_path / "become_plugins/as_oneself.py").write_text(
        "from ansible.plugins.become import sudo\n"
        "DOCUMENTATION = sudo.DOCUMENTATION.replace('name: sudo', 'name: as_oneself')\n"
        "class BecomeModule(sudo.BecomeModule):\n"
        "    def build_become_command(self, cmd, shell):\n"
        "        super(sudo.BecomeModule, self).build_become_command(cmd, shell)\n"
        "        return self._build_success_command(cmd, shell)\n"
    )
    (tmp_path / "sg_roles.yml").write_text("from_a_file: {}\n")
    ways = {
        "here": {},
        "remote": {"vars": {"ansible_connection": "faraway"}},
        "become": {"become": True, "become_method": "as_oneself", "become_user": "root"},
        "async": {"async": 60, "poll": 1},
        "switched_off": {"vars": {"searchguard_in_process": False}},
    }
    tasks = [
        {"name": name, "sgops.searchguard.sg_apply": {"src": "sg_roles.yml", "tenants": [{"name": name}]}, **how}
        for name, how in ways.items()
    ]
    environment = {**lab.environment(), "ANSIBLE_ASYNC_DIR": str(tmp_path / "async")}
    environment["SEARCHGUARD_CLUSTER_NAME"] = lab.witness.cluster_name()
    sections = run_playbook(write_playbook(tmp_path, tasks), "-vvv", environment=environment).split("TASK [")[1:]
    assert ["sg_apply in-process" in section for section in sections] == [True, False, False, False, False]
    assert ["does not reach a task" in section for section in sections[:2]] == [False, True]
    assert set(ways) <= lab.witness.raw("tenants").keys()
    assert "from_a_file" in lab.witness.raw("roles")


def test_a_controller_without_a_library_runs_the_module(lab, tmp_path):
    (tmp_path / "urllib3.py").write_text("raise ImportError('not here')\n")
    task = {"sgops.searchguard.sg_role": {"name": "r"}}
    environment = {**lab.environment(), "PYTHONPATH": str(tmp_path)}
    playbook = write_playbook(tmp_path, [{**task, "environment": {"PYTHONPATH": ""}}, task])
    assert "pip install urllib3" in run_playbook(playbook, environment=environment, succeeds=False)
    assert "r" in lab.witness.raw("roles")


def test_module_defaults_and_handlers(lab, tmp_path):
    connection = {
        "url": lab.server.url,
        "ca_path": str(lab.server.pki.ca),
        "login_user": lab.login[0],
        "login_password": lab.login[1],
    }
    defaults = {
        "group/sgops.searchguard.all": connection,
        "sgops.searchguard.sg_role": {"cluster_permissions": ["a:a"]},
    }
    tasks = [
        {"sg_role": {"name": "r"}, "notify": "flush"},
        {"sg_apply": {"role_mappings": [{"name": "r"}]}},
        {"sg_info": {}},
    ]
    handlers = [{"name": "flush", "sgops.searchguard.sg_cache_flush": None}]
    play = {"module_defaults": defaults, "handlers": handlers, "collections": ["sgops.searchguard"]}
    assert "changed=3" in run_playbook(write_playbook(tmp_path, tasks, **play))
    assert json.dumps(lab.witness.entity("roles", "r")) == '{"cluster_permissions": ["a:a"]}'
