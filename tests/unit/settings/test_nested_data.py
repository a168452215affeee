import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._base.secrets import masked
from ansible_collections.sgops.searchguard.plugins.module_utils._settings.nested_data import unmasked

ONE, TWO = ({"type": "jwt", "audience": name, "password": f"key-{name}"} for name in ("one", "two"))
LDAP = {"type": "ldap", "hosts": ["a"], "password": "key-ldap"}
NEW = {"type": "jwt", "audience": "new", "password": "key-new"}


def given(domains):
    """As they come from sg_settings_info, but for the new one."""
    return [domain if domain is NEW else masked(domain) for domain in domains]


@pytest.mark.parametrize(
    "meant",
    [
        [ONE, TWO, LDAP],
        [TWO, ONE, LDAP],
        [TWO, NEW, LDAP],
        [ONE, TWO, LDAP, NEW],
        [ONE, {**TWO, "audience": "other"}, LDAP],
        [{**LDAP, "hosts": ["b"]}, ONE],
    ],
)
def test_a_mask_in_a_list_gets_the_secret_of_its_own_member(meant):
    assert unmasked(given(meant), [ONE, TWO, LDAP]) == meant


def test_a_mask_whose_member_is_in_doubt_is_refused():
    with pytest.raises(SearchGuardError, match=r"\[0\].password is masked"):
        unmasked(given([{**TWO, "audience": "other"}, NEW]), [ONE, TWO])
    old, current = {"password": "old"}, {"password": "current"}
    with pytest.raises(SearchGuardError, match="is masked"):
        unmasked([masked(current), {"password": "new"}], [old, current])


def test_stars_inside_a_text_are_a_mask_only_in_a_task():
    banner = {"message": "********** staff only"}
    assert unmasked(banner, {}, is_file=True) == banner
    with pytest.raises(SearchGuardError, match="is masked"):
        unmasked(banner, {})
