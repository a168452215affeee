"""What a task means: every combination of `state`, `members` and a list, and the slips that YAML invites."""

import pytest

from tests.support.lab import quick_hash, warned

needs = pytest.mark.needs

# Each entity starts with these three members.
A, B, C, NEW = "cluster:a", "cluster:b", "cluster:c", "cluster:new"
LISTS = {"null": None, "empty": [], "text": f"{A}, {B}", "some": [A, NEW], "all": [A, B, C]}
GONE, REFUSED = "gone", "refused"
ALL = [A, B, C]
# By state, members and list: the members afterwards, and words from the one warning or from the error.
TABLE = {
    ("present", "exact", "omitted"): (ALL, None),
    ("present", "exact", "null"): (ALL, "[] clears it"),
    ("present", "exact", "empty"): ([], None),
    ("present", "exact", "text"): ([A, B], None),
    ("present", "exact", "some"): ([A, NEW], None),
    ("present", "exact", "all"): (ALL, None),
    ("present", "add", "omitted"): (ALL, "no member"),
    ("present", "add", "null"): (ALL, "no member"),
    ("present", "add", "empty"): (ALL, "no member"),
    ("present", "add", "text"): (ALL, None),
    ("present", "add", "some"): ([*ALL, NEW], None),
    ("present", "add", "all"): (ALL, None),
    ("present", "remove", "omitted"): (ALL, "no member"),
    ("present", "remove", "null"): (ALL, "no member"),
    ("present", "remove", "empty"): (ALL, "no member"),
    ("present", "remove", "text"): ([C], None),
    ("present", "remove", "some"): ([B, C], None),
    ("present", "remove", "all"): ([], None),
    ("absent", "exact", "omitted"): (GONE, None),
    ("absent", "exact", "null"): (GONE, "deletes the whole"),
    ("absent", "exact", "empty"): (GONE, f"'{A}', '{B}', '{C}'"),
    ("absent", "exact", "text"): (GONE, f"'{C}'"),
    ("absent", "exact", "some"): (GONE, f"'{B}', '{C}'"),
    ("absent", "exact", "all"): (GONE, None),
    ("absent", "add", "omitted"): (GONE, None),
    ("absent", "add", "null"): (REFUSED, "is null"),
    ("absent", "add", "empty"): (REFUSED, f"'{A}', '{B}', '{C}'"),
    ("absent", "add", "text"): (REFUSED, f"'{C}'"),
    ("absent", "add", "some"): (REFUSED, f"'{B}', '{C}'"),
    ("absent", "add", "all"): (GONE, None),
    ("absent", "remove", "omitted"): (REFUSED, f"'{A}', '{B}', '{C}'"),
    ("absent", "remove", "null"): (REFUSED, "is null"),
    ("absent", "remove", "empty"): (REFUSED, f"'{A}', '{B}', '{C}'"),
    ("absent", "remove", "text"): (REFUSED, f"'{C}'"),
    ("absent", "remove", "some"): (REFUSED, f"'{B}', '{C}'"),
    ("absent", "remove", "all"): (GONE, None),
}
WITHOUT_MEMBERS = {cell: outcome for cell, outcome in TABLE.items() if cell[1] == "exact"}
# By module: the server's type, the list, what else the entity needs, and its table.
MODULES = {
    "sg_role_mapping": ("rolesmapping", "users", {}, TABLE),
    "sg_internal_user": (
        "internalusers",
        "backend_roles",
        {"hash": quick_hash("anns-pw")},
        TABLE | {("absent", "remove", "all"): (REFUSED, "its login")},
    ),
    "sg_block": (
        "blocks",
        "value",
        {"type": "name", "verdict": "disallow"},
        TABLE | {("present", "exact", "empty"): (GONE, "can log in"), ("present", "remove", "all"): (GONE, None)},
    ),
    "sg_role": ("roles", "cluster_permissions", {}, WITHOUT_MEMBERS),
    "sg_action_group": ("actiongroups", "allowed_actions", {"type": "cluster"}, WITHOUT_MEMBERS),
}


def assert_table_holds(lab, module):
    type_name, option, others, table = MODULES[module]
    lab.witness.plant("roles", {"x": {"cluster_permissions": [A]}})
    seen = {}
    for (state, members, given), (_unused, words) in table.items():
        if (lab.witness.entity(type_name, "x") or {}).get(option) != ALL:
            lab.witness.plant(type_name, {"x": {**others, option: ALL}})
        arguments = {"members": members} if members != "exact" else {}
        arguments |= {option: LISTS[given]} if given in LISTS else {}
        result = lab.task(module, name="x", state=state, **arguments)
        entity = lab.witness.entity(type_name, "x")
        outcome = GONE if entity is None else entity.get(option, [])
        assert result["changed"] == (outcome != ALL)
        if result.get("failed"):
            assert outcome == ALL
        said = [result["msg"]] if result.get("failed") else result.get("warnings", [])
        # On FLX, each deletion of a user has this reminder.
        said = [text for text in said if not text.startswith("A login session outlives")]
        is_as_expected = words and len(said) == 1 and words in said[0]
        seen[state, members, given] = (
            REFUSED if result.get("failed") else outcome,
            words if is_as_expected else said or None,
        )
    assert seen == table


@needs("modern")
@pytest.mark.shortcut
@pytest.mark.one_way
@pytest.mark.parametrize("module", [name for name in MODULES if name != "sg_block"])
def test_each_combination_of_state_members_and_a_list(lab, module):
    assert_table_holds(lab, module)


@needs("blocks")
@pytest.mark.shortcut
@pytest.mark.one_way
def test_each_combination_for_a_block(lab):
    assert_table_holds(lab, "sg_block")


@pytest.mark.one_server
def test_an_item_of_sg_apply_deletes_no_more_than_it_names(lab):
    lab.witness.plant("rolesmapping", {"r": {"users": ["ann", "bob"], "hosts": ["192.0.2.1"]}})
    item = {"name": "r", "state": "absent", "members": "remove"}
    lab.refuses("sg_apply", "users 'bob' and the hosts '192.0.2.1'", role_mappings=[{**item, "users": ["ann"]}])
    lab.refuses("sg_apply", "users is null", role_mappings=[{**item, "members": "add", "users": None}])
    result = lab.changes("sg_apply", role_mappings=[{"name": "r", "members": None, "users": [7]}])
    assert warned(result, "members is null") and warned(result, "users has 7 where text is meant")


@pytest.mark.one_server
def test_a_deleted_role_names_the_entries_that_the_task_did_not(lab):
    entries = [{"index_patterns": [name], "allowed_actions": ["indices:data/read/*"]} for name in ("a", "b")]
    lab.changes("sg_role", name="r", index_permissions=entries)
    result = lab.changes("sg_role", name="r", index_permissions=entries[:1], state="absent")
    assert warned(result, "the whole role", "index_permissions 'b'")


@pytest.mark.one_server
@pytest.mark.both_ways
def test_a_null_and_a_number_are_announced(lab):
    result = lab.changes("sg_internal_user", name=83, password=42798, backend_roles=[False], attributes=None)
    for words in ("name has 83", "password is a number", "backend_roles has False", "{} clears it"):
        assert warned(result, words), result
    assert lab.witness.whoami(("83", "42798"))
    assert warned(lab.is_ok("sg_internal_user", name="83", password=None), "the stored password stays")
    assert warned(lab.is_ok("sg_internal_user", name="83", attributes={"region": None}), "region is null")
    entry = {"index_patterns": [2024], "allowed_actions": ["indices:data/read/*"], "dls": None}
    result = lab.changes("sg_role", name="r", index_permissions=[entry])
    assert warned(result, "dls is empty or null") and warned(result, "index_patterns has 2024")


@pytest.mark.one_server
def test_what_members_does_not_edit_is_announced(lab):
    lab.plant_user("ann", "anns-pw", attributes={"team": "a", "site": "b"})
    wish = {"name": "ann", "backend_roles": ["x"], "attributes": {"team": "c"}}
    assert warned(lab.changes("sg_internal_user", members="add", **wish), "does not apply to attributes", "'site' go")
    assert warned(lab.changes("sg_internal_user", members="remove", **wish), "does not apply to attributes")
    assert warned(lab.changes("sg_internal_user", name="ann", attributes={"phone": "1"}), "'team' go")
    assert "warnings" not in lab.changes("sg_internal_user", name="ann", attributes={})
    assert warned(lab.is_ok("sg_role_mapping", name="typo", users="ann", members="remove"), "no such role mapping")
    lab.witness.plant("rolesmapping", {"r": {"and_backend_roles": ["a", "b"]}})
    assert warned(lab.changes("sg_role_mapping", name="r", and_backend_roles="a", members="remove"), "more users get")
    assert warned(lab.changes("sg_role_mapping", name="r", and_backend_roles="c", members="add"), "lose the role")
    assert warned(lab.changes("sg_role_mapping", name="r", and_backend_roles="c"), "more users get")


@pytest.mark.one_server
@pytest.mark.shortcut
@pytest.mark.parametrize(
    "slip", [" ann", "ann\r", "Ann", "zed,ann", "['zed', 'ann']", "zed ann", "an*", "ann@example.org"]
)
def test_a_removal_that_misses_by_a_slip_says_who_stays(lab, slip):
    lab.plant_user("ann", "anns-pw")
    lab.witness.plant("rolesmapping", {"r": {"users": ["ann", "bob"]}})
    assert warned(lab.is_ok("sg_role_mapping", name="r", users=[slip], members="remove"), "'ann' stays in users")
    assert warned(lab.is_ok("sg_internal_user", name=slip, state="absent"), "nothing is deleted", "'ann' stays")


@pytest.mark.one_server
@pytest.mark.shortcut
@pytest.mark.parametrize("slip", [["cn=sales", "ou=groups"], ["sales"]])
def test_a_removal_that_misses_an_ldap_name_says_so(lab, slip):
    lab.witness.plant("rolesmapping", {"r": {"backend_roles": ["cn=sales,ou=groups"]}})
    result = lab.is_ok("sg_role_mapping", name="r", backend_roles=slip, members="remove")
    assert warned(result, "'cn=sales,ou=groups' stays")


@pytest.mark.one_server
@pytest.mark.both_ways
def test_a_password_that_is_no_text_replaces_none(lab):
    ann = lab.plant_user("ann", "anns-pw")
    for password in (["n3w-secret"], {"password": "n3w-secret"}):
        assert "n3w-secret" not in str(lab.fails("sg_internal_user", "must be text", name="ann", password=password))
    lab.fails("sg_internal_user", "makes of null", name="ann", password="None")
    assert warned(lab.is_ok("sg_internal_user", name="None", state="absent"), "makes of null")
    assert warned(lab.changes("sg_internal_user", name="bo", password="b0s-pw", backend_roles="None"), "makes of null")
    lab.fails("sg_internal_user", "still encrypted", name="ann", password="$ANSIBLE_VAULT;1.1;AES256\n3962")
    lab.fails("sg_internal_user", "password has been masked", name="ann", password="*" * 8)
    assert lab.witness.whoami(ann)
    for password in ("${BO_PASSWORD}", "${env.BO_PASSWORD:-change-me}", "${BO:-x}"):
        assert warned(lab.changes("sg_internal_user", name="bo", password=password), "looks like a variable")


@pytest.mark.one_server
def test_a_list_that_looks_like_a_condition_is_announced(lab):
    lab.witness.plant("rolesmapping", {"r": {"backend_roles": ["sales"]}})
    assert warned(lab.converges("sg_role_mapping", name="r", hosts="127.0.0.1"), "hosts adds people")
    assert "r" in lab.witness.whoami(lab.plant_user("ann", "anns-pw"))["sg_roles"]


@pytest.mark.one_server
def test_a_new_entity_beside_its_twin_is_announced(lab):
    lab.plant_user("ann", "anns-pw")
    assert warned(lab.converges("sg_internal_user", name="Ann", password="rotated-pw"), "'ann' stays as it is")
    assert "warnings" not in lab.changes("sg_internal_user", name="anne", password="annes-pw")


@pytest.mark.one_server
def test_a_removal_says_what_else_gives_the_role(lab):
    lab.plant_user("ann", "anns-pw", ["sales"])
    lab.witness.plant("roles", {"r": {}})
    lab.witness.plant("rolesmapping", {"r": {"users": ["ann", "bob"], "backend_roles": ["sales"]}})
    wish = {"name": "r", "members": "remove"}
    assert "warnings" not in lab.is_ok("sg_role_mapping", users="zed", **wish)
    assert "warnings" not in lab.is_ok("sg_internal_user", name="zed", state="absent")
    assert warned(lab.is_ok("sg_role_mapping", backend_roles="bob", **wish), "'bob' stays in users")
    assert warned(lab.is_ok("sg_role_mapping", users="b*", **wish), "'bob' stays in users")
    assert warned(lab.changes("sg_internal_user", check=True, name="ann", state="absent"), "the mappings 'r'")
    assert warned(lab.converges("sg_role_mapping", users="ann", **wish), "still has the role, by backend role sales")


@needs("modern")
@pytest.mark.one_server
def test_a_role_that_is_taken_in_one_place_and_given_in_the_other(lab):
    lab.plant_user("ann", "anns-pw", search_guard_roles=["r"])
    lab.witness.plant("rolesmapping", {"r": {"users": ["ann", "bob"]}})
    assert warned(lab.changes("sg_role_mapping", check=True, name="r", users=["bob"]), "by search_guard_roles")
    result = lab.converges("sg_internal_user", name="ann", search_guard_roles="r", members="remove")
    assert warned(result, "'r' is still theirs, by user ann > mapping r")
    assert warned(lab.is_ok("sg_internal_user", name="ann", backend_roles="r", members="remove"), "is a role that they")
    assert warned(lab.is_ok("sg_role_mapping", name="r", backend_roles="ann", members="remove"), "a user who still has")


@needs("tokens")
def test_an_attribute_that_is_an_empty_list_is_not_a_missing_one(lab, either_login):
    lab.plant_user("ann", "anns-pw")
    lab.converges("sg_internal_user", name="ann", attributes={"deny": []})
    lab.converges("sg_internal_user", name="ann", attributes={})


def test_a_blank_attribute_is_announced_and_can_be_removed(lab, either_login):
    lab.plant_user("ann", "anns-pw", attributes={"region": "emea", "team": "a"})
    assert warned(lab.converges("sg_internal_user", name="ann", attributes={"region": "", "team": "a"}), "is blank")
    lab.converges("sg_internal_user", name="ann", attributes={"region": None, "team": "a"})
    assert lab.witness.raw("internalusers")["ann"]["attributes"] == {"team": "a"}


@needs("released_flx")
def test_a_negation_in_a_shared_mapping(lab):
    lab.changes("sg_apply", roles=[{"name": "r"}], role_mappings=[{"name": "r", "users": ["p*", "-pe"]}])
    assert "warnings" not in lab.converges("sg_role_mapping", name="r", users="-pf", members="add")
    result = lab.changes("sg_role_mapping", name="r", users="*e", members="add")
    assert warned(result, "'-pe' no longer keeps the role") and not warned(result, "'-pf'")
    assert warned(lab.changes("sg_role_mapping", name="r", users="p*"), "'-pf' no longer keeps the role")


@needs("released_flx")
def test_a_member_that_a_later_one_overrules_is_named_on_every_run(lab):
    dan = lab.plant_user("dan", "dans-pw", ["staff"])
    lab.changes("sg_apply", roles=[{"name": "r"}], role_mappings=[{"name": "r", "users": ["d*", "-dan", "dan"]}])
    wish = {"name": "r", "members": "add"}
    assert warned(lab.is_ok("sg_role_mapping", users="-dan", **wish), "'-dan' keeps the role from nobody")
    assert "r" in lab.witness.whoami(dan)["sg_roles"]
    lab.changes("sg_role_mapping", name="r", users=["dan", "-dan"])
    assert warned(lab.is_ok("sg_role_mapping", users="dan", **wish), "'dan' gives no role")
    assert "r" not in lab.witness.whoami(dan)["sg_roles"]
    assert warned(lab.changes("sg_role_mapping", name="r", users=["d*", "-Dan"]), "'-Dan' names no internal user")
    assert warned(lab.changes("sg_role_mapping", name="r", users=["d*", "-staff"]), "'-staff' is a backend role")
    result = lab.converges("sg_role_mapping", name="r", users=["d*", "-dan"], backend_roles="staff")
    assert warned(result, "'dan' still has the role, by backend role staff")
    assert "r" in lab.witness.whoami(dan)["sg_roles"]
    assert warned(lab.changes("sg_role_mapping", name="r", backend_roles=["s*", "-sales"]), "by any other that matches")


@needs("released_flx")
def test_a_mappings_networks_are_read_as_the_server_reads_them(lab):
    ann = lab.plant_user("ann", "anns-pw")
    lab.converges("sg_role_mapping", name="r", ips=["2001:DB8::/32", "127.0.*.*"])
    assert "r" in lab.witness.whoami(ann)["sg_roles"]
    lab.refuses("sg_role_mapping", "not one network", name="r", ips="127.*.0.1")
    result = lab.converges("sg_role_mapping", name="r", ips=["2001:db8:0::/32", "127.0.0.1"], members="remove")
    assert result["role_mapping"]["ips"] == ["127.0.*.*"]
    assert warned(result, "'127.0.0.1' is still part of a network")
    assert warned(lab.is_ok("sg_role_mapping", name="r", hosts="127.0.0.1", members="remove"), "part of a network")
    lab.changes("sg_role_mapping", name="r", hosts="127.0.0.*", ips="127.0.0.1")
    assert warned(lab.changes("sg_role_mapping", name="r", ips="127.0.0.1", members="remove"), "matched by a pattern")
    assert "r" in lab.witness.whoami(ann)["sg_roles"]


@pytest.mark.parametrize("option", ["users", "backend_roles", "hosts"])
def test_a_broken_pattern_in_a_mapping_is_refused(lab, option):
    """On versions 6 and 7 it would fail every request, even those of the admin certificate."""
    lab.use_admin_certificate()
    lab.refuses("sg_role_mapping", "'/ext-(/'", "every login", name="r", **{option: "/ext-(/"})
