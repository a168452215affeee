"""Runs tasks through the real ansible-playbook."""

import json
import os
import signal
import subprocess
import time

import yaml

from tests.support.paths import PROGRAMS, ROOT, ansible_environment

STEPS_PER_PROCESS = 150
LONGEST_STEP_SECONDS = 240


def run(*command, folder, **environment):
    """Any program, which must succeed. Returns its output, which molecule writes to stderr."""
    done = subprocess.run(
        command,
        cwd=folder,
        env=ansible_environment(**environment),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout or done.stderr


def run_playbook(playbook, *arguments, environment=None, folder=None, succeeds=True):
    """One whole run. Returns its output."""
    done = subprocess.run(
        [PROGRAMS / "ansible-playbook", playbook, *arguments],
        env=ansible_environment(**(environment or {})),
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    assert (done.returncode == 0) == succeeds, done.stdout
    return done.stdout


def write_playbook(folder, tasks, hosts="localhost", **play):
    path = folder / "playbook.yml"
    path.write_text(yaml.safe_dump([{"hosts": hosts, "gather_facts": False, "tasks": tasks, **play}], sort_keys=False))
    return path


def local_hosts(folder, count):
    path = folder / "hosts.ini"
    path.write_text("".join(f"host{number} ansible_connection=local\n" for number in range(count)))
    return path


class Driver:
    """One long ansible-playbook that takes its tasks from the tests, which saves a start-up for each task."""

    def __init__(self, folder):
        self.folder = folder
        self.vault_password = "the tests' vault password"
        self._process = None
        self._number = 0

    def run(self, task):
        if self._process is None or self._number % STEPS_PER_PROCESS == 0:
            self._start()
        self._number += 1
        draft = self.folder / "draft.yml"
        draft.write_text(yaml.safe_dump([{**task, "register": "outcome", "ignore_errors": True}], sort_keys=False))
        draft.rename(self.folder / f"step-{self._number}.yml")
        result = self.folder / f"result-{self._number}.json"
        deadline = time.monotonic() + LONGEST_STEP_SECONDS
        while not result.exists():
            if self._process.poll() is not None or time.monotonic() > deadline:
                self.stop()
                raise AssertionError(f"The playbook ended or hangs:\n{(self.folder / 'log').read_text()[-4000:]}")
            time.sleep(0.004)
        return json.loads(result.read_text())

    def stop(self):
        if self._process and self._process.poll() is None:
            os.killpg(self._process.pid, signal.SIGTERM)
            self._process.wait()
        self._process = None

    def _start(self):
        self.stop()
        numbers = range(self._number + 1, self._number + STEPS_PER_PROCESS + 2)
        step = "{{{{ lookup('next_step', playbook_dir, {}, outcome | default(none)) }}}}"
        playbook = write_playbook(self.folder, [{"ansible.builtin.include_tasks": step.format(n)} for n in numbers])
        (self.folder / "vault-password").write_text(self.vault_password)
        with open(self.folder / "log", "w") as log:
            self._process = subprocess.Popen(
                [PROGRAMS / "ansible-playbook", playbook, "--vault-password-file", self.folder / "vault-password"],
                env=ansible_environment(
                    ANSIBLE_LOOKUP_PLUGINS=str(ROOT / "tests/support/lookup_plugins"),
                    ANSIBLE_PIPELINING="true",
                    DRIVER_PID=str(os.getpid()),
                ),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
