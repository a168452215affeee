"""Random configurations through a backup onto an empty cluster, judged by what their users can do on both."""

import contextlib
import random

import urllib3

from tests.support.lab import quick_hash
from tests.support.launcher import restarted
from tests.support.random_access import INDICES, USERS, RandomConfiguration
from tests.support.visitor import PASSWORD, Visitor, filled_indices, plant


def restore_trial(source, target, folder, seeds):
    """`target` starts empty, and is emptied again for each seed. Gives the number of answers that were compared."""
    original, password_hash, compared = source.witness.documents(), quick_hash(PASSWORD), 0
    with contextlib.ExitStack() as stack:
        # The indices must go before the server that a restart has started.
        restarts = stack.enter_context(contextlib.ExitStack())
        for lab in (source, target):
            stack.enter_context(filled_indices(lab))
        for seed in seeds:
            if seed != seeds[0]:
                assert target.server.request("DELETE", "/searchguard").ok
                restarts.enter_context(restarted(target.server))
            plant(source, original, RandomConfiguration(random.Random(seed), source.is_version6, password_hash))
            backup = str(folder / f"backup-{seed}")
            source.changes("sg_export", dest=backup, include_hashes=True)
            source.changes("sg_export", dest=backup, types=["sg_config"])
            result = target.task("sg_apply", src=[backup], restore=True)
            assert not result["failed"], (seed, result)
            expected = _answers(source)
            assert _answers(target) == expected, seed
            compared += len(expected)
    return compared


def _answers(lab):
    answers = {}
    with urllib3.PoolManager(ca_certs=str(lab.server.pki.ca)) as pool:
        for user in USERS:
            visitor = Visitor(lab, pool, user)
            answers[user, "roles"] = sorted(lab.witness.whoami((user, PASSWORD))["sg_roles"])
            answers |= {(user, question): is_allowed for question, is_allowed in visitor.findings()}
            answers |= {(user, index): visitor.restrictions(index) for index in INDICES}
    return answers
