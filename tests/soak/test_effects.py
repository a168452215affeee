"""`make soak`: login settings and backups, judged by their effect on the real versions 6 and 7."""

import os
import random

import pytest

from tests.support.lab import Lab
from tests.support.launcher import EMPTY, launch
from tests.support.login_settings import LoginTrial
from tests.support.playbooks import Driver
from tests.support.restore_trial import restore_trial
from tests.support.shortcut import Shortcut
from tests.support.targets import BUILT_IN

SEED = int(os.environ.get("SG_SOAK_SEED", "1"))


@pytest.fixture(params=BUILT_IN[:2], ids=lambda target: target.name)
def lab(request, tmp_path_factory):
    with launch(request.param.name) as server:
        lab = Lab(request.param, server, Shortcut(Driver(tmp_path_factory.mktemp("driver"))), True)
        lab.use_admin_certificate()
        yield lab


def test_login_settings(lab, tmp_path):
    trial = LoginTrial(lab, tmp_path, random.Random(SEED))
    trial.run(steps=200, restart_every=20, proofs_of_harm=12)
    print(f"\n{lab.target.name}: {dict(trial.counts)}")
    assert min(trial.counts.values()) > 0


def test_backups(lab, tmp_path):
    with launch(lab.target.name, EMPTY) as server:
        compared = restore_trial(lab, lab.on(server), tmp_path, seeds=range(SEED, SEED + 10))
    print(f"\n{lab.target.name}: {compared} answers are the same")
    assert compared > 1000
