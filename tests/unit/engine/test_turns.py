"""Taking turns on one machine. Locks belong to processes, so the other writer is one."""

import contextlib
import multiprocessing
import os

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._base.errors import SearchGuardError
from ansible_collections.sgops.searchguard.plugins.module_utils._engine import turns
from ansible_collections.sgops.searchguard.plugins.module_utils._engine.turns import Turn


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(turns, "LOCK_FOLDER", str(tmp_path))
    monkeypatch.setattr(turns, "OWN_WAIT_SECONDS", 0.1)
    monkeypatch.setattr(turns, "OTHERS_WAIT_SECONDS", 0.1)
    return tmp_path


@contextlib.contextmanager
def held_elsewhere(uuid, by_another_user=False):
    forking = multiprocessing.get_context("fork")
    taken, done = forking.Event(), forking.Event()

    def hold():
        turn = Turn("prod", print)
        turn.take(uuid)
        if by_another_user:
            # Their own file would have another name.
            os.unlink(turn._own_path)
        taken.set()
        done.wait(30)
        turn.give_back()

    process = forking.Process(target=hold)
    process.start()
    try:
        assert taken.wait(30)
        yield
    finally:
        done.set()
        process.join()


def take(uuid="one"):
    warnings = []
    turn = Turn("prod", warnings.append)
    try:
        turn.take(uuid)
    finally:
        turn.give_back()
    return warnings


@pytest.mark.parametrize(("theirs", "ours"), [("one", "one"), (None, "one"), ("one", None)])
def test_a_writer_waits_for_another_that_may_be_on_the_same_cluster(theirs, ours):
    with held_elsewhere(theirs), pytest.raises(SearchGuardError, match="Another process of this user"):
        take(ours)


def test_clusters_of_one_name_do_not_wait_for_each_other():
    with held_elsewhere("two"):
        assert take() == []


def test_another_user_cannot_stop_a_writer():
    with held_elsewhere("one", by_another_user=True):
        (warning,) = take()
    assert "Another user of this machine holds" in warning


@pytest.mark.parametrize("others_wrote", [False, True])
def test_a_read_is_stale_only_after_another_writer(others_wrote):
    take()
    with held_elsewhere("one") if others_wrote else contextlib.nullcontext():
        turn = Turn("prod", print)
    assert turn.take("one") is not others_wrote
    turn.give_back()


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_lock_file_that_is_something_else_is_left_alone_and_named(folder, link):
    take()
    (shared,) = folder.glob("*-all.lock")
    shared.unlink()
    (folder / "precious").write_text("data")
    link(folder / "precious", shared)
    (warning,) = take()
    assert f"Cannot use the lock file {shared}" in warning
    assert (folder / "precious").read_text() == "data"


def test_a_missing_folder_is_named(folder):
    folder.rmdir()
    assert ["may not take turns" in warning for warning in take()] == [True, True]
