import pytest

from tests.support.lab import OPERATOR, warned
from tests.support.server import ADMIN_CERT

needs = pytest.mark.needs


@needs("blocks")
def test_block(lab, either_login):
    ann, bob = lab.plant_user("ann", "anns-pw"), lab.plant_user("bob", "bobs-pw")

    def let_in():
        return [user[0] for user in (ann, bob) if lab.witness.whoami(user)]

    lab.converges("sg_block", name="gone", type="name", value="an*", description="Left")
    expected = {"type": "name", "value": ["an*"], "verdict": "disallow", "description": "Left"}
    assert lab.witness.entity("blocks", "gone") == expected
    assert let_in() == ["bob"]
    lab.converges("sg_block", name="gone", value="/bo{1,2}b/", members="add", description="")
    assert let_in() == []
    lab.converges("sg_block", name="gone", value=["an*"], members="remove")
    assert let_in() == ["ann"]
    lab.converges("sg_block", name="gone", state="absent")
    assert let_in() == ["ann", "bob"]


@needs("blocks")
def test_an_allow_block_keeps_its_verdict(lab):
    ann = lab.plant_user("ann", "anns-pw")
    lab.changes("sg_block", name="staff", type="name", value=["operator"], verdict="allow")
    assert lab.witness.whoami(ann) is None
    assert warned(lab.changes("sg_block", name="staff", value=["operator", "ann"]), "This is an allow block")
    assert lab.witness.entity("blocks", "staff")["verdict"] == "allow"
    assert lab.witness.whoami(ann)


@needs("blocks")
def test_a_task_that_overwrites_the_last_allow_block_says_who_gets_in(lab):
    lab.use_admin_certificate()
    ann = lab.plant_user("ann", "anns-pw")
    for other in ({"type": "name", "verdict": "disallow", "value": "eve"}, {"type": "ip", "value": "127.0.0.1"}):
        lab.changes("sg_block", name="staff", type="name", value=["operator"], verdict="allow")
        assert lab.witness.whoami(ann) is None
        assert warned(lab.changes("sg_block", name="staff", **other), "the last allow block", "can log in")
        assert lab.witness.whoami(ann)


@needs("blocks")
def test_addresses_are_checked_before_they_are_sent(lab):
    lab.converges("sg_block", name="ips", type="ip", value=["192.0.2.1", "2001:db8::1"])
    lab.converges("sg_block", name="nets", type="net_mask", value=["192.0.2.0/24", "2001:db8::/32"])
    lab.refuses("sg_block", "'999.1.1.1'", name="ips", value="999.1.1.1", members="add")
    lab.fails("sg_block", "'10.0.0.0/99'", name="nets", value="10.0.0.0/99")
    lab.fails("sg_block", "Write 10.0.0.0/8", name="nets", value="10.1.2.3/8")
    lab.fails("sg_block", "net_mask", name="nets", type="ip")


@needs("blocks")
def test_a_block_needs_a_type_and_a_value(lab):
    lab.refuses("sg_block", "needs a type", "needs a value", name="b", description="d")
    lab.refuses("sg_apply", "needs a value", blocks=[{"name": "b", "type": "name"}])


@needs("blocks")
def test_a_block_goes_with_its_last_value_and_an_empty_feed_makes_none(lab, either_login):
    ann = lab.plant_user("ann", "anns-pw")
    for verdict in ("disallow", "allow"):
        assert warned(
            lab.is_ok("sg_block", name="b", type="name", verdict=verdict, value=[], members="add"), "no member"
        )
    assert warned(lab.is_ok("sg_block", name="b", type="name", value=[]), "is not created")
    lab.changes("sg_block", name="b", type="name", value="ann", members="add")
    result = lab.converges("sg_block", name="b", type="name", value="ann", members="remove")
    assert (result["block"], result.get("warnings", [])) == (None, [])
    assert lab.witness.whoami(ann)


@needs("blocks")
def test_an_allow_block_is_never_emptied(lab):
    lab.use_admin_certificate()
    assert warned(lab.changes("sg_block", name="b", type="name", value="ann", verdict="allow"), "shuts out everybody")
    lab.refuses("sg_block", "let everybody in", name="b", value="ann", members="remove")
    lab.refuses("sg_block", "let everybody in", name="b", value=[])
    lab.refuses("sg_block", "is blank", "nobody log in", name="b", value=[" "])
    assert warned(lab.changes("sg_block", name="b", state="absent"), "everybody whom it kept out")


@needs("blocks")
def test_text_blocks_each_name_in_it(lab):
    users = [lab.plant_user(name, "their-pw") for name in ("eve", "bob", "cy", "di")]
    assert warned(lab.changes("sg_block", check=True, name="b", type="name", value="eve|bob"), "does not match")
    lab.converges("sg_block", name="b", type="name", value="eve, bob")
    lab.converges("sg_block", name="b", value="\ufeffcy\r\n\r\ndi\r\n", members="add")
    assert [lab.witness.whoami(user) for user in users] == [None] * 4
    assert warned(lab.changes("sg_block", name="b", value=["Eve", "bob;cy"]), "'Eve' is no internal user's", "'eve'")
    as_item = lab.changes("sg_apply", blocks=[{"name": "b", "type": "name", "value": "eve, bob"}])
    assert warned(as_item, "one member, commas and all")


@needs("blocks")
@pytest.mark.parametrize("value", ["/^ext-[a-z]/", "/x[t]/", "ext.*", "EXT-*", "ext-bob@example.org"])
def test_a_value_that_just_misses_a_user_is_named_on_every_run(lab, value):
    bob = lab.plant_user("ext-bob", "bobs-pw")
    for run in (lab.changes, lab.is_ok):
        assert warned(run("sg_block", name="b", type="name", value=[value]), "does not match 'ext-bob'")
    assert lab.witness.whoami(bob)


@needs("blocks")
def test_a_shared_block_keeps_its_meaning(lab):
    lab.changes("sg_block", name="b", type="name", value="ann")
    lab.refuses("sg_block", "its type is name", name="b", type="ip", value="192.0.2.1", members="add")
    lab.refuses("sg_block", "its verdict is disallow", name="b", verdict="allow", value="operator", members="add")
    assert warned(lab.changes("sg_block", name="b", value="192.0.2.1", members="add"), "taken for a user's name")
    lab.plant_user("bob", "bobs-pw", ["staff"])
    assert warned(lab.changes("sg_block", name="b", value="staff", members="add"), "is a backend role")
    assert warned(lab.changes("sg_block", name="b", type="ip", value="192.0.2.1"), "no longer holds 'ann', 'staff'")


@needs("blocks")
def test_a_block_that_lets_in_more_or_less_than_it_seems(lab):
    lab.use_admin_certificate()
    lab.changes("sg_block", name="ips", type="ip", value="192.0.2.1")
    assert warned(lab.changes("sg_block", name="ips", type="name"), "taken for a user's name")
    lab.changes("sg_block", name="ips", type="ip", verdict="allow")
    assert warned(lab.changes("sg_block", name="ips", value="192.0.2.2", members="add"), "is let in")
    result = lab.changes("sg_block", name="nets", type="net_mask", value="10.*", verdict="allow")
    assert warned(result, "one of each", "'ips', 'nets'")


@needs("blocks")
def test_a_removal_says_what_still_blocks(lab):
    lab.changes("sg_block", name="names", type="name", value=["ext-*", "ann"])
    lab.changes("sg_block", name="more", type="name", value=["ann"])
    lab.changes("sg_block", name="ips", type="ip", value=["192.0.2.1"])
    lab.changes("sg_block", name="nets", type="net_mask", value=["192.0.2.*"])
    for block, value, other in (("names", "ext-a", "names"), ("names", "ann", "more"), ("ips", "192.0.2.1", "nets")):
        result = lab.task("sg_block", name=block, value=value, members="remove")
        assert warned(result, f"'{value}' is still blocked by '{other}'"), result
    assert warned(lab.is_ok("sg_block", name="ann", state="absent"), "is a value of 'more'")


@needs("blocks")
def test_a_name_that_text_has_split_at_its_comma_is_named(lab):
    lab.plant_user("Doe, John", "johns-pw")
    lab.changes("sg_role_mapping", name="r", users=["Doe, John"])
    assert warned(lab.changes("sg_block", name="b", type="name", value="Doe, John"), "'Doe, John' was split")
    assert warned(lab.is_ok("sg_role_mapping", name="r", users="Doe, John", members="remove"), "'Doe, John' was split")


@needs("blocks")
def test_addresses_are_compared_by_value(lab):
    lab.changes("sg_block", name="ips", type="ip", value=["2001:DB8:0:0:0:0:0:1", "192.0.2.1"])
    lab.is_ok("sg_block", name="ips", value=["2001:db8::1", "::ffff:192.0.2.1"], members="add")
    assert lab.converges("sg_block", name="ips", value="2001:db8::1", members="remove")["block"]["value"] == [
        "192.0.2.1"
    ]
    lab.changes("sg_block", name="nets", type="net_mask", value=["10.1.0.0/255.255.0.0"])
    assert lab.converges("sg_block", name="nets", value="10.1.*.*", members="remove")["block"] is None


@needs("blocks")
@pytest.mark.parametrize(
    ("mask", "catches"),
    [
        *((mask, True) for mask in ("127.0.*.*", "127.*", "127.0.0.1-5", "127.0.0.0/255.255.255.0", "127.*.0.1")),
        *((mask, False) for mask in ("127.1.*.*", "127.0.0.2-5", "::1")),
    ],
)
def test_a_mask_catches_whom_the_guard_expects(lab, mask, catches):
    wish = {"name": "b", "type": "net_mask", "value": mask}
    assert bool(lab.task("sg_block", check=True, **wish).get("failed")) == catches
    lab.changes("sg_block", login=ADMIN_CERT, **wish)
    assert (lab.witness.whoami(lab.login) is None) == catches


@needs("blocks")
@pytest.mark.parametrize("mask", ["127.0.0.0/0.0.0.255", "127.0.0.2/8", "::ffff:127.0.0.1"])
def test_a_mask_that_would_catch_nobody_is_refused(lab, mask):
    lab.refuses("sg_block", f"'{mask}'", "Write", login=ADMIN_CERT, name="b", type="net_mask", value=mask)
    lab.witness.plant("blocks", {"b": {"type": "net_mask", "verdict": "disallow", "value": [mask]}})
    assert lab.witness.whoami(lab.login)


@needs("blocks")
@pytest.mark.parametrize("value", ["/ext-(/", "/", "/a{,2}/"])
def test_a_pattern_that_would_stop_all_logins_is_refused_and_can_be_removed(lab, value):
    lab.use_admin_certificate()
    lab.refuses("sg_block", "not a valid regular expression", name="b", type="name", value=value, allow_lockout=True)
    lab.witness.plant("blocks", {"b": {"type": "name", "verdict": "disallow", "value": ["eve", value]}})
    assert not lab.server.request("GET", "/_searchguard/authinfo", login=OPERATOR).ok
    lab.changes("sg_block", name="b", value=value, members="remove")
    assert lab.witness.whoami(OPERATOR)


@needs("blocks")
def test_a_block_on_everybody_is_announced(lab):
    assert warned(lab.changes("sg_block", login=ADMIN_CERT, name="b", type="name", value="*"), "shuts out everybody")


@needs("blocks", "classic")
def test_a_block_without_a_verdict_gets_a_warning(lab):
    lab.witness.plant("blocks", {"idle": {"type": "name", "value": ["ann"]}})
    assert warned(lab.is_ok("sg_block", name="idle", value="ann"), "does nothing")


@needs("no_blocks")
def test_a_server_without_blocks_says_when_they_came(lab):
    lab.refuses("sg_block", "release 41", name="b", type="name", value="ann")
    lab.fails("sg_block", "release 41", name="b", state="absent")
