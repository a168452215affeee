"""Changes that the server accepts, and that do less or more than they say."""

import pytest

from tests.support.lab import warned

needs = pytest.mark.needs
ORDERS = {"index_patterns": ["orders"], "allowed_actions": ["indices:data/read/*"]}


@needs("real", "classic")
@pytest.mark.parametrize("dls", ["{region: emea", {"query": {"match_all": {}}}], ids=["not_json", "wrapped"])
def test_a_filter_that_fails_every_search(lab, orders, dls):
    ann = lab.plant_user("ann", "anns-pw")
    result = lab.changes("sg_role", name="r", index_permissions=[{**ORDERS, "dls": dls}])
    assert warned(result, "Role 'r': dls", "every search")
    lab.changes("sg_role_mapping", name="r", users=["ann"])
    assert orders(ann) in (400, 500)


def test_a_network_under_hosts_matches_nobody_and_a_star_everybody(lab):
    ann = lab.plant_user("ann", "anns-pw")
    lab.changes("sg_role", name="r")
    for host, words, is_mapped in (("127.0.0.0/8", "matches nobody", False), ("*", "everybody", True)):
        assert warned(lab.changes("sg_role_mapping", name="r", hosts=[host]), "'r'", f"in hosts, '{host}'", words)
        assert ("r" in lab.witness.whoami(ann)["sg_roles"]) == is_mapped


@pytest.mark.one_server
def test_a_cleared_filter_is_announced(lab):
    lab.changes("sg_role", name="r", index_permissions=[{**ORDERS, "dls": {"match_none": {}}}])
    result = lab.converges("sg_role", name="r", index_permissions=[{**ORDERS, "dls": "{{ '' }}"}])
    assert warned(result, "'orders' loses its dls", "all documents are now open")
    assert lab.witness.entity("roles", "r") == {"index_permissions": [ORDERS]}


@pytest.mark.one_server
def test_a_removal_that_removes_nobody(lab):
    lab.witness.plant("rolesmapping", {"r": {"users": ["a*"]}})
    assert warned(lab.is_ok("sg_role_mapping", name="r", users=["ann"], members="remove"), "'ann' is still matched")
    assert warned(lab.is_ok("sg_role_mapping", name="r", users="", members="remove"), "no member")


@needs("modern")
def test_names_that_lead_nowhere(lab, either_login):
    group = {"name": "G", "type": "cluster", "allowed_actions": ["a:a"]}
    lab.changes("sg_apply", action_groups=[group], roles=[{"name": "r", "cluster_permissions": ["G"]}])
    lab.plant_user("ann", "anns-pw")
    result = lab.changes("sg_internal_user", name="ann", search_guard_roles=["r", "typo"])
    assert result["warnings"] == [
        "Internal user 'ann': in search_guard_roles, 'typo' names no role, so it does nothing. "
        "Create the role, or correct the name."
    ]
    assert warned(lab.changes("sg_action_group", name="G", state="absent"), "'G'", "cluster_permissions", "'r'")
    renamed = lab.changes("sg_apply", roles=[{"name": "r2"}], prune=["roles"], prune_match=["r"])
    assert warned(renamed, "'r'", "search_guard_roles", "'ann'")


@needs("released_flx")
def test_flx_keeps_a_tenant_that_a_role_needs(lab, either_login):
    def role(pattern):
        return {"name": "r", "tenant_permissions": [{"tenant_patterns": [pattern], "allowed_actions": ["*"]}]}

    lab.changes("sg_apply", tenants=[{"name": "sales"}], roles=[role("sal*")])
    lab.refuses("sg_tenant", "'sales'", "'r'", "Take it out", name="sales", state="absent")
    lab.refuses("sg_role", "has a variable", **role("${user.name}"))
    lab.converges("sg_apply", tenants=[{"name": "sales", "state": "absent"}], roles=[{"name": "r"}])


@needs("classic")
def test_a_cycle_of_action_groups_is_refused(lab):
    lab.changes("sg_action_group", name="A", allowed_actions=["B"])
    lab.refuses("sg_action_group", "'B'", "contain itself", name="B", allowed_actions=["a:a", "A"])
