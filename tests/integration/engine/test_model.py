"""Random changes under random faults, with the server compared to a model after each."""

import random

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._server import client
from tests.support.lab import quick_hash
from tests.support.server import ADMIN_CERT

SEED = 20261220
STEPS = 200
FAULTS = ["drop_before", "drop_after", "error_before", "error_after", "cut_off", "busy", "starting", "page"]
WRITE_FAULTS = [*FAULTS, "timeout_after", "bad_gateway"]
READ_FAULTS = [fault for fault in FAULTS if not fault.startswith("error")]
MODULES = {
    "sg_role": ("roles", "cluster_permissions"),
    "sg_role_mapping": ("rolesmapping", "users"),
    "sg_internal_user": ("internalusers", "backend_roles"),
}


def random_step(rng, model, hashes):
    """A task's arguments, and the entity that the model expects afterwards as (members, password)."""
    module, name = rng.choice(list(MODULES)), rng.choice(["one", "two"])
    before = model.get((module, name))
    if rng.random() < 0.2:
        return module, {"name": name, "state": "absent"}, None
    members, password = before or (set(), None)
    named = rng.sample(["a:a", "b:b", "c:c"], rng.randint(0, 2))
    arguments = {"name": name, MODULES[module][1]: named}
    mode = "exact" if module == "sg_role" else arguments.setdefault("members", rng.choice(["exact", "add", "remove"]))
    if module == "sg_internal_user" and (before is None or rng.random() < 0.4):
        password = rng.choice(list(hashes))
        arguments |= {"password": password} if rng.random() < 0.25 else {"password_hash": hashes[password]}
    after = {"exact": set(named), "add": members | set(named), "remove": members - set(named)}[mode]
    return module, arguments, None if before is None and mode == "remove" else (after, password)


@pytest.mark.one_server
@pytest.mark.one_way
@pytest.mark.shortcut
def test_random_changes_under_random_faults(lab, proxy, monkeypatch):
    monkeypatch.setattr(client, "LONGEST_PAUSE", 0.01)
    rng = random.Random(SEED)
    hashes = {password: quick_hash(password) for password in ("first-pw", "second-pw")}
    model, faults = {}, 0
    for step in range(STEPS):
        module, arguments, expected = random_step(rng, model, hashes)
        type_name, field = MODULES[module]
        name = arguments["name"]
        on_write = rng.random() < 0.7
        fault = rng.choice(WRITE_FAULTS if on_write else READ_FAULTS)
        proxy.spoil(fault, rng.choice([0, 1, 1]), lambda request, on_write=on_write: request.is_write == on_write)
        before = lab.witness.raw(type_name).get(name)
        result = lab.task(module, login=rng.choice([lab.login, ADMIN_CERT]), url=proxy.url, **arguments)
        faults += sum(1 for request in proxy.requests if request.fault)
        context = f"step {step}: {module} {arguments} under {fault}: {result}"
        assert not result["failed"], context
        assert result["changed"] == (lab.witness.raw(type_name).get(name) != before), context
        model[module, name] = expected
        for (other_module, other_name), entity in model.items():
            if other_module == module:
                held = lab.witness.entity(type_name, other_name)
                assert (None if held is None else set(held.get(field, ()))) == (entity and entity[0]), context
        if expected and expected[1]:
            assert lab.witness.whoami((name, expected[1])), context
    assert faults > 60
