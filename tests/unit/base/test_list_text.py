import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.list_text import members_of, with_lists
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.kinds import ROLE


@pytest.mark.parametrize(
    ("text", "members"),
    [
        ("a,b , c\n", ["a", "b", "c"]),
        ("a,\r\nb\n\ncn=c,dc=x\ncn=d,dc=x\n", ["a", "b", "cn=c,dc=x", "cn=d,dc=x"]),
        ("a,,b,", ["a", "", "b", ""]),
        ("CN=Readers, CN=Users, DC=example", ["CN=Readers, CN=Users, DC=example"]),
        ("cn=a,dc=x,cn=b,dc=x,ops", ["cn=a,dc=x", "cn=b,dc=x", "ops"]),
        ("C=de,O=shop,CN=kirk", ["C=de,O=shop,CN=kirk"]),
        (r"cn=Doe\, John,ou=people", [r"cn=Doe\, John,ou=people"]),
        ("team=a,team=b", ["team=a", "team=b"]),
        ("/a{1,2}|b,c/, -/x,y/,d", ["/a{1,2}|b,c/", "-/x,y/", "d"]),
        ("indices:data/read/*,indices:admin/get", ["indices:data/read/*", "indices:admin/get"]),
        ("['a', 'b']", ["['a', 'b']"]),
    ],
)
def test_text_is_split_between_members_only(text, members):
    assert members_of(text) == members


def test_the_lists_inside_entries_are_split_too():
    spec = {field.name: field.option() for field in ROLE.fields}
    given = {"description": "a,b", "index_permissions": [{"index_patterns": "/a{1,2}/,b", "dls": "{},{}", "fls": ""}]}
    entry = {"index_patterns": ["/a{1,2}/", "b"], "dls": "{},{}", "fls": ""}
    assert with_lists(given, spec) == {"description": "a,b", "index_permissions": [entry]}
