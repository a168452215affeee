import contextlib

import pytest

from tests.support.fault_proxy import FaultProxy
from tests.support.lab import OPERATOR, Lab
from tests.support.matrix import WHOLE_MATRIX, longest_first, runs_of, shortcuts_among, surplus_among
from tests.support.playbooks import Driver
from tests.support.shortcut import Shortcut
from tests.support.tokens import Tokens

ORDERS = [
    {"region": "emea", "item": "kettle", "card": "4111-1111"},
    {"region": "apac", "item": "teapot", "card": "4222-2222"},
]
NO_WAIT_FOR_THE_DISK = {"index.translog.durability": "async"}


def pytest_generate_tests(metafunc):
    if "lab" in metafunc.fixturenames:
        metafunc.parametrize("lab", runs_of(metafunc.definition), indirect=True)


def pytest_collection_modifyitems(config, items):
    surplus = set(surplus_among(items))
    config.hook.pytest_deselected(items=list(surplus))
    items[:] = [item for item in items if item not in surplus]
    for item in shortcuts_among(items):
        item.add_marker("shortcut")
    items.sort(key=longest_first)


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
                if "launched" in target.traits:
                    assert servers[target].request("PUT", "/searchguard/_settings", NO_WAIT_FOR_THE_DISK).ok
            return Lab(target, servers[target], driver, in_process)

        yield open_lab


@pytest.fixture
def lab(request, open_lab):
    lab = open_lab(*request.param)
    if request.node.get_closest_marker("shortcut"):
        lab.driver = Shortcut(lab.driver, lab.server.url)
    elif not WHOLE_MATRIX:
        lab.driver = Shortcut(lab.driver, lab.server.url, repeats_only=True)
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
def tokens(lab):
    return Tokens(lab)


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
