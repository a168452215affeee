"""The warnings about what a role's filters, field rules and exclusions do. A real server shows that they are true."""

import pytest

from tests.support.lab import quick_hash, warned
from tests.support.server import ADMIN_CERT

needs = pytest.mark.needs
READ = ("indices:data/read/*",)
EMEA = {"term": {"region": "emea"}}
FILTERED = [{"region": "emea", "item": "kettle"}]


def entry(patterns, actions=READ, **restrictions):
    return {"index_patterns": patterns.split(), "allowed_actions": list(actions), **restrictions}


@pytest.fixture
def shop(lab, request):
    """Sets the entries of ann's one role. Gives the task's result, and on a real server what ann then finds."""
    ann = lab.plant_user("ann", "anns-pw", attributes={"region": "emea"})
    lab.witness.plant("rolesmapping", {"r": {"users": ["ann"]}})
    search = request.getfixturevalue("orders") if "real" in lab.target.traits else None

    def set_entries(*entries, finds=None, **options):
        result = lab.changes("sg_role", name="r", index_permissions=list(entries), **options)
        if search and finds:
            found = search(ann)
            assert finds(found), found
        return result

    return set_entries


def everything(found):
    return len(found) == 2 and all("card" in order for order in found)


def a_failure(found):
    return found in (400, 403, 500)


@needs("released_flx")
def test_a_second_entry_that_only_monitors_lifts_the_first(lab, shop):
    entries = [entry("orders", dls=EMEA, fls=["~card"]), entry("*", ["indices:monitor/*"])]
    for result in (shop(*entries, finds=everything), lab.is_ok("sg_role", name="r", index_permissions=entries)):
        assert warned(result, "'orders' has dls with no effect", "the entry for '*'")
        assert warned(result, "'orders' has fls with no effect")


@needs("flx3")
def test_a_negation_keeps_two_entries_apart(shop):
    entries = entry("orders", dls=EMEA, fls=["~card"]), entry("* -orders", ["indices:monitor/*"])
    assert "warnings" not in shop(*entries, finds=lambda found: found == FILTERED)


@needs("flx3")
def test_field_rules_and_filters_that_a_later_one_undoes(shop):
    result = shop(entry("orders", fls=["~card", "*"]), finds=everything)
    assert warned(result, "'~card' in fls with no effect", "Put it last")
    assert warned(shop(entry("orders", fls=["*"]), finds=everything), "shows every field")
    assert "warnings" not in shop(entry("orders", fls=["*", "~card"]), finds=lambda found: "card" not in found[0])
    result = shop(entry("orders", fls=["~card"]), entry("ord*", fls=["~item"]), finds=everything)
    assert warned(result, "'orders' has fls with no effect", "the entry for 'ord*' replaces it")
    result = shop(entry("orders", fls=["~card"]), entry("*", fls=["~item"]), finds=everything)
    assert warned(result, "'~card' in fls with no effect", "another entry shows it")
    assert warned(shop(entry("<orders-{now/d}>", dls=EMEA)), "date math")


@needs("flx3")
def test_the_order_of_two_entries_counts_where_the_later_one_wins(lab, shop):
    emea, apac, logs = (
        entry("orders", dls=EMEA),
        entry("ord*", dls={"term": {"region": "apac"}}),
        entry("logs", dls=EMEA),
    )
    shop(emea, apac, logs, finds=lambda found: [order["region"] for order in found] == ["apac"])
    lab.is_ok("sg_role", name="r", index_permissions=[logs, emea, apac])
    result = shop(apac, emea, logs, finds=lambda found: [order["region"] for order in found] == ["emea"])
    assert result["diff"]["before"] != result["diff"]["after"]


@needs("classic")
def test_fields_to_show_beside_fields_to_hide(shop):
    result = shop(entry("orders", fls=["item", "~region"]), finds=lambda found: "card" in found[0])
    assert warned(result, "such as 'item'", "Use one sort")
    assert "warnings" not in shop(entry("orders", fls=["*", "~region", "~card"]))


def test_a_change_that_shows_more_is_announced(shop):
    assert "warnings" not in shop(entry("orders", dls=EMEA, fls=["~card", "~item"]))
    assert "warnings" not in shop(entry("orders", dls=EMEA, fls=["~card", "~item", "~x"]), entry("logs"))
    result = shop(entry("orders", dls={"term": {"region": "apac"}}, fls=["~card"]))
    assert warned(result, "gets another dls") and warned(result, "gets another fls")
    result = shop(entry("order*"), finds=everything)
    assert warned(result, "'orders' loses its dls", "all documents are now open") and warned(result, "loses its fls")
    shop(entry("orders", masked_fields=["card.*"]))
    assert warned(shop(entry("orders", masked_fields=["card"])), "values that were masked")
    assert "warnings" not in shop(entry("orders", masked_fields=["card::SHA-512"]))
    result = shop(entry("orders", masked_fields=["card::/^9/::X"]), finds=lambda found: "4111-1111" in str(found))
    assert warned(result, "values that were masked")
    assert "warnings" not in shop(entry("logs"))


@needs("classic")
def test_a_role_that_only_restricts_is_missed(lab, shop):
    shop(entry("orders", ["indices:monitor/*"], dls=EMEA))
    assert warned(lab.changes("sg_role", name="r", state="absent"), "'orders' loses its dls")


@needs("exclusions", "classic")
def test_a_lifted_exclusion_is_announced(lab):
    def role(patterns):
        exclusions = [{"index_patterns": patterns, "actions": ["HR"]}]
        return {"name": "r", "exclude_index_permissions": exclusions, "cluster_permissions": ["cluster:monitor/*"]}

    lab.changes("sg_action_group", name="HR", allowed_actions=[*READ, "indices:admin/delete"])
    lab.changes("sg_role", **role(["hr-*", "pay"]))
    assert warned(lab.converges("sg_role", **role(["hr-2*", "pay"])), "'hr-*' no longer excludes", "'read'")
    assert "warnings" not in lab.changes("sg_role", **role(["hr-*", "pay"]))
    result = lab.converges("sg_action_group", name="HR", allowed_actions=READ)
    assert warned(result, "Role 'r'", "no longer excludes", "admin/delete") and not warned(result, "'read'")
    result = lab.converges("sg_action_group", name="HR", state="absent")
    assert warned(result, "Role 'r'", "The exclusion is lifted") and not warned(result, "lose")


@needs("exclusions")
def test_a_lifted_cluster_exclusion_is_announced(lab):
    lab.changes("sg_role", name="r", exclude_cluster_permissions=["cluster:admin/*", "cluster:monitor/state"])
    result = lab.changes("sg_role", name="r", exclude_cluster_permissions=["cluster:admin/*"])
    assert warned(result, "exclude_cluster_permissions no longer excludes 'cluster:monitor/state'")
    assert warned(lab.changes("sg_role", name="r", state="absent"), "no longer excludes 'cluster:admin/*'")


@needs("exclusions")
def test_a_group_of_index_actions_is_no_cluster_exclusion(lab):
    lab.changes("sg_action_group", name="ERASE", type="index", allowed_actions=["SGS_DELETE"])
    result = lab.changes("sg_role", name="r", exclude_cluster_permissions=["ERASE", "SGS_CLUSTER_COMPOSITE_OPS"])
    (warning,) = result["warnings"]
    assert "'ERASE' is for indices" in warning and "COMPOSITE" not in warning
    assert warned(lab.is_ok("sg_role", name="r"), "'ERASE' is for indices")
    lab.changes("sg_role", name="r", exclude_cluster_permissions=["DENY"])
    assert "warnings" not in lab.changes(
        "sg_action_group", name="DENY", type="cluster", allowed_actions=["cluster:monitor/health"]
    )
    result = lab.changes("sg_action_group", name="DENY", allowed_actions=["cluster:monitor/health", "SGS_DELETE"])
    assert warned(result, "Role 'r'", "'DENY' is for indices")


@needs("modern")
def test_a_grant_that_is_taken_out_and_still_covered_is_named(lab):
    actions = ["SGS_READ", "SGS_WRITE", "SGS_DELETE"]
    lab.changes("sg_role", name="r", index_permissions=[entry("hr-* hr-pay stock", actions)])
    result = lab.changes("sg_role", name="r", index_permissions=[entry("hr-*", actions[1:2])])
    assert warned(result, "'hr-pay' is taken out", "'hr-*' still grants") and warned(
        result, "'SGS_DELETE' is taken out"
    )
    assert not warned(result, "stock") and not warned(result, "SGS_READ")
    lab.changes("sg_action_group", name="g", type="index", allowed_actions=actions)
    assert warned(lab.changes("sg_action_group", name="g", allowed_actions=actions[:2]), "'SGS_WRITE' still grants")


@needs("blocks")
def test_an_attribute_that_is_also_the_start_of_another_is_refused(lab):
    for attributes in ({"boss": "bob", "boss.mail": "b"}, {"boss": {"mail": "a"}, "boss.mail": "b"}):
        lab.refuses("sg_internal_user", "the attribute 'boss", name="ann", password="anns-pw", attributes=attributes)


@pytest.mark.one_server
def test_all_access_for_everybody_is_announced(lab):
    assert warned(
        lab.changes(
            "sg_role_mapping",
            check=True,
            name=lab.all_access,
            users="*",
            members="add",
            allow_reserved=True,
            login=ADMIN_CERT,
        ),
        "may do anything",
    )


@needs("exclusions")
def test_a_roles_exclusion_does_not_close_the_management_api(lab):
    ops = lab.plant_user("ops", "the-ops-pw", ["admin"])
    result = lab.changes("sg_role", name="r", exclude_cluster_permissions=["cluster:admin:searchguard:*"])
    lab.changes("sg_role_mapping", name="r", users=["ops"])
    assert warned(result, "does not close the management API")
    assert lab.server.request("GET", "/_searchguard/api/roles/r", login=ops).ok


@needs("real", "alias_grants")
def test_an_alias_with_a_filter_opens_its_whole_index(lab, shop):
    assert lab.server.request("PUT", "/orders/_alias/emea", {"filter": EMEA}).ok
    try:
        for restriction, finds in (({}, everything), ({"dls": EMEA}, lambda found: len(found) == 1)):
            on_alias = {"alias_patterns": ["emea"], "allowed_actions": list(READ), **restriction}
            if "flx" in lab.target.traits:
                result = shop(alias_permissions=[on_alias], finds=finds)
            else:
                result = shop(entry("emea", **restriction), finds=finds)
            assert warned(result, "'emea' grants all of 'orders'") is not bool(restriction)
    finally:
        lab.server.request("DELETE", "/orders/_alias/emea")


@needs("real")
def test_a_new_user_whose_name_opens_an_index(lab, orders):
    lab.changes(
        "sg_role", name="own", index_permissions=[{"index_patterns": ["${user_name}*"], "allowed_actions": ["*"]}]
    )
    lab.changes("sg_role_mapping", name="own", users=["*"])
    for name, opens in (("order", True), ("*ers", True), ("rder", False)):
        result = lab.changes("sg_internal_user", name=name, password_hash=quick_hash("some-pw"))
        assert warned(result, "name opens 'orders'") is opens
        assert (orders((name, "some-pw")) not in (403, [])) is opens


@pytest.mark.parametrize(
    "query",
    [
        {"bool": {"should": [], "minimum_should_match": 1}},
        {"prefix": {"region": ""}},
        {"range": {"region": {"gte": None}}},
    ],
    ids=["should", "prefix", "range"],
)
def test_a_filter_from_an_empty_variable(shop, query):
    assert warned(shop(entry("orders", dls=query), finds=everything), "matches every document")


def test_a_filter_that_cannot_work_for_any_user(shop):
    quoted = {"terms": {"region": ["${user.roles}"]}}
    assert warned(shop(entry("orders", dls=quoted)), "once its variables are filled in")


@needs("classic")
def test_a_misspelt_query_type(shop):
    assert warned(shop(entry("orders", dls={"trem": {"region": "emea"}}), finds=a_failure), "Write 'term'")


@needs("exclusions")
def test_an_attribute_that_no_login_method_fills(lab, shop):
    by_region = entry("orders", dls={"term": {"region": "${user.attrs.region}"}})
    assert warned(shop(by_region, finds=a_failure), "'${user.attrs.region}'", "every search of its users fails")
    wish = {"name": "r", "index_permissions": [by_region], "login": ADMIN_CERT}
    assert warned(lab.is_ok("sg_role", **wish), "is filled by no login method")
    if "flx" in lab.target.traits:
        mapping = {"attrs": {"from": {"region": "user_entry.attributes.region"}}}
        document, settings = "authc", {"auth_domains": [{"type": "basic/internal_users_db", "user_mapping": mapping}]}
    else:
        backend = {"authentication_backend": {"config": {"map_db_attrs_to_user_attrs": {"region": "region"}}}}
        document, settings = "sg_config", {"authc": {"basic_internal_auth_domain": backend}}
    lab.changes("sg_settings", login=ADMIN_CERT, document=document, settings=settings)
    assert "warnings" not in shop(by_region, description="d", login=ADMIN_CERT, finds=lambda found: len(found) == 1)
    with_default = entry("logs-${user.attrs.team:-none}")
    assert "warnings" not in shop(by_region, with_default, login=ADMIN_CERT)


@needs("exclusions")
def test_what_the_clusters_aliases_do_to_a_role(lab, proxy):
    """The stand-in has no indices, so the proxy adds some."""
    indices = '{"metadata": {"indices": {"orders": {"aliases": ["sales"]}, "stock": {}}}}'
    proxy.rewrite = lambda request, text: indices if request.path.startswith("/_cluster/state/metadata") else text

    def result_of(*entries):
        return lab.changes("sg_role", url=proxy.url, name="r", index_permissions=list(entries))

    if "flx" in lab.target.traits:
        assert warned(result_of(entry("sales")), "'sales' does nothing for the alias 'sales'")
        assert "warnings" not in result_of(entry("sales orders"))
        assert warned(result_of(entry("* -sales")), "'-sales' does nothing for the alias")
        result_of(entry("* -orders"))
        assert warned(result_of(entry("* -orders"), entry("ord*")), "'-orders' no longer keeps", "on 'orders'")
    else:
        assert warned(result_of(entry("s*", dls=EMEA)), "no effect on 'stock'", "matches the alias 'sales'")


@needs("flx4")
def test_what_the_indices_undo_is_named_on_every_run_or_said_to_be_unknown(lab, proxy):
    def result_of(task, **role):
        return task("sg_role", url=proxy.url, name="r", **role)

    lab.changes("sg_role", name="r", index_permissions=[entry("* -people -hr.*")])
    indices = '{"metadata": {"indices": {"hr": {"aliases": ["people"]}}}}'
    proxy.rewrite = lambda request, text: indices if request.path.startswith("/_cluster/state/metadata") else text
    result = result_of(lab.is_ok)
    assert warned(result, "'-people' does nothing for the alias") and warned(result, "'-hr.*' misses 'hr'")
    on_an_index = [{"alias_patterns": ["hr"], "allowed_actions": list(READ), "dls": EMEA}]
    result = result_of(lab.changes, index_permissions=[entry("*")], alias_permissions=on_an_index)
    assert warned(result, "'hr' does nothing for the index 'hr'")
    proxy.choose = lambda request: "forbidden" if request.path.startswith("/_cluster/state/metadata") else None
    assert warned(result_of(lab.is_ok), "cannot be judged in full", "cluster:monitor/state")


@needs("flx3")
def test_a_negation_that_an_alias_gets_round(lab, proxy):
    indices = '{"metadata": {"indices": {"orders": {"aliases": ["sales"]}}}}'
    proxy.rewrite = lambda request, text: indices if request.path.startswith("/_cluster/state/metadata") else text
    aliases = [{"alias_patterns": ["*"], "allowed_actions": list(READ)}]
    result = lab.changes(
        "sg_role", url=proxy.url, name="r", index_permissions=[entry("* -orders")], alias_permissions=aliases
    )
    assert warned(result, "'-orders' has no effect on 'orders'", "the alias sales")


@needs("flx3")
def test_the_filter_of_an_alias_replaces_that_of_its_member(lab, shop, proxy, request):
    if "real" in lab.target.traits:
        assert lab.server.request("PUT", "/orders/_alias/sales").ok
        request.addfinalizer(lambda: lab.server.request("DELETE", "/orders/_alias/sales"))
    else:
        indices = '{"metadata": {"indices": {"orders": {"aliases": ["sales"]}}}}'
        proxy.rewrite = lambda sent, text: indices if sent.path.startswith("/_cluster/state/metadata") else text
    aliases = [{"alias_patterns": ["sales"], "allowed_actions": list(READ), "dls": {"term": {"region": "apac"}}}]
    result = shop(
        entry("orders", dls=EMEA),
        alias_permissions=aliases,
        url=proxy.url,
        finds=lambda found: [order["region"] for order in found] == ["apac"],
    )
    assert warned(result, "'orders' has dls with no effect", "the entry for 'sales' replaces it")


@needs("flx3")
def test_a_new_negation_that_another_pattern_of_the_role_overrules(lab, shop):
    writes = ["indices:data/write/*"]
    for entries, pattern in (
        ([entry("ord* -orders"), entry("ord*", ["indices:data/*"])], "ord*"),
        ([entry("ord* -orders *ders")], "*ders"),
        ([entry("ord* -orders"), entry("*", ["indices:data/read/search*"])], "*"),
    ):
        assert warned(shop(*entries, finds=everything), "'-orders' has no effect", f"'{pattern}' opens for reading")
    assert warned(shop(entry("ord* -orders", writes), entry("*", writes)), "'*' opens for writing")
    for meant in (
        [entry("* -orders", writes), entry("*")],
        [entry("* -orders", ["indices:data/*"]), entry("orders")],
    ):
        lab.changes("sg_role", name="r", state="absent")
        assert "warnings" not in shop(*meant, finds=everything)


@pytest.mark.one_server
@pytest.mark.parametrize("blank", [{"dls": ""}, {"dls": {}}, {"fls": []}, {"masked_fields": ""}, {"fls": [""]}])
def test_a_new_role_with_a_blank_restriction(shop, blank):
    assert warned(shop(entry("orders", **blank), finds=everything), "is empty or null", "restricts nothing")


def test_the_vendors_demo_gets_no_warning(lab, tmp_path):
    lab.use_admin_certificate()
    lab.changes("sg_export", dest=str(tmp_path), types=["roles", "action_groups"])
    assert "warnings" not in lab.is_ok("sg_apply", src=str(tmp_path))
