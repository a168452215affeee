import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._base.periods import seconds_in


@pytest.mark.parametrize(
    ("period", "seconds"), [("1h 30m", 5400), ("1d12h", 129600), ("1y 6M", 47088000), ("500ms", 0.5)]
)
def test_periods(period, seconds):
    assert seconds_in(period, "option") == seconds


@pytest.mark.parametrize("period", ["1y 2h", "30m 1h", "1.5h", "3600", "P1D", "1D", "", "0"])
def test_bad_periods(period):
    with pytest.raises(SearchGuardError):
        seconds_in(period, "option")
