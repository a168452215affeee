"""The role, over several hosts."""

import json
import re
import time

import pytest
import yaml

from tests.support.playbooks import local_hosts, run_playbook, write_playbook
from tests.support.sshd import require_sudo_to_oneself, serve_ssh
from tests.support.targets import BUILT_IN

needs = pytest.mark.needs
pytestmark = [pytest.mark.one_server, pytest.mark.one_way]
ROLE = "sgops.searchguard.configure"
ON_B = "inventory_hostname == 'b'"
INDEXED = {"index_var": "index"}
BY_HOST = [{"name": "beats_{{ inventory_hostname }}"}]


def include(name=None, variables=None, **keywords):
    """A call of the role. With a name, it declares the role of that name."""
    given = {"searchguard_roles": [{"name": name}]} if name else {}
    return {"ansible.builtin.include_role": {"name": ROLE}, "vars": given | (variables or {}), **keywords}


def described(text, **keywords):
    return include(variables={"searchguard_roles": [{"name": "r", "description": text}]}, **keywords)


def note(label):
    """Prints what became of the last call on this host."""
    outcome = "'failed' if r is failed else 'skipped' if r is skipped else 'changed' if r is changed else 'ok'"
    message = f"noted {label} {{{{ inventory_hostname }}}} {{{{ {outcome} }}}}"
    return {"ansible.builtin.debug": {"msg": message}, "vars": {"r": "{{ searchguard_result }}"}}


def noted(output, label):
    return dict(re.findall(rf"noted {label} (\w+) (\w+)", output))


def rescued(task, label):
    return {"block": [task], "rescue": [{"ansible.builtin.meta": "noop"}], "always": [note(label)]}


def play(*tasks, **keywords):
    return {"hosts": "all", "gather_facts": False, "tasks": list(tasks), **keywords}


def run(folder, plays, *arguments, hosts="ab", host_variables=None, **options):
    variables = host_variables or {"ansible_connection": "local"}
    inventory = {"all": {"hosts": dict.fromkeys(hosts), "vars": variables}}
    (folder / "hosts.json").write_text(json.dumps(inventory))
    (folder / "plays.yml").write_text(yaml.safe_dump(plays, sort_keys=False))
    return run_playbook(folder / "plays.yml", "-i", folder / "hosts.json", *arguments, **options)


def applications(output):
    """The hosts that ran sg_apply, in order, from the output of -v."""
    return re.findall(r'^(?:ok|changed): \[(\w+)\] => .*"skipped_files"', output, re.MULTILINE)


def write_roles(folder, name):
    folder.mkdir()
    (folder / "sg_roles.yml").write_text(f"{name}:\n  cluster_permissions: [SGS_CLUSTER_MONITOR]\n")


@needs("launched", "v7")
def test_the_role_applies_once_for_each_cluster(lab, open_lab, proxy, tmp_path):
    other = open_lab(BUILT_IN[1], True)
    pristine = other.witness.documents()
    hosts = local_hosts(tmp_path, 4)
    # Two addresses of one cluster, and another cluster.
    addresses = [(lab.server.url, lab), (other.server.url, other), (proxy.url, lab), (other.server.url, other)]
    (tmp_path / "host_vars").mkdir()
    for number, (url, where) in enumerate(addresses):
        variables = {"searchguard_url": url, "searchguard_ca_path": str(where.server.pki.ca)}
        (tmp_path / f"host_vars/host{number}.yml").write_text(yaml.safe_dump(variables))
    role = {"role": "sgops.searchguard.configure", "searchguard_roles": [{"name": "r"}]}
    try:
        playbook = write_playbook(tmp_path, [], hosts="all", roles=[role], serial=3)
        output = run_playbook(playbook, "-i", hosts, environment=lab.environment())
        assert re.findall(r"(host\d) +: .*skipped=0", output) == ["host0", "host1"]
        assert "r" in lab.witness.raw("roles") and "r" in other.witness.raw("roles")
    finally:
        other.witness.restore(pristine)


@needs("v7")
def test_every_call_of_the_role_is_applied(lab, tmp_path):
    plays = [
        play(include("base"), note("base"), include("extra", when=ON_B)),
        # The same input in two calls, on one host each.
        play(described("same", when=f"not {ON_B}"), described("same", when=ON_B)),
        play(described("{{ item }}", loop=["A", "B", "A"], when=f"(index == 2) == ({ON_B})", loop_control=INDEXED)),
    ]
    output = run(tmp_path, plays, "-v", environment=lab.environment())
    assert "extra" in lab.witness.raw("roles")
    assert noted(output, "base") == {"a": "changed", "b": "skipped"}
    # Ansible runs a loop's includes in the order in which the hosts answer.
    assert applications(output) in ([*"ab", *"ab", *"aab"], [*"ab", *"ab", *"baa"])


@needs("v7")
def test_calls_that_differ_only_in_a_variable_on_the_way_are_kept_apart(lab, tmp_path):
    on_target = "inventory_hostname == target"
    (tmp_path / "imported.yml").write_text(yaml.safe_dump([play(include("imported", when=on_target))]))
    (tmp_path / "roles/wrapper/tasks").mkdir(parents=True)
    (tmp_path / "roles/wrapper/tasks/main.yml").write_text(yaml.safe_dump([include("wrapped", when=on_target)]))
    plays = [
        *({"ansible.builtin.import_playbook": "imported.yml", "vars": {"target": host}} for host in "ab"),
        play(roles=[{"role": "wrapper", "target": host} for host in "ab"]),
        play(
            roles=[{"role": ROLE, "searchguard_roles": [], "when": on_target, "vars": {"target": one}} for one in "ab"]
        ),
    ]
    assert applications(run(tmp_path, plays, "-v", environment=lab.environment())) == [*"ab", *"ab", *"ab"]


@needs("v7")
def test_the_plays_module_defaults_do_not_override_the_roles_variables(lab, tmp_path):
    wrong = {"login_password": "wrong"}
    defaults = {"sgops.searchguard.sg_server_info": wrong, "sgops.searchguard.sg_apply": wrong}
    call = include("r", {"searchguard_login_password": lab.login[1]})
    run(tmp_path, [play(call, module_defaults=defaults)], hosts="a", environment=lab.environment())
    assert "r" in lab.witness.raw("roles")


@needs("v7")
def test_a_misspelt_guard_gets_a_warning(lab, tmp_path):
    call = include("r", {"searchguard_access_rule": []})
    assert "Did you mean searchguard_access_rules?" in run(tmp_path, [play(call)], environment=lab.environment())


@needs("v7")
def test_a_call_is_one_call_across_batches_and_under_host_pinned(lab, tmp_path):
    (tmp_path / "nested.yml").write_text(yaml.safe_dump([described("{{ item }}")]))
    plays = [
        play({"ansible.builtin.include_tasks": "nested.yml", "loop": ["A", "B", "A"]}, serial=1),
        play(include("pinned"), strategy="host_pinned"),
    ]
    output = run(tmp_path, plays, "-v", "--forks=1", environment=lab.environment())
    assert applications(output) == [*"aaa", "a"]
    assert lab.witness.entity("roles", "r") == {"description": "A"}


@needs("v7")
def test_each_distinct_input_is_applied_once(lab, tmp_path):
    for folder, name in (("a", "north"), ("b", "south"), ("c", "north")):
        write_roles(tmp_path / folder, name)
    plays = [
        play(include(variables={"searchguard_roles": BY_HOST}, when="inventory_hostname != 'c'")),
        play(include(variables={"searchguard_src": "{{ inventory_hostname }}"}), note("files")),
    ]
    output = run(tmp_path, plays, hosts="abc", environment=lab.environment())
    assert {"beats_a", "beats_b", "north", "south"} <= lab.witness.raw("roles").keys()
    assert noted(output, "files") == {"a": "changed", "b": "changed", "c": "skipped"}


@needs("v7")
def test_pruning_refuses_differing_inputs_and_a_blank_glob_before_any_write(lab, tmp_path):
    lab.witness.plant("roles", {"beats_old": {}})
    before = lab.witness.versions()
    pruning = {"searchguard_prune": ["roles"], "searchguard_prune_match": ["beats_*"]}
    differing = include(variables={**pruning, "searchguard_roles": BY_HOST})
    plays = [
        play(rescued(differing, "differing")),
        play(rescued(include("r", {**pruning, "searchguard_prune_match": None}), "blank"), hosts="b"),
        play(include("r", pruning), note("rehearsal"), check_mode=True),
    ]
    output = run(tmp_path, plays, "--limit=b,c", hosts="abc", environment=lab.environment())
    assert lab.witness.versions() == before
    assert noted(output, "differing") == {"b": "failed", "c": "failed"} and "differs between 'b' and 'c'" in output
    assert noted(output, "blank") == {"b": "failed"} and "write * for every name" in output
    assert noted(output, "rehearsal") == {"b": "changed", "c": "skipped"}


@needs("v7")
def test_hosts_fail_with_the_one_that_applies(lab, tmp_path):
    broken = include(variables={"searchguard_roles": [{"name": "r", "no_such_field": 1}]})
    plays = [play(rescued(broken, name), strategy=name) for name in ("linear", "free")]
    output = run(tmp_path, plays, "--check", environment=lab.environment())
    assert noted(output, "linear") == noted(output, "free") == {"a": "failed", "b": "failed"}
    assert output.count("failed to apply the configuration that this host shares") >= 2


@needs("v7")
def test_the_role_over_ssh_with_become_serial_and_free(lab, proxy, tmp_path):
    user, password = lab.plant_user("deploy", "s3cret-{{ not_a_template }}", ["admin"])
    write_roles(tmp_path / "sgconfig", "team_local")
    write_roles(tmp_path / "a", "team_remote")
    (tmp_path / "b").mkdir()
    (tmp_path / "b/sg_roles.yml").symlink_to(tmp_path / "a/sg_roles.yml")
    (tmp_path / "b/sg_roles.yml.bak").touch()
    remote = {"searchguard_src": f"{tmp_path}/{{{{ inventory_hostname }}}}", "searchguard_remote_src": True}
    remote |= {"searchguard_prune": ["roles"], "searchguard_prune_match": ["team_*"]}
    witness = {"ansible.builtin.raw": "echo via=$SUDO_USER,${SSH_CONNECTION:+ssh}", "when": ON_B}
    writes = []

    def slow_writes(request):
        if request.is_write:
            time.sleep(1)
            writes.append(time.time())

    proxy.choose = slow_writes
    clock = {"ansible.builtin.debug": {"msg": "went on at {{ now().timestamp() }}"}}
    plays = [
        play(note("serial"), witness, roles=[{"role": ROLE, "searchguard_src": "sgconfig"}], serial=1, become=True),
        play(include(variables=remote), clock, note("free"), witness, strategy="free"),
    ]
    connection = {
        "searchguard_url": proxy.url,
        "searchguard_ca_path": str(lab.server.pki.ca),
        "searchguard_login_user": user,
        "searchguard_login_password": f"{{% raw %}}{password}{{% endraw %}}",
    }
    with serve_ssh() as ssh:
        require_sudo_to_oneself()
        # Ansible leaves out sudo when the user stays the same, unless it is told otherwise.
        environment = {"ANSIBLE_BECOME_ALLOW_SAME_USER": "true"}
        output = run(tmp_path, plays, "-v", host_variables=ssh | connection, environment=environment)
    assert f"via={ssh['ansible_user']}," in output and "via=,ssh" in output and "s3cret" not in output
    assert noted(output, "serial") == {"a": "changed", "b": "skipped"}
    assert sorted(noted(output, "free").values()) == ["changed", "skipped"]
    assert min(map(float, re.findall(r"went on at ([\d.]+)", output))) > writes[-1]
    assert [name for name in lab.witness.raw("roles") if name.startswith("team_")] == ["team_remote"]


@needs("v7")
def test_one_path_that_holds_other_files_on_each_host_is_another_input(lab, tmp_path):
    for host in "ab":
        write_roles(tmp_path / host, f"of_{host}")
    remote = {"searchguard_src": "~/sg_roles.yml", "searchguard_remote_src": True}
    homes = {"HOME": f"{tmp_path}/{{{{ inventory_hostname }}}}"}
    run(tmp_path, [play(include(variables=remote), environment=homes)], environment=lab.environment())
    assert {"of_a", "of_b"} <= lab.witness.raw("roles").keys()
