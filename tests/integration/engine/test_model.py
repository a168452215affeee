"""A short form of the soak test."""

import random

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._server import client
from tests.support.matrix import WHOLE_MATRIX
from tests.support.model import Model

SEED = 20261220
STEPS = 200 if WHOLE_MATRIX else 80


@pytest.mark.needs("launched")
@pytest.mark.one_way
@pytest.mark.shortcut
def test_random_changes_under_random_faults(lab, proxy, monkeypatch):
    monkeypatch.setattr(client, "LONGEST_PAUSE", 0.01)
    model = Model(lab, proxy, random.Random(SEED))
    for _step in range(STEPS):
        model.step()
    assert model.counts["faults"] > STEPS * 0.3 and model.counts["cut_off"] and min(model.counts.values()) > 0
