"""Create, repeat, change, clear and delete, for each entity module."""

import json

import pytest

from tests.support.lab import quick_hash, warned

needs = pytest.mark.needs
READ_LOGS = {"index_patterns": ["logs-*"], "allowed_actions": ["indices:data/read/*"]}


def test_internal_user(lab, either_login):
    def held():
        return lab.witness.entity("internalusers", "ann")

    ann = {"backend_roles": ["sales", "ops"], "attributes": {"region": "emea"}}
    result = lab.converges("sg_internal_user", name="ann", password="first-pw", **ann)
    assert held() == ann
    assert result["internal_user"]["backend_roles"] == ["sales", "ops"]
    assert sorted(lab.witness.whoami(("ann", "first-pw"))["backend_roles"]) == ["ops", "sales"]
    lab.converges("sg_internal_user", name="ann", backend_roles=["hr"])
    assert held() == {**ann, "backend_roles": ["hr"]}
    lab.converges("sg_internal_user", name="ann", backend_roles=[], attributes={})
    assert held() == {}
    assert lab.witness.whoami(("ann", "first-pw"))["backend_roles"] == []
    assert lab.converges("sg_internal_user", name="ann", state="absent")["internal_user"] is None
    assert lab.witness.whoami(("ann", "first-pw")) is None


def test_role(lab, either_login):
    def held():
        return lab.witness.entity("roles", "logs")

    lab.converges("sg_role", name="logs", cluster_permissions=["cluster:monitor/main"], index_permissions=[READ_LOGS])
    indices = {"indices": {"logs-*": {"*": READ_LOGS["allowed_actions"]}}}
    permissions = indices if lab.is_version6 else {"index_permissions": [READ_LOGS]}
    assert held() == {"cluster_permissions": ["cluster:monitor/main"], **permissions}
    lab.converges("sg_role", name="logs", cluster_permissions=["b:b", "a:a"])
    assert held() == {"cluster_permissions": ["b:b", "a:a"], **permissions}
    lab.converges("sg_role", name="logs", cluster_permissions=[], index_permissions=[])
    assert held() == {}
    lab.converges("sg_role", name="logs", state="absent")
    assert held() is None


def test_role_mapping(lab, either_login):
    bob = lab.plant_user("bob", "bobs-pw", ["staff"])
    lab.changes("sg_role", name="wiki", cluster_permissions=["cluster:monitor/main"])
    lab.converges("sg_role_mapping", name="wiki", users=["ann"], hosts=["192.0.2.1"])
    assert "wiki" not in lab.witness.whoami(bob)["sg_roles"]
    lab.converges("sg_role_mapping", name="wiki", backend_roles=["staff"])
    expected = {"users": ["ann"], "hosts": ["192.0.2.1"], "backend_roles": ["staff"]}
    assert lab.witness.entity("rolesmapping", "wiki") == expected
    assert "wiki" in lab.witness.whoami(bob)["sg_roles"]
    lab.converges("sg_role_mapping", name="wiki", users=[], hosts="", backend_roles=[])
    assert lab.witness.entity("rolesmapping", "wiki") == {}
    assert "wiki" not in lab.witness.whoami(bob)["sg_roles"]
    lab.converges("sg_role_mapping", name="wiki", state="absent")
    assert lab.witness.entity("rolesmapping", "wiki") is None


def test_action_group(lab, either_login):
    typed = {} if lab.is_version6 else {"type": "index"}
    lab.converges("sg_action_group", name="SHIP", allowed_actions=["indices:data/write/*"], **typed)
    lab.converges("sg_action_group", name="SHIP", allowed_actions=["indices:data/read/*"])
    assert lab.witness.entity("actiongroups", "SHIP") == {"allowed_actions": ["indices:data/read/*"], **typed}
    lab.converges("sg_action_group", name="SHIP", allowed_actions=[])
    assert lab.witness.entity("actiongroups", "SHIP") == typed
    lab.converges("sg_action_group", name="SHIP", state="absent")
    assert lab.witness.entity("actiongroups", "SHIP") is None


@needs("modern")
def test_tenant(lab, either_login):
    lab.converges("sg_tenant", name="sales")
    assert lab.witness.entity("tenants", "sales") == {}
    lab.converges("sg_tenant", name="sales", description="Verkäufe")
    assert lab.witness.entity("tenants", "sales") == {"description": "Verkäufe"}
    lab.converges("sg_tenant", name="sales", description="")
    assert lab.witness.entity("tenants", "sales") == {}
    lab.converges("sg_tenant", name="sales", state="absent")
    assert lab.witness.entity("tenants", "sales") is None


@needs("real")
def test_a_role_limits_what_its_user_sees(lab, orders):
    ann = lab.plant_user("ann", "anns-pw")
    entry = {"index_patterns": ["orders"], "allowed_actions": [lab.read_group]}
    query = {"bool": {"must": {"term": {"region": "emea"}}, "boost": 1}}
    lab.changes("sg_role", name="emea", index_permissions=[{**entry, "dls": query, "fls": ["~card"]}])
    assert orders(ann) == 403
    lab.changes("sg_role_mapping", name="emea", users=["ann"])
    assert orders(ann) == [{"region": "emea", "item": "kettle"}]
    respelled = " " + json.dumps(query, indent=1, sort_keys=True)
    lab.is_ok("sg_role", name="emea", index_permissions=[{**entry, "dls": respelled, "fls": ["~card"]}])
    lab.changes("sg_role", name="emea", index_permissions=[{**entry, "masked_fields": ["card"]}])
    assert [len(order["card"]) for order in orders(ann)] == [64, 64]


def test_members_share_a_mapping(lab):
    lab.is_ok("sg_role_mapping", name="wiki", users=["ann"], members="remove")
    lab.converges("sg_role_mapping", name="wiki", users=["ann"], members="add")
    lab.converges("sg_role_mapping", name="wiki", users=["bob", "ann"], backend_roles=["hr"], members="add")
    lab.converges("sg_role_mapping", name="wiki", users=["ann", "eve"], members="remove")
    assert lab.witness.entity("rolesmapping", "wiki") == {"users": ["bob"], "backend_roles": ["hr"]}


def test_order_repeats_and_padding_are_no_change(lab):
    other = {"index_patterns": ["b", "a"], "allowed_actions": ["y:y", "x:x"]}
    lab.changes("sg_role", name="r", cluster_permissions=["b:b", "a:a"], index_permissions=[READ_LOGS, other])
    reordered = {"index_patterns": ["a", "b"], "allowed_actions": ["x:x", "y:y"], "fls": [], "dls": ""}
    lab.is_ok(
        "sg_role",
        name="r",
        cluster_permissions=["a:a", "b:b", "a:a"],
        index_permissions=[reordered, READ_LOGS],
        tenant_permissions=[],
        exclude_index_permissions=[],
        alias_permissions=[],
    )


@needs("modern")
def test_order_counts_beside_an_exclusion(lab):
    lab.changes("sg_role", name="r", index_permissions=[{**READ_LOGS, "index_patterns": ["a*", "-ab", "b"]}])
    result = lab.changes("sg_role", name="r", index_permissions=[{**READ_LOGS, "index_patterns": ["b", "a*", "-ab"]}])
    assert lab.witness.entity("roles", "r")["index_permissions"][0]["index_patterns"] == ["b", "a*", "-ab"]
    assert warned(result, "excludes nothing") == ("classic" in lab.target.traits)


@needs("classic")
def test_dls_that_is_not_json_is_sent_as_it_is(lab):
    dls = '{"term": {"owner": ${user_name}}}'
    lab.converges("sg_role", name="own", index_permissions=[{**READ_LOGS, "dls": dls}])
    assert json.dumps(dls) in json.dumps(lab.witness.entity("roles", "own"))


@needs("modern")
def test_placeholders_match_what_the_server_made_of_them(lab, either_login):
    entry = {**READ_LOGS, "index_patterns": ["${env.SG_UNSET:-fallback}", "logs"]}
    lab.converges("sg_role", name="r", index_permissions=[entry])
    assert not warned(lab.is_ok("sg_role", name="r", index_permissions=[entry]), "${env")
    lab.changes("sg_role", name="r", index_permissions=[{**entry, "index_patterns": ["${env.SG_UNSET:-fallback}"]}])


@needs("modern")
@pytest.mark.one_server
def test_a_placeholder_never_matches_in_silence(lab):
    lab.witness.plant("rolesmapping", {"r": {"users": ["alice"]}})
    assert warned(lab.is_ok("sg_role_mapping", name="r", users=["${env.SG_UNSET:-svc}"]), "${env", "'r'")
    lab.refuses("sg_role_mapping", "members: exact", name="r", users=["${env.SG_UNSET:-svc}"], members="add")


def test_the_servers_rewriting_of_attributes_is_no_change(lab, either_login):
    attributes = {"level": 3, "on_call": True, "cost.centre": "a1", "unset": None}
    lab.converges("sg_internal_user", name="ann", password_hash=quick_hash("anns-pw"), attributes=attributes)
    lab.changes("sg_internal_user", name="ann", attributes={**attributes, "cost.centre": "a2"})


def test_attributes_have_types_where_the_server_keeps_them(lab):
    lab.plant_user("ann", "anns-pw", attributes={"level": "1"})
    if "tokens" not in lab.target.traits:
        lab.is_ok("sg_internal_user", name="ann", attributes={"level": 1})
        return
    for level in (1, True):
        result = lab.converges("sg_internal_user", name="ann", attributes={"level": level})
        assert lab.witness.raw("internalusers")["ann"]["attributes"]["level"] is level
        assert result["diff"]["before"] != result["diff"]["after"]


ODD_NAMES = ["cn=x y,ou=z/1", "50%+?#&", "Jürgen€", "a~b", "a~1b", 'q"x', "b\\x", "557", "-", "*"]
DOTTED_NAMES = ["a.b@example.com", "..", ".", "x/../bystander"]


def test_any_name_touches_only_itself(lab):
    names = ODD_NAMES + ([] if lab.is_version6 else DOTTED_NAMES)
    lab.witness.plant("rolesmapping", {"bystander": {"users": ["u"]}, "a/b": {"users": ["u"]}})
    others = {name: lab.witness.entity("rolesmapping", name) for name in lab.witness.raw("rolesmapping")}

    def each(**arguments):
        results = lab.task("sg_role_mapping", name="{{ item }}", keywords={"loop": names}, **arguments)["results"]
        assert not any(result.get("failed") for result in results), results
        return {result["changed"] for result in results}

    assert each(users=["one"]) == each(users=["two"]) == {True}
    assert each(users=["two"]) == {False}
    assert all(lab.witness.entity("rolesmapping", name) == {"users": ["two"]} for name in names)
    assert each(state="absent") == {True}
    assert {name: lab.witness.entity("rolesmapping", name) for name in lab.witness.raw("rolesmapping")} == others


def test_a_user_with_a_dotted_name(lab):
    name = "a.b@example.com"
    lab.converges("sg_internal_user", name=name, password="first-pw")
    result = lab.changes("sg_internal_user", name=name, password="second-pw")
    assert lab.witness.whoami((name, "second-pw"))["user_name"] == name
    assert warned(result, "dotted") == lab.is_version6
    lab.converges("sg_internal_user", name=name, state="absent")
    assert lab.witness.whoami((name, "second-pw")) is None


def test_static_and_reserved_entities_are_refused_unless_they_match(lab):
    lab.refuses(
        "sg_role", lab.all_access, "reserved" if lab.is_version6 else "static", name=lab.all_access, state="absent"
    )
    lab.is_ok("sg_role", name=lab.all_access)
    lab.plant_user("kibanaserver", "kibanaserver", **{"readonly" if lab.is_version6 else "reserved": True})
    way_out = "admin certificate" if "flx" in lab.target.traits else "allow_reserved"
    lab.refuses("sg_internal_user", "'kibanaserver'", "reserved", way_out, name="kibanaserver", password="other-pw")
    lab.is_ok("sg_internal_user", name="kibanaserver", password="kibanaserver")


@pytest.mark.parametrize("wish", [{"users": ["ann"]}, {"state": "absent"}], ids=["change", "delete"])
def test_a_hidden_entity_is_not_taken_for_a_missing_one(lab, wish):
    lab.witness.plant("rolesmapping", {"unseen": {"hidden": True, "users": ["eve"]}})
    lab.refuses("sg_role_mapping", "'unseen'", "hidden", name="unseen", **wish)
    if "classic" in lab.target.traits:
        lab.use_admin_certificate()
        lab.refuses("sg_role_mapping", "'unseen'", "hidden", name="unseen", **wish)


@needs("exclusions")
def test_exclusions(lab):
    exclusions = {"exclude_cluster_permissions": ["cluster:monitor/state"]}
    if "flx3" not in lab.target.traits:
        exclusions["exclude_index_permissions"] = [{"index_patterns": ["hr"], "actions": ["*"]}]
    lab.converges("sg_role", name="r", **exclusions)
    assert lab.witness.entity("roles", "r") == exclusions


@needs("no_exclusions")
def test_a_permission_that_the_server_lacks_is_refused(lab):
    words = ("'r'", "exclude_cluster_permissions", "release 46.1")
    lab.refuses("sg_role", *words, name="r", cluster_permissions=["*"], exclude_cluster_permissions=["a:a"])
    lab.refuses("sg_role_mapping", "ips", "FLX 1", name="r", ips=["192.0.2.0/24"])


@needs("modern")
def test_document_types_are_refused_after_version_6(lab):
    lab.refuses("sg_role", "document_types", name="r", index_permissions=[{**READ_LOGS, "document_types": ["doc"]}])


@needs("real", "classic")
def test_check_mode_predicts_a_refusal_that_only_the_server_knows(lab):
    entry = {**READ_LOGS, "masked_fields": ["card::NO-SUCH-DIGEST"]}
    lab.refuses("sg_role", "'r'", "NO-SUCH-DIGEST", name="r", index_permissions=[entry])


@needs("modern")
@pytest.mark.one_server
def test_text_from_the_server_is_never_a_template(lab):
    lab.witness.plant("tenants", {"t": {"description": "{{ 6 * 7 }}"}})
    assert lab.is_ok("sg_tenant", name="t")["tenant"]["description"] == "{{ 6 * 7 }}"
