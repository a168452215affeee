"""When a task runs in-process, and that it makes no difference."""

import json
import shutil

import pytest

from tests.support.lab import Lab
from tests.support.paths import ROOT
from tests.support.playbooks import run_playbook, write_playbook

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


def test_a_loop_keeps_its_connection_and_what_it_knows(lab, proxy):
    lab.task("sg_role", url=proxy.url, name="r{{ item }}", keywords={"loop": [1, 2, 3, 4]})
    assert proxy.connections == 1
    assert [request.path for request in proxy.requests].count("/_searchguard/authinfo") == 1
    assert len(proxy.writes) == 4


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
    sections = run_playbook(write_playbook(tmp_path, tasks), "-vvv", environment=environment).split("TASK [")[1:]
    assert ["sg_apply in-process" in section for section in sections] == [True, False, False, False, False]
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
