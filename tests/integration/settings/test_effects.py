"""Short forms of the soak tests that judge login settings and backups by their effect."""

import random

import pytest

from tests.support.launcher import EMPTY, launch
from tests.support.login_settings import LoginTrial
from tests.support.restore_trial import restore_trial

pytestmark = [pytest.mark.needs("launched"), pytest.mark.one_way, pytest.mark.starts_servers, pytest.mark.shortcut]
pytestmark.append(pytest.mark.both_versions)


def test_each_login_method_without_a_warning_works_after_a_restart(lab, tmp_path):
    with launch(lab.target.name) as server:
        trial = LoginTrial(lab.on(server), tmp_path, random.Random(1))
        trial.run(steps=30, restart_every=30, proofs_of_harm=1)
    assert all(trial.counts[name] for name in ("refused", "harmful", "warned of", "logs in", "restarts"))


def test_a_backup_gives_everybody_the_same_on_an_empty_cluster(lab, tmp_path):
    lab.use_admin_certificate()
    with launch(lab.target.name, EMPTY) as server:
        assert restore_trial(lab, lab.on(server), tmp_path, seeds=[1]) > 100
