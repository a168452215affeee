import pytest

from tests.support.lab import warned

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
    lab.changes("sg_block", name="staff", value=["operator", "ann"])
    assert lab.witness.entity("blocks", "staff")["verdict"] == "allow"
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
    lab.changes("sg_block", name="b", type="name", value="ann")
    lab.refuses("sg_block", "state: absent", name="b", value="ann", members="remove")


@needs("blocks", "classic")
def test_a_block_without_a_verdict_gets_a_warning(lab):
    lab.witness.plant("blocks", {"idle": {"type": "name", "value": ["ann"]}})
    assert warned(lab.is_ok("sg_block", name="idle", value="ann"), "does nothing")


@needs("no_blocks")
def test_a_server_without_blocks_says_when_they_came(lab):
    lab.refuses("sg_block", "release 41", name="b", type="name", value="ann")
    lab.fails("sg_block", "release 41", name="b", state="absent")
