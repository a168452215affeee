"""After a green token task, the token in hand works as its owner, and whatever else is live has been named."""

import pytest

from tests.support.fault_proxy import FaultProxy
from tests.support.lab import warned
from tests.support.server import ADMIN_CERT
from tests.support.tokens import LOGS, MONITOR, new_key

needs = pytest.mark.needs
pytestmark = needs("tokens")
OWN_TOKENS = "SGS_CREATE_MANAGE_OWN_AUTH_TOKEN"


@pytest.fixture
def wish(tmp_path):
    return {"name": "ci", "dest": str(tmp_path / "ci.jwt"), **MONITOR}


def monitors(lab, login):
    return lab.server.request("GET", "/_cluster/health", login=login).ok


def test_a_dead_token_does_not_pass_as_the_anonymous_user(lab, tokens, wish):
    if "flx" in lab.target.traits:
        document, settings = "authc", {"auth_domains": [{"type": "basic/internal_users_db"}, {"type": "anonymous"}]}
    else:
        basic = {"basic_internal_auth_domain": {"http_authenticator": {"challenge": False}}}
        document, settings = "sg_config", {"http": {"anonymous_auth_enabled": True}, "authc": basic}
    lab.changes("sg_settings", login=ADMIN_CERT, document=document, settings=settings)
    old = lab.changes("sg_auth_token", **wish)
    tokens.configure(jwt_signing_key_hs512=new_key())
    assert "anonymous" in lab.witness.whoami(old["token"])["user_name"]
    new = lab.changes("sg_auth_token", **wish)
    assert lab.witness.whoami(new["token"])["user_name"] == tokens.admin[0]


def test_a_node_may_demand_a_certificate_of_everybody(lab, tokens, wish):
    pki = lab.server.pki
    with FaultProxy(lab.server, demands_certificate=True) as proxy:
        wish |= {"url": proxy.url, "client_cert": str(pki.node_cert), "client_key": str(pki.node_key)}
        lab.changes("sg_auth_token", **wish)
        lab.is_ok("sg_auth_token", **wish)
        lab.changes("sg_auth_token", state="absent", **wish)


@needs("classic")
def test_a_token_that_does_not_log_in_replaces_none(lab, tokens):
    old = tokens.make(tokens.admin)
    lab.changes("sg_settings", login=ADMIN_CERT, settings={"authc": {"sg_issued_jwt_auth_domain": None}})
    result = lab.task("sg_auth_token", name="ci", index_permissions=LOGS)
    assert result["failed"] and "do not log in" in result["msg"] and "token" not in result
    assert tokens.live() == {old["id"]}


@pytest.mark.one_server
@pytest.mark.both_ways
def test_a_token_is_withdrawn_when_the_tasks_timeout_runs_out(lab, tokens, proxy):
    proxy.spoil("hang_after")
    result = lab.task(
        "sg_auth_token", url=proxy.url, name="ci", keywords={"timeout": 2 if lab.in_process else 4}, **MONITOR
    )
    assert result["failed"] and result["changed"] and "timeout has run out" in result["msg"]
    if lab.in_process:
        (made,) = tokens.stored()
        assert made in result["msg"] and tokens.live() == set()
    else:
        assert "named 'ci' may have been made" in result["msg"]


def test_a_token_that_has_more_than_its_owner_is_named(lab, tokens, wish):
    lab.witness.plant("roles", {"watcher": MONITOR, "own_tokens": {"cluster_permissions": [OWN_TOKENS]}})
    owner = lab.plant_user(tokens.word(), "us3r-s3cret", search_guard_roles=["own_tokens", "watcher"])
    made = lab.changes("sg_auth_token", login=owner, **wish)
    assert "warnings" not in lab.changes("sg_role", name="watcher", cluster_permissions=["cluster:*"])
    for login in (tokens.admin, ADMIN_CERT):
        assert warned(
            lab.changes("sg_role", name="watcher", cluster_permissions=[], check=True, login=login), made["id"]
        )
    assert warned(lab.changes("sg_role", name="watcher", cluster_permissions=[]), "may keep the access", made["id"])
    assert monitors(lab, made["token"]) and not monitors(lab, owner)
    assert warned(lab.is_ok("sg_auth_token", login=owner, **wish), made["id"], "more than its owner", "force: true")
    assert "warnings" not in lab.is_ok("sg_auth_token", login=owner, freeze_privileges=True, **wish)
    assert warned(lab.is_ok("sg_auth_token", login=owner, freeze_privileges=False, **wish), "in spite of")
    made = lab.changes("sg_auth_token", login=owner, freeze_privileges=False, force=True, **wish)
    assert not monitors(lab, made["token"])
    assert "warnings" not in lab.is_ok("sg_auth_token", login=owner, **wish)
    lab.changes("sg_role", name="watcher", **MONITOR)
    assert warned(lab.changes("sg_internal_user", name=owner[0], search_guard_roles=["own_tokens"]), made["id"])
    assert monitors(lab, made["token"]) and not monitors(lab, owner)
    assert warned(lab.is_ok("sg_auth_token", login=owner, **wish), "still has the roles 'watcher'")
    assert warned(lab.changes("sg_internal_user", name=owner[0], state="absent"), made["id"])
    assert warned(lab.is_ok("sg_internal_user", name=owner[0], state="absent"), made["id"])


def test_a_new_exclusion_names_the_tokens_that_escape_it(lab, tokens):
    owner, health = tokens.user(), {"exclude_cluster_permissions": ["cluster:monitor/health"]}
    made = tokens.make(owner)
    lab.witness.plant("roles", {"harmless": MONITOR, "denied": health})
    gain = {"name": owner[0], "members": "add"}
    assert "warnings" not in lab.changes("sg_internal_user", search_guard_roles=["harmless"], **gain)
    assert warned(lab.changes("sg_internal_user", search_guard_roles=["denied"], **gain), made["id"])
    assert monitors(lab, made["token"]) and not monitors(lab, owner)
    for setting in (health, {"max_validity": "1d"}):
        assert warned(tokens.configure(**setting), "applies to new tokens only")
    assert monitors(lab, made["token"]) and not monitors(lab, tokens.make(tokens.user())["token"])


def test_an_exclusion_that_names_no_group_and_a_key_that_is_null(lab, tokens):
    lab.changes("sg_action_group", name="OURS", type="cluster", allowed_actions=["cluster:admin/*"])
    misspelt = {"exclude_cluster_permissions": ["SGS_CLUSTER_MONITR", "OURS"]}
    for login in (tokens.admin, tokens.user()):
        result = lab.changes("sg_auth_token", login=login, name="ci", **MONITOR, **misspelt)
        assert warned(result, "'SGS_CLUSTER_MONITR'", "Did you mean SGS_CLUSTER_MONITOR?")
        assert warned(result, "cannot see what 'OURS'") is (login != tokens.admin)
        assert monitors(lab, result["token"])
    assert warned(tokens.configure(**misspelt), "'SGS_CLUSTER_MONITR' names no action group")
    assert warned(lab.is_ok("sg_auth_token_service", login=ADMIN_CERT, jwt_signing_key_hs512=None), "is null")


@needs("flx")
def test_a_service_that_always_freezes_is_named_when_the_token_is_made(lab, tokens, wish):
    tokens.configure(freeze_privileges="always")
    assert warned(lab.changes("sg_auth_token", freeze_privileges=False, **wish), "freezes every token")


@needs("flx3")
def test_a_negation_that_another_pattern_of_the_token_overrules(lab, tokens):
    def make(*lists, actions=("SGS_READ",)):
        entries = [{"index_patterns": patterns.split(), "allowed_actions": actions} for patterns in lists]
        return lab.changes("sg_auth_token", login=owner, name="ci", index_permissions=entries)

    owner = tokens.user()
    assert warned(make("* -secret sec*"), "'-secret' may have no effect", "'sec*'")
    assert warned(make("sec* -secret", "*", actions=["indices:data/read/*"]), "'-secret' has no effect", "'*'")
    assert "warnings" not in make("* -secret")


def test_an_owner_who_may_see_the_versions_is_warned_only_after_a_change(lab, tokens, wish):
    lab.changes("sg_auth_token", **wish)
    assert "warnings" not in lab.is_ok("sg_auth_token", **wish)
    lab.changes("sg_role", name="r")
    assert warned(lab.is_ok("sg_auth_token", freeze_privileges=True, **wish), "They have changed since")


def test_an_action_group_names_the_tokens_that_were_made_with_it(lab, tokens):
    lab.changes("sg_action_group", name="WATCH", type="cluster", allowed_actions=["cluster:monitor/*"])
    made = lab.changes("sg_auth_token", name="ci", cluster_permissions=["WATCH"])
    assert warned(lab.changes("sg_action_group", name="WATCH", state="absent"), made["id"])
    assert monitors(lab, made["token"])


def test_a_group_that_an_exclusion_names_says_what_it_lifts(lab, tokens):
    create = "cluster:admin:searchguard:authtoken/_own/create"
    lab.changes("sg_action_group", name="DENY", type="cluster", allowed_actions=["cluster:monitor/health", create])
    assert not warned(tokens.configure(exclude_cluster_permissions=["DENY"]), "tokens can make tokens")
    made = lab.changes("sg_auth_token", name="ci", cluster_permissions=["*"], freeze_privileges=False)
    assert not monitors(lab, made["token"])
    result = lab.changes("sg_action_group", name="DENY", allowed_actions=[create])
    assert warned(result, made["id"], "The exclusion is lifted") and monitors(lab, made["token"])
    lab.changes("sg_auth_token", id=made["id"], state="absent")
    result = lab.changes("sg_action_group", login=ADMIN_CERT, name="DENY", state="absent")
    assert warned(result, "In the token service", "The exclusion is lifted")


def test_a_group_that_may_exclude_nothing_and_a_limit_that_is_lifted(lab, tokens):
    lab.changes("sg_action_group", name="NODEL", type="index", allowed_actions=["indices:data/write/delete*"])
    wish = {"name": "ci", **MONITOR, "exclude_cluster_permissions": ["NODEL"]}
    assert warned(lab.changes("sg_auth_token", **wish), "'NODEL' is for indices")
    assert warned(lab.changes("sg_auth_token", login=tokens.user(), **wish), "cannot see what 'NODEL'")
    tokens.configure(max_validity="30d")
    assert warned(tokens.configure(max_validity=""), "removes 'max_validity'")


def test_only_its_very_name_closes_the_management_api_to_a_token(lab, tokens):
    api = "cluster:admin:searchguard:configrestapi"
    for excluded, is_open in (("cluster:admin:searchguard:*", True), ("SGS_CLUSTER_ALL", True), (api, False)):
        made = lab.changes(
            "sg_auth_token", name="ci", cluster_permissions=["*"], exclude_cluster_permissions=[excluded]
        )
        assert warned(made, "does not close the management API") is is_open
        assert lab.server.request("GET", "/_searchguard/api/roles", login=made["token"]).ok is is_open
    assert warned(tokens.configure(exclude_cluster_permissions=["cluster:admin:*"]), f"Add {api} itself")


@pytest.mark.parametrize(
    "role",
    [{"index_permissions": LOGS}, {"tenant_permissions": [{"tenant_patterns": ["t"], "allowed_actions": ["*"]}]}],
    ids=["index", "tenant"],
)
def test_a_mapping_names_only_the_tokens_whose_owners_lose(lab, tokens, role):
    stays, leaves = tokens.user(), tokens.user()
    lab.witness.plant("tenants", {"t": {"description": "A tenant"}})
    lab.witness.plant("roles", {"r": role})
    lab.witness.plant("rolesmapping", {"r": {"users": [stays[0], leaves[0]]}})
    kept, stale = tokens.make(stays), tokens.make(leaves)
    result = lab.changes("sg_role_mapping", name="r", users=leaves[0], members="remove")
    assert warned(result, stale["id"]) and not warned(result, kept["id"])


def test_a_login_that_cannot_see_tokens_says_so_when_it_takes_access_away(lab, tokens, proxy):
    """The proxy answers as the server does to a delegated administrator."""
    owner = tokens.user()
    tokens.make(owner)
    answers = {"/_search": '{"hits": {"hits": []}}', "_all/search": '{"permissions": {}}'}
    proxy.rewrite = lambda request, text: next(
        (one for end, one in answers.items() if request.path.endswith(end)), text
    )
    assert "warnings" not in lab.changes("sg_internal_user", url=proxy.url, name=owner[0], backend_roles=["more"])
    assert warned(
        lab.changes("sg_internal_user", url=proxy.url, name=owner[0], backend_roles=[]), "may not see whether"
    )
    tokens.configure(enabled=False)
    assert not warned(lab.changes("sg_internal_user", url=proxy.url, name=owner[0], state="absent"), "tokens")


def test_a_revocation_that_misses_by_a_slip_says_what_stays(lab, tokens):
    owner, name = tokens.user(), tokens.word()
    tokens.make(owner, name)
    for wish in (
        {"owner": f"{owner[0]} "},
        {"owner": owner[0], "name": name.upper()},
        {"name": name},
        {"owner": owner[0], "name": f"log-{name[1:]}"},
        {"name": owner[0]},
    ):
        assert warned(lab.is_ok("sg_auth_token", state="absent", **wish), "stay live", f"{owner[0]}: {name}")


def test_an_id_that_is_not_just_one_id_revokes_nothing_in_silence(lab, tokens):
    token = tokens.make(tokens.admin)
    wish = {"state": "absent", "login": tokens.admin}
    for slip in ([token["id"]], f"{token['id']}\n", f"{token['id']},other", f"['{token['id']}']"):
        lab.fails("sg_auth_token", "use a loop", id=slip, **wish)
    assert warned(lab.is_ok("sg_auth_token", id=token["id"][:-1], **wish), "No token has that id")
    assert tokens.works(token["token"])
    lab.task("sg_auth_token", id=token["id"], **wish)
    assert "warnings" not in lab.is_ok("sg_auth_token", id=token["id"], **wish) and not tokens.works(token["token"])


def test_a_new_password_names_the_tokens_that_go_on(lab, tokens):
    owner = tokens.user()
    made = tokens.make(owner)
    assert warned(
        lab.changes("sg_internal_user", name=owner[0], password="r0tated-pw"), "ends no auth token", made["id"]
    )
    assert tokens.works(made["token"])


def test_other_live_tokens_of_the_name_and_a_jwt_that_cannot_be_tried(lab, tokens, wish):
    made = lab.changes("sg_auth_token", **wish)
    other = tokens.make(tokens.admin)
    assert warned(lab.is_ok("sg_auth_token", **wish), "are live too", other["id"])
    tokens.configure(jwt_signing_key_hs512=new_key())
    assert not tokens.works(made["token"])
    assert warned(lab.is_ok("sg_auth_token", name="ci", **MONITOR), "cannot be told", "force: true")


def test_an_owner_whom_search_cannot_find_is_told_what_may_remain(lab, tokens, wish, tmp_path):
    lab.login = tokens.user(f"svc-{tokens.word()}")
    first = lab.changes("sg_auth_token", **wish)
    (tmp_path / "ci.jwt").unlink()
    assert warned(lab.changes("sg_auth_token", **wish), "earlier ones stay live")
    assert warned(lab.changes("sg_auth_token", state="absent", **wish), "Some may be live")
    assert warned(lab.is_ok("sg_auth_token", state="absent", **wish), "Some may be live")
    assert tokens.works(first["token"])


def test_absent_leaves_another_token_in_dest_and_says_so(lab, tokens, wish, tmp_path):
    made = lab.changes("sg_auth_token", **wish)
    assert warned(lab.is_ok("sg_auth_token", **{**wish, "name": "typo", "state": "absent"}), "still works")
    assert (tmp_path / "ci.jwt").read_text() == made["token"]


def test_check_mode_counts_tokens_as_the_server_does(lab, tokens):
    def verdicts(login):
        return [lab.task("sg_auth_token", check=check, login=login, name="new", **MONITOR) for check in (True, False)]

    name = tokens.word()
    short, long = (lab.plant_user(one, "b0ss-s3cret", ["admin"]) for one in (name, f"svc-{name}"))
    tokens.make(long)
    tokens.configure(max_tokens_per_user=1)
    for login, fails in ((short, True), (long, False)):
        predicted, real = verdicts(login)
        assert real["failed"] == fails
        assert warned(predicted, "cannot judge") if "flx" in lab.target.traits else predicted["failed"] == fails


def test_a_null_that_widens_a_token_and_a_mode_that_exposes_it(lab, tokens, wish):
    by_roles = {"name": "ci", "roles": ["admin"], "login": tokens.admin, "check": True}
    assert warned(lab.changes("sg_auth_token", index_permissions=None, **by_roles), "all that its roles allow")
    assert not warned(lab.changes("sg_auth_token", index_permissions=None, **MONITOR, **by_roles), "is null")
    lab.refuses("sg_auth_token", "would become 1224", "'0660'", login=tokens.admin, dest_mode=660, **wish)


def test_roles_that_a_token_cannot_carry(lab, tokens):
    lab.refuses("sg_auth_token", "no privileges", name="ci", roles=["SGS_ALL_ACCESS"])
    assert warned(lab.changes("sg_auth_token", name="ci", roles=["admin", "typo"]), "'typo' counts for nothing")
    assert "warnings" not in lab.changes("sg_auth_token", login=tokens.user(), name="ci", roles=["own_tokens"])
    both = lab.plant_user(tokens.word(), "their-pw", ["hr"], search_guard_roles=["own_tokens"])
    assert "warnings" not in lab.changes("sg_auth_token", login=both, name="ci", roles=["own_tokens", "hr"])
    lab.witness.plant("rolesmapping", {"own_tokens": {"users": ["mapped"]}})
    lab.refuses("sg_auth_token", "no privileges", login=lab.plant_user("mapped", "their-pw"), name="ci", **MONITOR)


def test_an_encryption_key_has_one_size(lab, tokens):
    lab.use_admin_certificate()
    lab.refuses("sg_auth_token_service", "exactly 32", jwt_encryption_key_a256kw=new_key(64))
    lab.refuses(
        "sg_auth_token_service", "exactly 32", jwt_encryption_key={"kty": "oct", "alg": "A256KW", "k": new_key()}
    )
