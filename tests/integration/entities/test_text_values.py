"""Values as -e, INI files and lookups deliver them: as text."""

import pytest

from tests.support.lab import quick_hash
from tests.support.server import ADMIN_CERT

READERS = "CN=Readers,OU=Groups,DC=example,DC=org"


@pytest.mark.one_server
@pytest.mark.both_ways
def test_an_ldap_name_is_one_member(lab):
    def members():
        return lab.witness.entity("rolesmapping", "r").get("backend_roles")

    lab.changes("sg_apply", role_mappings=[{"name": "r", "backend_roles": READERS}])
    lab.changes("sg_role_mapping", name="r", backend_roles=READERS, members="remove")
    assert members() is None
    lab.changes("sg_role_mapping", name="r", backend_roles=f"a, b,{READERS}")
    assert members() == ["a", "b", READERS]


@pytest.mark.needs("modern")
def test_a_flag_as_text_converges(lab):
    is_flx = "flx" in lab.target.traits
    document, key = ("authc", "debug") if is_flx else ("sg_config", "do_not_fail_on_forbidden")
    for text, meaning in (("True", True), ("no", False)):
        lab.converges("sg_settings", login=ADMIN_CERT, document=document, settings={key: text})
        stored = lab.witness.raw("authc") if is_flx else lab.witness.raw("config")["sg_config"]["dynamic"]
        assert stored.get(key, False) is meaning


@pytest.mark.one_server
def test_a_hash_from_a_file_may_end_in_a_line_break(lab):
    lab.converges("sg_internal_user", name="ann", password_hash=quick_hash("anns-pw") + "\n")
    assert lab.witness.whoami(("ann", "anns-pw"))
