"""A login session of FLX outlives changes of its user, so the tasks that make them say so."""

import json

import pytest

from tests.support.lab import warned
from tests.support.server import ADMIN_CERT

pytestmark = pytest.mark.needs("released_flx")


@pytest.fixture
def logged_in(lab, proxy):
    """Gives ann's name, and her session. The stand-in has no sessions, so the proxy lists one."""
    name, password = lab.plant_user(f"ann{id(lab)}", "anns-pw", ["hr"], search_guard_roles=["SGS_KIBANA_USER"])
    if "standin" in lab.target.traits:
        hits = json.dumps({"hits": {"hits": [{"_id": "1", "_source": {"user_name": name}}]}})
        proxy.rewrite = lambda request, text: hits if ".searchguard_sessions" in request.path else text
        return name, None
    login = {"mode": "basic", "user": name, "password": password}
    answer = lab.server.request("POST", "/_searchguard/auth/session", login, login=None)
    assert answer.ok, answer.text
    return name, answer.json()["token"]


def test_a_user_with_a_session_is_named(lab, proxy, logged_in):
    name, session = logged_in

    def change(user, **options):
        return lab.changes("sg_internal_user", url=proxy.url, login=ADMIN_CERT, name=user, **options)

    assert "warnings" not in change(name, description="New")
    assert warned(change(name, backend_roles=["hr", "more"]), "login sessions")
    for options in ({"password": "an0ther-pw"}, {"backend_roles": []}, {"state": "absent"}):
        assert warned(change(name, **options), "have login sessions", name)
    assert "warnings" not in change(lab.plant_user("bob", "bobs-pw")[0], state="absent")
    if session:
        assert "hr" in lab.witness.whoami(session)["backend_roles"]
        lab.changes("sg_block", name="leavers", type="name", value=name)
        assert lab.witness.whoami(session) is None


def test_a_password_login_says_that_it_cannot_see_sessions(lab):
    lab.plant_user("bob", "bobs-pw")
    assert warned(lab.changes("sg_internal_user", name="bob", state="absent"), "only the admin certificate sees")
