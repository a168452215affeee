"""plan_id and expect_plan: only what was reviewed is applied."""

import pytest

from tests.support.lab import quick_hash
from tests.support.server import ADMIN_CERT

needs = pytest.mark.needs
ROLE = {"name": "sales", "index_permissions": [{"index_patterns": ["orders"], "allowed_actions": ["look"]}]}
ANN = {"name": "ann", "password": "anns-first-pw"}


def reviewed(lab, **arguments):
    return lab.changes("sg_apply", check=True, **arguments)["plan_id"]


@pytest.fixture
def look(lab):
    lab.changes("sg_action_group", name="look", type="index", allowed_actions=["indices:data/read/get"])


@pytest.mark.both_ways
def test_the_reviewed_plan_is_applied_whatever_else_was_written(lab, look, either_login):
    lab.changes("sg_internal_user", name="bob", password="bobs-password", attributes={"a.b": 1})
    users = [ANN, {"name": "bob", "password_hash": quick_hash("another"), "backend_roles": ["sales"]}]
    given = {"roles": [ROLE], "internal_users": users}
    plan = reviewed(lab, review_access=True, **given)
    lab.changes("sg_apply", roles=[{"name": "other"}], role_mappings=[{"name": "other", "users": ["eve"]}])
    lab.changes("sg_internal_user", name="eve", password="eves-password")
    assert lab.changes("sg_apply", expect_plan=plan, **given)["plan_id"] == plan
    assert lab.witness.whoami(("ann", ANN["password"])) and lab.witness.whoami(("bob", "another"))
    assert not lab.task("sg_apply", expect_plan=plan, **given)["changed"]


@pytest.mark.one_server
def test_another_input_is_refused_even_where_it_changes_nothing(lab, look):
    given = {"roles": [ROLE], "internal_users": [ANN]}
    plan = reviewed(lab, **given)
    for other in (
        {"internal_users": [{**ANN, "password": "anns-other-pw"}]},
        {"roles": [{**ROLE, "cluster_permissions": ["*"]}]},
        {"prune": ["roles"], "prune_match": ["sales_*"]},
        {"roles": [], "internal_users": []},
    ):
        lab.refuses("sg_apply", "The input is not the one", expect_plan=plan, **{**given, **other})
    for blank in ("", None, "None"):
        lab.fails("sg_apply", "expect_plan is blank", expect_plan=blank, **given)


@pytest.mark.parametrize(
    ("module", "write"),
    [
        ("sg_role", {"name": "sales", "cluster_permissions": ["cluster:monitor/health"]}),
        ("sg_role", {"name": "sales_new", "cluster_permissions": ["cluster:monitor/health"]}),
        ("sg_action_group", {"name": "look", "allowed_actions": ["indices:*"]}),
        ("sg_role_mapping", {"name": "sales", "users": ["eve"]}),
        ("sg_internal_user", {"name": "ann", "password": "changed-since"}),
    ],
    ids=["overwritten", "pruned", "named", "naming", "password"],
)
@pytest.mark.one_server
def test_a_write_that_the_plan_depends_on_ends_the_approval(lab, look, module, write):
    lab.plant_user(*ANN.values())
    given = {"roles": [ROLE], "internal_users": [ANN], "prune": ["roles"], "prune_match": ["sales*"]}
    plan = reviewed(lab, **given)
    lab.changes(module, **write)
    lab.refuses("sg_apply", "The cluster has changed", expect_plan=plan, **given)


@pytest.mark.one_server
def test_the_admin_certificate_sees_that_a_password_was_set_since_the_review(lab):
    lab.use_admin_certificate()
    lab.plant_user("ann", "the-oldest-pw")
    plan = reviewed(lab, internal_users=[ANN])
    lab.plant_user("ann", "her-own-choice")
    lab.refuses("sg_apply", "The cluster has changed", expect_plan=plan, internal_users=[ANN])


@pytest.mark.one_server
def test_a_guess_at_a_password_cannot_be_tested_without_the_login(lab):
    other = lab.plant_user("boss", "the-bosss-pw", ["admin"])
    logins = (lab.login, other, ADMIN_CERT)
    assert len({reviewed(lab, login=login, internal_users=[ANN]) for login in logins}) == 3
    assert len({reviewed(lab, login=login, roles=[{"name": "sales"}]) for login in logins}) == 1


@needs("flx", "standin")
@pytest.mark.one_server
def test_the_id_covers_the_cluster_and_the_secrets_of_its_settings(lab, tmp_path):
    def plan_for(target, key):
        domain = f"{{type: jwt, jwt.signing.jwks.keys: [{{kty: oct, k: {key}}}]}}"
        (tmp_path / "sg_authc.yml").write_text(f"auth_domains: [{{type: basic/internal_users_db}}, {domain}]")
        return reviewed(target, login=ADMIN_CERT, src=str(tmp_path))

    plan = plan_for(lab, "c2VjcmV0")
    with lab.beside() as staging:
        assert plan == plan_for(lab, "c2VjcmV0") != plan_for(staging, "c2VjcmV0")
    assert plan != plan_for(lab, "b3RoZXI")


@needs("real", "v7")
@pytest.mark.parametrize("is_overtaken", [False, True])
def test_what_is_planned_again_after_a_lost_answer_stays_within_the_approval(lab, proxy, is_overtaken):
    def lose_the_first_answer(request):
        if not request.is_write or proxy.writes:
            return None
        if is_overtaken:
            lab.witness.plant("rolesmapping", {"sales_new": {"users": ["eve"]}})
        return "drop_after"

    mappings = {"role_mappings": [{"name": "sales", "users": ["ann"]}], "prune": ["role_mappings"]}
    given = {"url": proxy.url, "roles": [{"name": "sales"}], **mappings, "prune_match": ["sales*"]}
    plan = reviewed(lab, **given)
    proxy.choose = lose_the_first_answer
    result = lab.task("sg_apply", expect_plan=plan, **given)
    assert result["changed"] and "sales" in lab.witness.raw("roles")
    assert ("Somebody has changed 'sales_new'" in result.get("msg", "")) is is_overtaken
    assert ("sales" in lab.witness.raw("rolesmapping")) is not is_overtaken
    assert ("sales_new" in lab.witness.raw("rolesmapping")) is is_overtaken
