import sys

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._base.hashing import hash_password


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "bcrypt", None)
    with pytest.raises(SearchGuardError, match="pip install bcrypt"):
        hash_password("pw")
