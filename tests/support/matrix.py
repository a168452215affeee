"""Which test runs on which server, and which way."""

import os
from collections import defaultdict

import pytest

from tests.support.targets import BUILT_IN, targets

# These run a test with one set of its parameters, in turn, since standin-flx4 runs them all.
SAMPLED_SERVERS = ("standin-flx1", "standin-flx3")


def runs_of(test):
    """In-process on every server that has what the `needs` mark names, and as a module on the first."""
    needs = {trait for mark in test.iter_markers("needs") for trait in mark.args}
    fitting = [target for target in targets() if needs <= target.traits]
    if BUILT_IN[0] in fitting and BUILT_IN[2] in fitting:
        # What the real version 7 proves needs no stand-in for version 7.
        fitting.remove(BUILT_IN[2])
    if not fitting:
        assert len(targets()) < len(BUILT_IN), f"No server can run {test.name}"
        return [pytest.param(None, id="none")]
    runs = [(target, True) for target in fitting[: 1 if test.get_closest_marker("one_server") else None]]
    runs += [] if test.get_closest_marker("one_way") else [(fitting[0], False)]
    return [
        pytest.param(
            (target, in_process),
            id=f"{target.name}-{'in_process' if in_process else 'module'}",
            # One worker for each server, so that each starts once.
            marks=pytest.mark.xdist_group(target.name),
        )
        for target, in_process in runs
    ]


def surplus_among(items):
    """Tests that none of the chosen servers can run, and the variants that sampling leaves out."""
    sampled = defaultdict(list)
    for item in items:
        run = getattr(item, "callspec", None) and item.callspec.params.get("lab", ())
        if run is None and hasattr(item, "callspec"):
            yield item
        elif run and not os.environ.get("SG_TEST_EVERY_VARIANT"):
            target, in_process = run
            is_about_flx = any("flx" in trait for mark in item.iter_markers("needs") for trait in mark.args)
            # A module takes several times as long to start.
            if not in_process or (target.name in SAMPLED_SERVERS and not is_about_flx):
                sampled[item.function, run].append(item)
    for turn, variants in enumerate(sampled.values()):
        yield from (item for item in variants if item is not variants[turn % len(variants)])
