import pytest

from tests.support.lab import quick_hash, warned

pytestmark = pytest.mark.needs("v6")


def test_a_role_is_translated_both_ways(lab):
    shared = {"dls": '{"match_all": {}}', "fls": ["a.b"], "masked_fields": ["c"]}
    entries = [
        {"index_patterns": ["one", "two"], "allowed_actions": ["READ"], **shared},
        {"index_patterns": ["two"], "allowed_actions": ["WRITE"], "document_types": ["doc"], **shared},
    ]
    tenants = [{"tenant_patterns": ["hr", "it"], "allowed_actions": ["SGS_KIBANA_ALL_WRITE"]}]
    result = lab.converges("sg_role", name="r", description="d", index_permissions=entries, tenant_permissions=tenants)
    restrictions = {"_dls_": shared["dls"], "_fls_": ["a.b"], "_masked_fields_": ["c"]}
    assert lab.witness.raw("roles")["r"] == {
        "indices": {"one": {"*": ["READ"], **restrictions}, "two": {"*": ["READ"], "doc": ["WRITE"], **restrictions}},
        "tenants": {"hr": "RW", "it": "RW"},
    }
    assert warned(result, "no description")
    lab.is_ok("sg_role", **result["role"])


def test_what_version_6_cannot_express_is_refused(lab):
    def entry(pattern, **more):
        return {"index_patterns": [pattern], "allowed_actions": ["READ"], **more}

    lab.refuses("sg_role", "'.kibana'", "Search Guard 7", name="r", index_permissions=[entry(".kibana")])
    lab.fails("sg_role", "different restrictions", name="r", index_permissions=[entry("a"), entry("a", fls=["x"])])
    lab.fails("sg_role", "'-ab'", "FLX", name="r", index_permissions=[entry("a*"), entry("-ab")])
    wildcard = [{"tenant_patterns": ["t*"], "allowed_actions": ["SGS_KIBANA_ALL_READ"]}]
    lab.fails("sg_role", "'t*'", name="r", tenant_permissions=wildcard)
    lab.fails("sg_role", "dot", name="a.b")
    lab.fails("sg_role_mapping", "and_backend_roles", name="r", and_backend_roles=["a", "b"])
    lab.plant_user("a_b", "some-pw")
    lab.fails("sg_internal_user", "another user", name="a.b", password="other-pw")


def test_a_tenant_needs_nothing(lab):
    assert warned(lab.is_ok("sg_tenant", name="sales"), "no tenant entities")


def test_an_action_group_that_is_a_bare_list(lab):
    lab.witness.plant("actiongroups", {"BARE": ["a:a"]})
    lab.is_ok("sg_action_group", name="BARE", allowed_actions=["a:a"])
    lab.converges("sg_action_group", name="BARE", allowed_actions=["b:b"])


def test_releases_without_patch_get_put(lab, proxy):
    proxy.spoil("no_route", times=99, when=lambda request: request.method == "PATCH")
    ann = lab.plant_user("ann", "anns-pw", ["sales"], attributes={"region": "emea"})
    lab.converges("sg_internal_user", url=proxy.url, name="ann", backend_roles=["hr"])
    assert lab.witness.entity("internalusers", "ann") == {"backend_roles": ["hr"], "attributes": {"region": "emea"}}
    assert lab.witness.whoami(ann)
    lab.converges("sg_apply", url=proxy.url, roles=[{"name": "a"}, {"name": "b"}])
    result = lab.changes("sg_internal_user", url=proxy.url, name="ann", password_hash=quick_hash("new-pw"))
    assert warned(result, "cannot be told")
