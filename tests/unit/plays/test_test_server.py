"""What sg_test_server does before it starts anything."""

import subprocess

import pytest

from ansible_collections.sgops.searchguard.plugins.module_utils._ansible.task import Task
from ansible_collections.sgops.searchguard.plugins.module_utils._test_server import java
from ansible_collections.sgops.searchguard.plugins.modules.sg_test_server import OPERATION


def result_of(folder, **options):
    defaults = {name: spec.get("default") for name, spec in OPERATION.argument_spec.items()}
    return OPERATION.execute(Task({**defaults, "dir": str(folder), **options}))


def test_a_missing_maven_or_java_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("JAVA_HOME", str(java.java_home()))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "install Maven" in result_of(tmp_path / "server")["msg"]
    monkeypatch.delenv("JAVA_HOME")
    monkeypatch.setattr(java, "SYSTEM_JAVAS", tmp_path)
    result = result_of(tmp_path / "server")
    assert "needs Java 17" in result["msg"] and not result["changed"] and not (tmp_path / "server").exists()


@pytest.mark.parametrize("state", ["present", "absent"])
def test_a_folder_with_other_files_is_left_alone(tmp_path, state):
    (tmp_path / "pid").write_text("1")
    assert "other files" in result_of(tmp_path, state=state)["msg"] and (tmp_path / "pid").exists()


def test_absent_does_not_end_a_process_that_has_got_the_nodes_id(tmp_path):
    with subprocess.Popen(["sleep", "60"], start_new_session=True) as other:
        (tmp_path / "searchguard-test-server.json").write_text("{}")
        (tmp_path / "pid").write_text(str(other.pid))
        assert result_of(tmp_path, state="absent") == {"changed": True} and not tmp_path.exists()
        assert other.poll() is None
        other.kill()


@pytest.mark.parametrize("settings", [{"network.host": "0.0.0.0"}, {"http": {"host": "0.0.0.0"}}])
def test_the_node_stays_on_loopback(tmp_path, settings):
    assert "stays on loopback" in result_of(tmp_path, settings=settings)["msg"]


def test_archives_that_are_none_are_named(tmp_path):
    (tmp_path / "page.zip").write_text("<html>")
    archives = dict.fromkeys(("elasticsearch_archive", "plugin_archive"), str(tmp_path / "page.zip"))
    assert "no whole zip or tar archive" in result_of(tmp_path / "server", **archives)["msg"]
    assert result_of(tmp_path / "server", state="absent")["changed"] and not (tmp_path / "server").exists()
