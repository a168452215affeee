"""Where check mode cannot know what a real run would meet."""

import pytest

from tests.support.lab import warned
from tests.support.launcher import launch
from tests.support.tokens import MONITOR

needs = pytest.mark.needs


@needs("tokens", "released_flx")
def test_a_failure_that_an_earlier_task_would_have_prevented_says_so(lab, tokens):
    role = {"name": "r", "tenant_permissions": [{"tenant_patterns": ["new"], "allowed_actions": ["*"]}]}
    lab.fails("sg_role", "Create the tenant first", "check mode may be the cause", check=True, **role)
    assert "check mode" not in lab.fails("sg_role", **role)["msg"]
    newcomer = ("newcomer", "their-pw")
    lab.fails("sg_auth_token", "401", "check mode may be the cause", check=True, login=newcomer, name="t", **MONITOR)
    assert "check mode" not in lab.fails("sg_internal_user", check=True, name="ann", password="")["msg"]


@needs("launched", "v7")
@pytest.mark.starts_servers
@pytest.mark.shortcut
@pytest.mark.one_way
def test_a_delegated_administrator_is_told_which_method_is_disabled(lab):
    settings = {
        "searchguard.restapi.roles_enabled": ["SGS_ALL_ACCESS", "helpdesk"],
        "searchguard.restapi.endpoints_disabled.helpdesk.ROLES": ["DELETE"],
        "searchguard.restapi.endpoints_disabled.helpdesk.ROLESMAPPING": ["PUT", "PATCH", "DELETE"],
        "searchguard.restapi.endpoints_disabled.helpdesk.TENANTS": ["*"],
    }
    with launch(lab.target.name, settings) as server:
        own = lab.on(server)
        own.login = own.plant_user("delegate", "their-pw", search_guard_roles=["helpdesk"])
        own.converges("sg_role", name="r")
        own.refuses("sg_role", "endpoints_disabled", "DELETE on ROLES", name="r", state="absent")
        own.refuses("sg_tenant", "endpoints_disabled", "GET on TENANTS", name="t")
        assert warned(own.changes("sg_role_mapping", check=True, name="r", users="ann"), "cannot judge")
        own.fails("sg_role_mapping", "endpoints_disabled", "PUT on ROLESMAPPING", name="r", users="ann")
