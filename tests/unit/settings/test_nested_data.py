import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._base.secrets import masked
from ansible_collections.sgops.searchguard.plugins.module_utils._settings.nested_data import unmasked


def test_a_mask_is_never_written():
    current = {"domains": [{"type": "a", "password": "one"}, {"type": "b", "password": "two"}]}
    assert unmasked(masked(current), current) == current
    with pytest.raises(SearchGuardError, match=r"domains\[0\].password is masked"):
        unmasked({"domains": masked(current)["domains"][::-1]}, current)
