import datetime
import json
import re
import stat
import time

import pytest

from tests.support.lab import warned
from tests.support.server import ADMIN_CERT
from tests.support.tokens import LOGS, MONITOR, TOKENS, new_key

needs = pytest.mark.needs


@needs("tokens")
@pytest.mark.both_ways
def test_a_token_is_made_once_and_replaced_when_its_privileges_differ(lab, tokens):
    wish = {"name": "ci", **MONITOR, "index_permissions": LOGS, "expires_after": "30d"}
    assert "token" not in lab.changes("sg_auth_token", check=True, **wish)
    assert tokens.stored() == {}
    first = lab.changes("sg_auth_token", **wish)
    assert lab.server.request("GET", "/_cluster/health", login=first["token"]).ok
    created, expires = (datetime.datetime.fromisoformat(first[key]) for key in ("created_at", "expires_at"))
    assert expires - created == datetime.timedelta(days=30)
    again = lab.is_ok("sg_auth_token", **wish)
    assert (again["id"], "token" in again, set(tokens.stored())) == (first["id"], False, {first["id"]})
    second = lab.changes("sg_auth_token", name="ci", index_permissions=LOGS)
    assert second["revoked"] == [first["id"]]
    assert not tokens.works(first["token"])
    assert lab.server.request("GET", "/_cluster/health", login=second["token"]).status_code == 403
    assert lab.changes("sg_auth_token", check=True, name="ci", state="absent")["revoked"] == [second["id"]]
    assert tokens.works(second["token"])
    lab.changes("sg_auth_token", name="ci", state="absent")
    assert not tokens.works(second["token"])
    lab.is_ok("sg_auth_token", name="ci", state="absent")


@needs("tokens")
def test_renewal_with_a_hand_over(lab, tokens):
    old = lab.changes("sg_auth_token", name="ci", expires_after="2d", **MONITOR)
    wish = {"name": "ci", "expires_after": "30d", "revoke_replaced": False, **MONITOR}
    lab.is_ok("sg_auth_token", renew_before="1d 12h", **wish)
    new = lab.changes("sg_auth_token", renew_before="3d", **wish)
    assert (new["replaced"], new["revoked"], tokens.live()) == ([old["id"]], [], {old["id"], new["id"]})
    assert lab.is_ok("sg_auth_token", renew_before="3d", **wish)["id"] == new["id"]
    lab.changes("sg_auth_token", id=old["id"], state="absent")
    assert tokens.live() == {new["id"]}
    lab.is_ok("sg_auth_token", id="no-such-id", state="absent")


@needs("tokens")
def test_the_servers_rewriting_is_no_difference(lab, tokens):
    tokens.configure(max_validity="10d", exclude_cluster_permissions=["cluster:admin/snapshot/*"])
    wish = {"name": "ci", "expires_after": "1y", "exclude_cluster_permissions": ["cluster:monitor/task*"], **MONITOR}
    made = lab.changes("sg_auth_token", **wish)
    assert "cluster:admin/snapshot/*" in made["requested"]["exclude_cluster_permissions"]
    lab.is_ok("sg_auth_token", **wish)
    lab.changes("sg_auth_token", **{**wish, "exclude_cluster_permissions": ["cluster:monitor/state"]})
    if "classic" in lab.target.traits:
        lab.changes("sg_auth_token", **{**wish, "exclude_cluster_permissions": []})


@needs("tokens")
def test_dest_serves_an_owner_whom_search_cannot_find(lab, tokens, tmp_path):
    owner = lab.login = tokens.user(f"svc-{tokens.word()}")
    dest = tmp_path / "ci.jwt"
    wish = {"name": "ci", "dest": str(dest), "freeze_privileges": False, **MONITOR}
    lab.changes("sg_auth_token", check=True, **wish)
    assert not dest.exists()
    first = lab.changes("sg_auth_token", **wish)
    assert (dest.read_text(), stat.S_IMODE(dest.stat().st_mode)) == (first["token"], 0o600)
    assert "warnings" not in lab.is_ok("sg_auth_token", **wish)
    dest.chmod(0o644)
    assert lab.changes("sg_auth_token", **wish)["id"] == first["id"]
    assert stat.S_IMODE(dest.stat().st_mode) == 0o600
    lab.server.request("DELETE", f"{TOKENS}/{first['id']}", login=owner)
    lab.changes("sg_auth_token", **wish)
    third = lab.changes("sg_auth_token", index_permissions=LOGS, **wish)
    assert tokens.live(owner) == {third["id"]}
    assert tokens.works(dest.read_text())
    lab.changes("sg_auth_token", name="ci", dest=str(dest), state="absent")
    assert (tokens.live(owner), list(tmp_path.iterdir())) == (set(), [])
    assert warned(lab.changes("sg_auth_token", name="ci", **MONITOR), "cannot find", "set dest")


@needs("tokens")
def test_a_missing_file_or_a_new_signing_key_means_a_new_token(lab, tokens, tmp_path):
    dest = tmp_path / "ci.jwt"
    wish = {"name": "ci", "dest": str(dest), **MONITOR}
    lab.changes("sg_auth_token", **wish)
    dest.unlink()
    lab.changes("sg_auth_token", **wish)
    assert warned(
        tokens.configure(jwt_signing_key_hs512=new_key(), jwt_encryption_key_a256kw=new_key(32)), "every token"
    )
    assert not tokens.works(dest.read_text())
    last = lab.changes("sg_auth_token", **wish)
    lab.is_ok("sg_auth_token", **wish)
    assert tokens.works(dest.read_text())
    assert tokens.live() == {last["id"]}
    lab.refuses("sg_auth_token", "Check dest", **{**wish, "dest": str(tmp_path / "missing/ci.jwt")})
    assert tokens.live() == {last["id"]}


@needs("tokens")
def test_a_token_of_a_similar_name_is_left_alone(lab, tokens):
    me = tokens.user()
    other = tokens.user(f"svc-{me[0]}")
    theirs = tokens.make(other)
    assert lab.is_ok("sg_auth_token_info", login=me)["tokens"] == []
    lab.is_ok("sg_auth_token", login=me, name="ci", state="absent")
    assert lab.changes("sg_auth_token", login=me, name="ci", **MONITOR)["revoked"] == []
    lab.refuses("sg_auth_token", "SGS_MANAGE_ALL_AUTH_TOKEN", login=me, owner=other[0], state="absent")
    assert tokens.works(theirs["token"])


@needs("tokens")
def test_an_administrator_revokes_the_tokens_of_somebody_who_leaves(lab, tokens):
    leaver, stayer = tokens.user(f"Ann-{tokens.word()}"), tokens.user()
    made = [tokens.make(leaver, name) for name in ("a", "b", "b")]
    kept = tokens.make(stayer, "a")
    assert lab.changes("sg_auth_token", owner=leaver[0], name="a", state="absent")["revoked"] == [made[0]["id"]]
    lab.fails("sg_auth_token", "name is empty", owner=leaver[0], name="", state="absent")
    lab.changes("sg_auth_token", owner=leaver[0], state="absent")
    assert [tokens.works(token["token"]) for token in (*made, kept)] == [False, False, False, True]
    lab.is_ok("sg_auth_token", owner=leaver[0], state="absent")


@needs("tokens")
def test_a_token_by_roles_works_as_a_login(lab, tokens):
    jwt = lab.changes("sg_auth_token", name="ops", roles=["admin"])["token"]
    lab.is_ok("sg_auth_token", name="ops", roles=["admin"])
    lab.converges("sg_role", name="by_token", cluster_permissions=["a:a"], login_token=jwt)
    lab.fails("sg_auth_token", "allow_lockout", login=jwt, name="ops", state="absent")
    lab.fails("sg_auth_token", "allow_lockout", login=jwt, name="ops", roles=["admin"], force=True)
    lab.fails("sg_auth_token", "may not create", login=jwt, name="child", **MONITOR)
    lab.refuses("sg_auth_token", "no privileges", name="mapped", roles=["SGS_ALL_ACCESS"])
    if "classic" in lab.target.traits:
        lab.refuses("sg_auth_token_service", "allow_lockout", login=jwt, enabled=False)


@needs("tokens")
def test_index_exclusions_are_kept_or_refused(lab, tokens):
    wish = {
        "name": "ci",
        "index_permissions": LOGS,
        "exclude_index_permissions": [{"index_patterns": ["logs-hr"], "actions": ["*"]}],
    }
    if "flx3" not in lab.target.traits:
        assert lab.changes("sg_auth_token", **wish)["requested"]["exclude_index_permissions"]
        lab.is_ok("sg_auth_token", **wish)
        return
    lab.refuses("sg_auth_token", "would drop exclude_index_permissions", **wish)
    # A caller who may not monitor the cluster learns its release only from the token.
    lab.witness.plant("roles", {"own_tokens": {"cluster_permissions": ["SGS_CREATE_MANAGE_OWN_AUTH_TOKEN"]}})
    owner = tokens.user()
    result = lab.task("sg_auth_token", login=owner, **wish)
    assert result["failed"] and "would drop" in result["msg"] and "token" not in result
    assert tokens.live(owner) == set()


@needs("tokens")
def test_plain_errors(lab, tokens):
    wish = {"name": "ci", **MONITOR}
    lab.refuses("sg_auth_token", "admin certificate", login=ADMIN_CERT, **wish)
    lab.refuses("sg_auth_token", "SGS_CREATE_MANAGE_OWN_AUTH_TOKEN", login=lab.plant_user("plain", "pl4in-pw"), **wish)
    lab.fails("sg_auth_token", "'1y 2h' is not a period", expires_after="1y 2h", **wish)
    lab.fails("sg_auth_token", "shorter", expires_after="1d", renew_before="24h", **wish)
    lab.fails("sg_auth_token", "needs permissions or roles", name="ci")
    tokens.configure(max_tokens_per_user=1)
    lab.server.request("DELETE", f"{TOKENS}/{tokens.make(tokens.admin)['id']}", login=tokens.admin)
    lab.fails("sg_auth_token", "limit", "Revoked tokens count", **wish)
    tokens.configure(enabled=False)
    lab.refuses("sg_auth_token", "sg_auth_token_service", **wish)


@needs("tokens", "classic")
def test_the_service_is_not_turned_on_without_a_key_of_ones_own(lab):
    # The real release 53 has the sample key, and an upgraded cluster has none.
    lab.refuses("sg_auth_token_service", "Set jwt_signing_key_hs512", enabled=True)


@needs("no_token_routes")
def test_a_server_without_tokens_says_when_they_came(lab):
    lab.refuses("sg_auth_token", "release 49", name="ci", **MONITOR)
    lab.fails("sg_auth_token_info", "release 49")
    lab.fails("sg_auth_token_service", "release 49", enabled=False)


@needs("tokens")
def test_info_pages_and_filters(lab, tokens):
    tokens.configure(max_tokens_per_user=1000)
    owner = tokens.user()
    made = [tokens.make(owner, f"t{number % 2}") for number in range(105)]
    lab.server.request("DELETE", f"{TOKENS}/{made[0]['id']}", login=owner)
    brief = {"name": "brief", "requested": MONITOR, "expires_after": "1s"}
    assert lab.server.request("POST", TOKENS, brief, login=owner).ok
    time.sleep(1.1)

    def ids(**arguments):
        return sorted(token["id"] for token in lab.is_ok("sg_auth_token_info", **arguments)["tokens"])

    assert ids(login=owner) == ids(owner=owner[0]) == sorted(token["id"] for token in made[1:])
    assert len(ids(login=owner, include_inactive=True)) == 106
    by_query = ids(login=owner, query={"term": {"token_name.keyword": "t1"}})
    assert ids(login=owner, name="t1") == by_query == sorted(token["id"] for token in made[1::2])


@needs("tokens")
def test_the_service_keeps_what_is_not_named(lab):
    lab.use_admin_certificate()
    if "classic" in lab.target.traits:
        # Release 53 ships a disabled login domain for tokens. An upgraded cluster has none.
        assert not lab.task("sg_settings", settings={"authc": {"sg_issued_jwt_auth_domain": None}})["failed"]
    key = new_key()
    wrapped = f"{key[:64]}\n{key[64:]}\n"
    first = lab.converges("sg_auth_token_service", enabled=True, jwt_signing_key_hs512=wrapped, max_validity="1y")
    assert key[:20] not in str(first)
    jwt = lab.server.request("POST", TOKENS, {"requested": MONITOR}, login=lab.server.login).json()["token"]
    second = lab.converges("sg_auth_token_service", max_validity="", max_tokens_per_user=500)
    assert [text.partition(",")[0] for text in second["warnings"]] == ["This removes 'max_validity'"]
    assert second["settings"] == {"enabled": True, "jwt_signing_key_hs512": "********", "max_tokens_per_user": 500}
    assert lab.witness.whoami(jwt) and lab.witness.whoami(lab.server.login)
    lab.fails("sg_auth_token_service", "64 random bytes", jwt_signing_key_hs512="too-short")
    jwk = {"kty": "oct", "alg": "HS512", "use": "sig", "k": new_key().rstrip("=")}
    third = lab.changes("sg_auth_token_service", jwt_signing_key=jwk)
    assert warned(third, "every token") and jwk["k"] not in str(third)
    lab.is_ok("sg_auth_token_service", jwt_signing_key=jwk)
    assert lab.witness.whoami(jwt) is None


@needs("tokens")
@pytest.mark.one_server
@pytest.mark.parametrize("fault", ["drop_before", "drop_after", "error_after", "cut_off", "busy"])
def test_no_token_is_made_twice(lab, tokens, proxy, fault):
    old = tokens.make(tokens.admin)
    proxy.spoil(fault)
    result = lab.task("sg_auth_token", url=proxy.url, name="ci", index_permissions=LOGS)
    made = len(tokens.stored()) - 1
    assert made == result["changed"] == (fault != "drop_before")
    assert result["failed"] == (fault != "busy")
    assert tokens.live() == {old["id"] if result["failed"] else result["id"]}


@needs("tokens")
@pytest.mark.one_server
def test_a_new_token_is_not_lost_when_the_old_one_cannot_be_revoked(lab, tokens, proxy):
    old = tokens.make(tokens.admin)
    proxy.spoil("error_before", when=lambda request: request.method == "DELETE")
    result = lab.task("sg_auth_token", url=proxy.url, retries=0, name="ci", index_permissions=LOGS)
    assert result["failed"] and result["changed"] and old["id"] in result["msg"]
    assert tokens.works(result["token"])


@needs("tokens")
@pytest.mark.one_server
def test_dest_must_be_a_regular_file_and_takes_a_mode(lab, tokens, tmp_path):
    dest, other = tmp_path / "token", tmp_path / "other"
    other.write_text("precious")
    dest.symlink_to(other)
    lab.refuses("sg_auth_token", "symbolic link", name="ci", dest=str(dest), **MONITOR)
    lab.fails("sg_auth_token", "not a regular file", name="ci", dest=str(tmp_path), **MONITOR)
    dest.unlink()
    lab.fails("sg_auth_token", "no-such-user", name="ci", dest=str(dest), dest_owner="no-such-user", **MONITOR)
    assert (tokens.stored(), list(tmp_path.iterdir()), other.read_text()) == ({}, [other], "precious")
    lab.changes("sg_auth_token", name="ci", dest=str(dest), dest_mode="0640", **MONITOR)
    assert stat.S_IMODE(dest.stat().st_mode) == 0o640 and tokens.works(dest.read_text())
    lab.is_ok("sg_auth_token", name="ci", dest=str(dest), dest_mode="0640", **MONITOR)


@needs("tokens")
@pytest.mark.one_server
def test_a_null_name_never_means_all_tokens(lab, tokens):
    token = tokens.make(tokens.admin)
    lab.fails("sg_auth_token", "name is empty", state="absent", owner=tokens.admin[0], name=None)
    assert tokens.works(token["token"])


@needs("flx3")
@pytest.mark.one_server
def test_an_exclusion_that_is_left_from_flx_2_does_not_satisfy_a_task(lab, tokens, proxy):
    exclusions = {"exclude_index_permissions": [{"index_patterns": ["hr"], "actions": ["*"]}]}
    owner = tokens.user()
    tokens.make(owner)
    leftover = f'"requested": {json.dumps(exclusions)[:-1]}, '
    proxy.rewrite = lambda request, text: re.sub(r'"requested": ?\{', leftover, text) if request.body else text
    assert warned(lab.is_ok("sg_auth_token_info", url=proxy.url, owner=owner[0]), "does not enforce")
    proxy.spoil("no_route", times=99, when=lambda request: request.path.startswith("/_nodes"))
    lab.refuses("sg_auth_token", "would drop", url=proxy.url, login=owner, name="ci", **MONITOR, **exclusions)
