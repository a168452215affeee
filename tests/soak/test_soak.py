"""`make soak`: a long run on a real cluster of two nodes. It is not part of `make test`."""

import contextlib
import multiprocessing
import os
import random
import tempfile
import threading
import time

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._engine import turns
from ansible_collections.sgops.searchguard.plugins.module_utils._server import client
from tests.support.fault_proxy import FaultProxy
from tests.support.lab import OPERATOR, Lab
from tests.support.launcher import kill, launch_pair, running
from tests.support.model import Model
from tests.support.playbooks import Driver
from tests.support.server import ADMIN_CERT
from tests.support.shortcut import Shortcut
from tests.support.targets import BUILT_IN

STEPS = int(os.environ.get("SG_SOAK_STEPS", "10000"))
SEED = int(os.environ.get("SG_SOAK_SEED", "1"))
WRITERS = 50
MAPPINGS = ["has_members", "has_no_list", "is_absent"]


@pytest.fixture(scope="module")
def labs(tmp_path_factory):
    driver = Shortcut(Driver(tmp_path_factory.mktemp("driver")))
    with launch_pair(BUILT_IN[0].name) as nodes:
        labs = [Lab(BUILT_IN[0], node, driver, True) for node in nodes]
        labs[0].plant_user(*OPERATOR, ["admin"])
        yield labs


def add_member(number):
    """Runs in a process of its own, with a lock folder of its own."""
    lab = add_member.labs[number % 2]
    with tempfile.TemporaryDirectory() as turns.LOCK_FOLDER:
        wish = {"users": [f"writer{number}"], "members": "add", "login": ADMIN_CERT}
        return [lab.task("sg_role_mapping", name=name, **wish) for name in MAPPINGS]


def test_writers_that_share_no_lock_lose_no_member(labs):
    labs[0].witness.plant("rolesmapping", {"has_members": {"users": ["first"]}, "has_no_list": {"hosts": ["h"]}})
    add_member.labs = labs
    started = time.monotonic()
    with multiprocessing.get_context("fork").Pool(WRITERS) as pool:
        results = [result for three in pool.map(add_member, range(WRITERS), chunksize=1) for result in three]
    print(f"\n{WRITERS} writers, {len(results)} tasks: {time.monotonic() - started:.0f} s")
    assert [result for result in results if result["failed"] or not result["changed"]] == []
    everybody = {f"writer{number}" for number in range(WRITERS)}
    assert all(set(labs[0].witness.entity("rolesmapping", name)["users"]) - {"first"} == everybody for name in MAPPINGS)
    last = labs[0].plant_user(f"writer{WRITERS - 1}", "some-pw")
    assert all(set(MAPPINGS) <= set(lab.witness.whoami(last)["sg_roles"]) for lab in labs)


def test_nothing_is_lost_and_changed_is_true(labs, monkeypatch):
    first, second = labs
    started = time.monotonic()
    with FaultProxy(second.server) as proxy, contextlib.ExitStack() as stack:
        model = Model(first, proxy, random.Random(SEED))
        model.urls.append(first.server.url)

        def run(steps, longest_pause=0.01):
            monkeypatch.setattr(client, "LONGEST_PAUSE", longest_pause)
            for _step in range(steps):
                model.step()

        def run_during(event):
            """With the real pauses, which a cluster needs to notice."""
            thread = threading.Thread(target=event)
            thread.start()
            while thread.is_alive():
                run(1, longest_pause=8)
            run(20, longest_pause=8)

        model.witnesses = [first.witness, second.witness]
        run(STEPS * 4 // 10)
        model.witnesses = [first.witness]
        run_during(lambda: (time.sleep(0.2), kill(second.server)))
        run(STEPS // 10)
        run_during(lambda: stack.enter_context(running(second.server)))
        assert first.server.request("GET", "/_cluster/health?wait_for_nodes=2&wait_for_status=green").ok
        model.witnesses = [first.witness, second.witness]
        run(STEPS - model.counts["steps"])
    print(f"\n{dict(model.counts)}: {time.monotonic() - started:.0f} s")
    assert model.counts["steps"] >= STEPS and min(model.counts.values()) > 0
