"""A test runs in-process on every server that has what its `needs` mark names, and as a module on the first."""

import contextlib
import os
from collections import defaultdict

import pytest

from tests.support.fault_proxy import FaultProxy
from tests.support.lab import OPERATOR, Lab
from tests.support.playbooks import Driver
from tests.support.targets import targets

ORDERS = [
    {"region": "emea", "item": "kettle", "card": "4111-1111"},
    {"region": "apac", "item": "teapot", "card": "4222-2222"},
]


def pytest_generate_tests(metafunc):
    if "lab" not in metafunc.fixturenames:
        return
    needs = {trait for mark in metafunc.definition.iter_markers("needs") for trait in mark.args}
    fitting = [target for target in targets() if needs <= target.traits]
    if metafunc.definition.get_closest_marker("one_server"):
        fitting = fitting[:1]
    runs = [(target, True) for target in fitting]
    if not metafunc.definition.get_closest_marker("one_way"):
        runs += [(target, False) for target in fitting[:1]]
    names = [f"{target.name}-{'in_process' if in_process else 'module'}" for target, in_process in runs]
    metafunc.parametrize(
        "lab", runs or [pytest.param(None, marks=pytest.mark.no_server)], ids=names or None, indirect=True
    )


def pytest_collection_modifyitems(config, items):
    """When the servers are chosen by hand, leave out the tests that none of them can run."""
    unfit = [item for item in items if item.get_closest_marker("no_server")]
    assert not unfit or len(targets()) < 6, f"No server can run {unfit[0].name}"
    left_out = {*unfit, *([] if os.environ.get("SG_TEST_EVERY_VARIANT") else _further_module_variants(items))}
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


def _further_module_variants(items):
    """A module takes six times as long to start, so each test runs that way with one set of its parameters."""
    variants = defaultdict(list)
    for item in items:
        run = item.callspec.params.get("lab") if hasattr(item, "callspec") else None
        if run and not run[1]:
            variants[item.function].append(item)
    # Taking turns gives every login its share.
    return [
        item for turn, group in enumerate(variants.values()) for item in group if item is not group[turn % len(group)]
    ]


@pytest.fixture(scope="session")
def driver(tmp_path_factory):
    driver = Driver(tmp_path_factory.mktemp("driver"))
    yield driver
    driver.stop()


@pytest.fixture(scope="session")
def open_lab(driver):
    """Starts each server when it is first needed, and gives it a user with API access and a quick hash."""
    servers = {}
    with contextlib.ExitStack() as stack:

        def open_lab(target, in_process):
            if target not in servers:
                servers[target] = stack.enter_context(target.start())
                Lab(target, servers[target], driver, True).plant_user(*OPERATOR, ["admin"])
            return Lab(target, servers[target], driver, in_process)

        yield open_lab


@pytest.fixture
def lab(request, open_lab):
    lab = open_lab(*request.param)
    before = lab.witness.documents()
    yield lab
    lab.witness.restore(before)


@pytest.fixture(params=["password", "certificate"])
def either_login(request, lab):
    if request.param == "certificate":
        lab.use_admin_certificate()


@pytest.fixture
def proxy(lab):
    with FaultProxy(lab.server) as proxy:
        yield proxy


@pytest.fixture
def orders(lab):
    """Fills the index `orders`, and gives a function that searches it as a user."""
    return fill_orders(lab.server)


def fill_orders(server):
    for number, order in enumerate(ORDERS):
        assert server.request("PUT", f"/orders/_doc/{number}?refresh=true", order).ok

    def search(login):
        answer = server.request("GET", "/orders/_search", login=login)
        return [hit["_source"] for hit in answer.json()["hits"]["hits"]] if answer.ok else answer.status_code

    return search
