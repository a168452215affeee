"""Which test runs on which server, and which way."""

import os
import zlib
from collections import defaultdict

import pytest

from tests.support.targets import BUILT_IN, FLX, targets

WHOLE_MATRIX = bool(os.environ.get("SG_TEST_ALL"))
QUICK = bool(os.environ.get("SG_TEST_QUICK"))
REAL_7, REAL_6, STANDIN_7, FLX_1, FLX_3, FLX_4 = BUILT_IN
PLAYS, MODULES = f"{REAL_7.name}-plays", f"{REAL_7.name}-modules"
_IN_PROCESS = [PLAYS, *(target.name for target in BUILT_IN)]
GROUPS = [MODULES, *_IN_PROCESS] if WHOLE_MATRIX else [*_IN_PROCESS, MODULES]


def runs_of(test):
    """In-process on every server that has what the `needs` mark names, and as a module on the first."""
    needs = {trait for mark in test.iter_markers("needs") for trait in mark.args}
    fitting = [target for target in targets() if needs <= target.traits]
    if not fitting:
        assert len(targets()) < len(BUILT_IN), f"No server can run {test.name}"
        return [pytest.param(None, id="none")]
    if test.get_closest_marker("one_server"):
        del fitting[1:]
    elif REAL_7 in fitting and not WHOLE_MATRIX:
        # What the real version 7 proves needs no stand-in for it, and only one of those for FLX.
        dialects = [target for target in fitting if target.generation == FLX]
        fitting = [target for target in fitting if target not in (STANDIN_7, *dialects)]
        fitting += [dialects[_turn(test.name, len(dialects))]] if dialects else []
        is_left_to_test_all = test.get_closest_marker("starts_servers") or _turn(f"6 {test.name}", 2)
        if is_left_to_test_all and not test.get_closest_marker("both_versions"):
            fitting = [target for target in fitting if target != REAL_6]
    elif {FLX_1, FLX_3, FLX_4} <= set(fitting) and not WHOLE_MATRIX:
        # It lies between the other two.
        fitting.remove(FLX_3)
    runs = [(target, True) for target in fitting]
    is_marked = test.get_closest_marker("both_ways") and not QUICK
    if is_marked or (WHOLE_MATRIX and not test.get_closest_marker("one_way")):
        runs.append((fitting[0], False))
    return [
        pytest.param(
            (target, in_process),
            id=f"{target.name}-{'in_process' if in_process else 'module'}",
            marks=pytest.mark.xdist_group(_group(test, target, in_process)),
        )
        for target, in_process in runs
    ]


def _group(test, target, in_process):
    """One worker for each server, so that each starts once. Only version 7 has too many tests for one."""
    if target != REAL_7:
        return target.name
    if not in_process:
        return MODULES
    return PLAYS if test.path.parent.name == "plays" or test.get_closest_marker("starts_servers") else target.name


def longest_first(item):
    """Workers take the groups in this order, which leaves the short ones to fill the end."""
    mark = item.get_closest_marker("xdist_group")
    return GROUPS.index(mark.args[0]) if mark and mark.args[0] in GROUPS else len(GROUPS)


def surplus_among(items):
    """Tests that no chosen server can run or that are for test-all, and all but one variant of a test as a module."""
    as_module = defaultdict(list)
    for item in items:
        run = item.callspec.params.get("lab", ()) if hasattr(item, "callspec") else ()
        if run is None or (item.get_closest_marker("whole_matrix") and not WHOLE_MATRIX):
            yield item
        elif run and not run[1] and not WHOLE_MATRIX:
            as_module[item.originalname].append(item)
    for name, variants in as_module.items():
        yield from (item for item in variants if item is not variants[_turn(name, len(variants))])


def shortcuts_among(items):
    """What Ansible does is the same on every server, so one variant of each test is enough to go through it."""
    seen = set()
    for item in items:
        run = item.callspec.params.get("lab") if hasattr(item, "callspec") else None
        if run and run[1] and not WHOLE_MATRIX:
            if QUICK or (item.path, item.originalname) in seen:
                yield item
            seen.add((item.path, item.originalname))


def _turn(name, count):
    return zlib.crc32(name.encode()) % count
