"""Runs the unit tests and a short integration run on the oldest and the newest of all that is supported."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from tests.support.paths import ROOT

LIBRARIES = (ROOT / "requirements.txt").read_text().split()
OLDEST_LIBRARIES = [library.replace(">=", "==") for library in LIBRARIES]
TEST_LIBRARIES = ["pytest", "jsonpatch", "requests==2.32.2", "cryptography"]
# The oldest PyYAML has no wheel, and its binding to libyaml is deleted anyway.
QUICK_BUILD = {"CFLAGS": "-O0 -g0"}
# Where old libraries differ.
LIBRARY_RUN = [
    "server/test_connection.py",
    "server/test_keys.py::test_text_and_stores_on_the_host",
    "engine/test_passwords.py::test_a_nul_in_a_password_counts",
]
# Where the releases of Ansible differ.
SHORT_RUN = [
    "plays/test_role.py::test_every_call_of_the_role_is_applied",
    "plays/test_role.py::test_calls_that_differ_only_in_a_variable_on_the_way_are_kept_apart",
    "plays/test_role.py::test_the_plays_module_defaults_do_not_override_the_roles_variables",
    "entities/test_text_values.py::test_an_ldap_name_is_one_member",
    "files/test_export.py::test_owner_group_and_mode",
    "entities/test_entities.py::test_text_from_the_server_is_never_a_template",
    "engine/test_passwords.py::test_a_rotated_password_changes_once_and_nothing_else_does",
    "files/test_apply.py::test_files_are_found_and_decrypted_as_copy_does",
    "plays/test_in_process.py::test_results_are_the_same_both_ways",
    "plays/test_in_process.py::test_each_item_has_its_own_environment",
    "plays/test_in_process.py::test_module_defaults_and_handlers",
    "engine/test_secrets.py::test_no_secret_is_shown_where_every_module_can_succeed",
    "tokens/test_tokens.py::test_a_token_by_roles_works_as_a_login",
    "tokens/test_effects.py::test_a_token_is_withdrawn_when_the_tasks_timeout_runs_out",
    "entities/test_members.py::test_a_null_and_a_number_are_announced",
    "engine/test_secrets.py::test_only_a_secret_variable_is_masked_in_later_tasks",
]


@dataclass
class Core:
    version: str
    pythons: tuple[str, ...]
    libraries: list[str]
    # The Python that modules run on, where it is not the controller's.
    module_python: str | None = None


CORES = [
    Core("2.16", ("3.11", "3.12"), OLDEST_LIBRARIES, module_python="3.8"),
    Core("2.22", ("3.13", "3.14"), LIBRARIES),
]


class MissingPython(Exception):
    pass


def find_python(*versions: str) -> str:
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    for version in versions:
        running = [sys.executable] if sys.version.startswith(f"{version}.") else []
        for python in (*running, shutil.which(f"python{version}"), *pyenv.glob(f"versions/{version}.*/bin/python")):
            # A pyenv shim exists for every installed version, and fails for those not selected.
            if (
                python
                and subprocess.run([python, "-c", "import ensurepip"], capture_output=True, check=False).returncode == 0
            ):
                return str(python)
    raise MissingPython(f"Python {' or '.join(versions)}")


def environment(name: str, python: str, packages: list[str]) -> Path:
    folder = ROOT / ".build" / name
    stamp = folder / "packages"
    if not stamp.exists() or stamp.read_text() != str(packages):
        subprocess.run([python, "-m", "venv", "--clear", folder], check=True)
        install = [str(folder / "bin/pip"), "install", "--quiet", "--no-compile", *packages]
        subprocess.run(install, env={**os.environ, **QUICK_BUILD}, check=True)
        if set(OLDEST_LIBRARIES) <= set(packages):
            for binding in folder.glob("lib/*/site-packages/**/_yaml*.so"):
                binding.unlink()
        stamp.write_text(str(packages))
    return folder / "bin/python"


def check(core: Core) -> bool:
    title = f"ansible-core {core.version}" + (f", modules on Python {core.module_python}" if core.module_python else "")
    try:
        controller = find_python(*core.pythons)
        managed = core.module_python and find_python(core.module_python)
    except MissingPython as missing:
        print(f"NOT TESTED: {title}. It needs {missing}, which is not installed.", flush=True)
        return not os.environ.get("CI")
    packages = [f"ansible-core~={core.version}.0", *TEST_LIBRARIES, *core.libraries]
    python = environment(f"core-{core.version}", controller, packages)
    variables = {name: value for name, value in os.environ.items() if not name.startswith("SG_TEST_")}
    variables["SG_TEST_SERVERS"] = "sg7-38,standin-flx1"
    if managed:
        variables["SG_TEST_MODULE_PYTHON"] = str(environment(f"python-{core.module_python}", managed, core.libraries))
    chosen = [*SHORT_RUN, *LIBRARY_RUN] if core.libraries is OLDEST_LIBRARIES else SHORT_RUN
    tests = [
        "tests/unit",
        "tests/promises",
        "--ignore=tests/unit/support",
        "--ignore=tests/unit/access",
        *(f"tests/integration/{test}" for test in chosen),
    ]
    command = [str(python), "-m", "pytest", "-q", "-p", "no:cacheprovider", "-k", "not flx1-module", *tests]
    done = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True, check=False)
    print(f"--- {title}\n{done.stdout}{done.stderr}", flush=True)
    return done.returncode == 0


if __name__ == "__main__":
    with ThreadPoolExecutor() as pool:
        sys.exit(0 if all(list(pool.map(check, CORES))) else 1)
