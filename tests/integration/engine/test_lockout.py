import pytest

from tests.support.lab import warned

needs = pytest.mark.needs


@pytest.fixture
def me(lab):
    """A caller who has the role `team` through a backend role."""
    lab.changes("sg_apply", roles=[{"name": "team"}], role_mappings=[{"name": "team", "backend_roles": ["crew"]}])
    lab.login = lab.plant_user("me", "my-own-secret", ["admin", "crew"])
    return lab.login


def test_losing_ones_account_or_a_role_is_refused(lab, me):
    lab.refuses("sg_internal_user", "allow_lockout", "'me'", name="me", state="absent")
    lab.refuses("sg_internal_user", "allow_lockout", lab.all_access, name="me", backend_roles=["crew"])
    lab.refuses("sg_role_mapping", "allow_lockout", "'team'", name="team", backend_roles=["others"])
    lab.fails("sg_role_mapping", "allow_lockout", name="team", state="absent")
    lab.fails("sg_role", "allow_lockout", name="team", state="absent")
    lab.changes("sg_internal_user", name="me", state="absent", allow_lockout=True)
    assert lab.witness.whoami(me) is None


def test_a_role_that_the_caller_could_give_itself_back_may_go(lab, me):
    lab.changes("sg_role", name="team", index_permissions=[{"index_patterns": ["wiki"], "allowed_actions": ["*"]}])
    result = lab.changes("sg_role_mapping", name="team", backend_roles=["others"])
    assert warned(result, "loses the roles 'team'", "access_assume.api_roles")
    lab.changes("sg_role_mapping", name="team", backend_roles=["crew"])
    lab.refuses("sg_role", "allow_lockout", name="team", state="absent", access_assume={"api_roles": ["team"]})
    lab.refuses("sg_internal_user", "allow_lockout", lab.all_access, name="me", backend_roles=["crew"])
    lab.changes("sg_role", name="team", index_permissions=[])
    assert "warnings" not in lab.changes(
        "sg_role", name="team", state="absent", access_assume={"api_roles": lab.all_access}
    )


def test_replacing_the_mapping_that_gives_api_access_is_refused_before_any_write(lab):
    lab.witness.plant("rolesmapping", {lab.all_access: {"users": ["operator"]}})
    mappings = [{"name": lab.all_access, "users": ["somebody"]}]
    lab.refuses("sg_apply", "allow_lockout", lab.all_access, roles=[{"name": "first"}], role_mappings=mappings)
    lab.use_admin_certificate()
    lab.changes("sg_apply", role_mappings=mappings)


def test_negation_counts_only_where_the_server_has_it(lab, me):
    wish = {"name": "team", "backend_roles": ["cr*", "-crew"]}
    if "flx" in lab.target.traits:
        lab.fails("sg_role_mapping", "allow_lockout", **wish)
    else:
        lab.changes("sg_role_mapping", **wish)
        assert "team" in lab.witness.whoami(me)["sg_roles"]
        lab.fails("sg_role_mapping", "allow_lockout", name="team", backend_roles=["others"])


def test_keeping_a_role_by_another_way_is_allowed(lab, me):
    lab.changes("sg_role_mapping", name="team", backend_roles=[], users=["m?"])
    assert "team" in lab.witness.whoami(me)["sg_roles"]


def test_a_role_that_is_mapped_to_everybody_may_go(lab):
    lab.changes(
        "sg_role_mapping",
        name=lab.all_access.replace("ALL_ACCESS", "OWN_INDEX").replace("all_access", "own_index"),
        state="absent",
    )


def test_the_whole_change_is_judged_and_ordered(lab):
    lab.witness.plant(
        "rolesmapping", {lab.all_access: {"backendroles" if lab.is_version6 else "backend_roles": ["old"]}}
    )
    me = lab.plant_user("me", "my-own-secret", ["old"])
    renamed = {
        "internal_users": [{"name": "me", "backend_roles": ["new"]}],
        "role_mappings": [{"name": lab.all_access, "backend_roles": ["new"]}],
    }
    lab.refuses("sg_apply", "between two writes", login=me, **renamed)
    by_name = {"internal_users": [{"name": "me"}], "role_mappings": [{"name": lab.all_access, "users": ["me"]}]}
    lab.converges("sg_apply", login=me, **by_name)


@needs("blocks")
def test_a_block_that_catches_the_caller_is_refused(lab):
    lab.refuses("sg_block", "allow_lockout", name="b", type="name", value="oper*")
    lab.fails("sg_block", "allow_lockout", name="b", type="name", value="/op.+r/")
    lab.fails("sg_block", "allow_lockout", name="b", type="name", value="ann", verdict="allow")
    lab.fails("sg_block", "allow_lockout", name="b", type="ip", value="127.0.0.1")
    lab.fails("sg_block", "allow_lockout", name="b", type="net_mask", value="192.0.2.0/24", verdict="allow")
    lab.changes("sg_block", name="mine", type="net_mask", value="127.0.0.0/8", verdict="allow")
    lab.changes("sg_block", name="theirs", type="net_mask", value="192.0.2.0/24", verdict="allow")
    lab.fails("sg_block", "allow_lockout", name="mine", state="absent")
    lab.changes("sg_block", name="mine", state="absent", allow_lockout=True)
    assert lab.witness.whoami(lab.login) is None


@needs("v7")
def test_removing_the_login_method_in_use_is_refused(lab):
    off = {"authc": {"basic_internal_auth_domain": {"http_enabled": False}}}
    lab.refuses("sg_settings", "allow_lockout", "basic_internal_auth_domain", settings=off)
    lab.fails("sg_settings", "allow_lockout", settings={"authc": {"basic_internal_auth_domain": None}})
    lab.fails("sg_settings", "allow_lockout", settings={"disable_rest_auth": True})
    lab.changes("sg_settings", settings=off, allow_lockout=True)
    assert lab.witness.whoami(lab.login) is None


def test_cluster_name_stops_a_run_against_another_cluster(lab):
    name = lab.witness.cluster_name()
    lab.refuses("sg_role", f"'{name}'", "'production'", name="r", cluster_name="production")
    lab.fails("sg_role", f"'{name}'", name="r", cluster_name="production", login=("operator", "theirs"))
    lab.changes("sg_role", name="r", cluster_name=name)
