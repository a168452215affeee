"""The evaluator against what a real server does. SG_TEST_ORACLE=200 tries that many configurations."""

import os
import random
from collections import Counter

import pytest
import urllib3

from ansible_collections.sgops.searchguard.plugins.module_utils._access.from_snapshot import evaluator_of
from ansible_collections.sgops.searchguard.plugins.module_utils._reading.reader import Reader
from tests.support.access import ask, task_on
from tests.support.lab import quick_hash
from tests.support.matrix import WHOLE_MATRIX
from tests.support.random_access import USERS, RandomConfiguration
from tests.support.visitor import PASSWORD, Visitor, filled_indices, plant

CONFIGURATIONS = int(os.environ.get("SG_TEST_ORACLE") or (60 if WHOLE_MATRIX else 6))


@pytest.fixture
def indices(lab):
    with filled_indices(lab):
        yield


def comparisons(lab, pool):
    task = task_on(lab)
    reader = Reader(task.cluster)
    evaluator = reader.with_reads(lambda: evaluator_of(reader.snapshot, {}))
    task.cluster.client.close()
    for user in USERS:
        visitor = Visitor(lab, pool, user)
        for question, is_allowed in visitor.findings():
            answer = ask(evaluator, *question, subject=f"user:{user}")
            topic = "tenant" if question[2] else question[0] if question[1] else "cluster"
            yield topic, "granted" if is_allowed else "denied", answer["verdict"], (question, answer)
            seen = visitor.restrictions(question[1]) if topic == "read" and is_allowed else None
            if seen is not None:
                types = {one["type"] for one in answer["restrictions"]}
                predicted = "unknown" if answer["restricted"] is None else types
                yield "restrictions", seen, predicted, (question, answer)


@pytest.mark.needs("launched")
@pytest.mark.one_way
def test_no_verdict_differs_from_the_servers(lab, indices):
    original, password_hash = lab.witness.documents(), quick_hash(PASSWORD)
    outcomes, positive, wrong = Counter(), Counter(), []
    with urllib3.PoolManager(ca_certs=str(lab.server.pki.ca)) as pool:
        for seed in range(CONFIGURATIONS):
            plant(lab, original, RandomConfiguration(random.Random(seed), lab.is_version6, password_hash))
            for topic, seen, predicted, details in comparisons(lab, pool):
                outcomes["unknown" if predicted == "unknown" else "right" if predicted == seen else "wrong"] += 1
                positive[topic] += seen not in ("denied", set())
                if predicted not in (seen, "unknown"):
                    wrong.append(f"seed {seed}: the server showed {seen} for {details}")
    print(f"{lab.target.name}: {dict(outcomes)}; allowed or restricted: {dict(positive)}")
    assert not wrong, "\n".join(wrong[:20])
    assert outcomes["unknown"] < outcomes.total() * 0.05
    assert min(positive.values()) > 0, "A topic that is always denied proves nothing"
