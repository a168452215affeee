import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.lab import quick_hash
from tests.support.playbooks import local_hosts, run_playbook, write_playbook
from tests.support.server import ADMIN_CERT

pytestmark = pytest.mark.one_server


def run_on_hosts(lab, folder, count, *tasks):
    playbook = write_playbook(folder, list(tasks), hosts="all")
    hosts = local_hosts(folder, count)
    return run_playbook(playbook, "-i", hosts, "-f", str(count), environment=lab.environment(ADMIN_CERT))


def test_twenty_forks_write_different_entities(lab, tmp_path):
    user = {"name": "{{ inventory_hostname }}", "password_hash": quick_hash("some-pw")}
    assert run_on_hosts(lab, tmp_path, 20, {"sgops.searchguard.sg_internal_user": user}).count("changed=1") == 20
    assert all(lab.witness.whoami((f"host{number}", "some-pw")) for number in range(20))


@pytest.mark.both_ways
def test_ten_forks_add_to_a_mapping_and_a_list_that_do_not_exist_yet(lab, tmp_path):
    tasks = [
        {"sgops.searchguard.sg_role_mapping": {"name": "shared", key: ["{{ inventory_hostname }}"], "members": "add"}}
        for key in ("users", "backend_roles")
    ]
    run_on_hosts(lab, tmp_path, 10, *tasks)
    everybody = [f"host{number}" for number in range(10)]
    assert [sorted(members) for members in lab.witness.entity("rolesmapping", "shared").values()] == [everybody] * 2


def test_version_conflicts_with_other_writers_are_retried(lab):
    busy = [True]

    def keep_writing():
        for _unused in range(2000):
            if busy:
                lab.server.request("PUT", "/_searchguard/api/rolesmapping/theirs", {"users": ["x"]})

    with ThreadPoolExecutor() as pool:
        pool.submit(keep_writing)
        names = [f"ours{number}" for number in range(3)]
        result = lab.task("sg_role_mapping", login=ADMIN_CERT, name="{{ item }}", users=["y"], keywords={"loop": names})
        busy.clear()
    assert not result.get("failed"), result
    assert set(names) <= lab.witness.raw("rolesmapping").keys()


def test_a_run_with_nothing_to_write_holds_nobody_up(lab, proxy, tmp_path):
    reading, written = threading.Event(), threading.Event()

    def stall(request):
        if "/api/roles" in request.path:
            reading.set()
            written.wait(20)

    proxy.choose = stall
    task = {"sgops.searchguard.sg_role": {"name": lab.all_access, "url": proxy.url}}
    with ThreadPoolExecutor() as pool:
        reader = pool.submit(run_playbook, write_playbook(tmp_path, [task]), environment=lab.environment())
        assert reading.wait(60)
        lab.changes("sg_role", name="r")
        stalled = not any("/api/roles" in request.path for request in proxy.requests)
        written.set()
    assert stalled and "changed=0" in reader.result()
