"""Runs the checks of `ansible-test sanity` by their own scripts, since the command as a whole needs the internet."""

from __future__ import annotations

import importlib.resources
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from tests.support.paths import ROOT

NAME = "sgops.searchguard"
COLLECTION = "ansible_collections/sgops/searchguard"
UTILITIES = Path(str(importlib.resources.files("ansible_test"))) / "_util"
CHECKS = UTILITIES / "controller/sanity"
VERSION = yaml.safe_load((ROOT / "galaxy.yml").read_text())["version"]
HOSTS_PYTHON, CONTROLLERS_PYTHON = "3.8", "3.11"
# The garbage collector takes a third of its time.
RUN_PYLINT = "import gc, pylint; gc.disable(); pylint.run_pylint()"


@dataclass
class Check:
    name: str
    arguments: list[str | Path]
    # The paths, for a script that reads them from its input.
    fed: list[str] = field(default_factory=list)
    environment: dict[str, str] = field(default_factory=dict)
    # Some scripts exit with 0 and print this when all is well.
    silence: str | None = ""


def project_files() -> list[str]:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    listed = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout
    return [path for path in listed.split("\0") if (ROOT / path).is_file()]


def code_smells(files: list[str]) -> Iterator[Check]:
    for settings_file in sorted(CHECKS.glob("code-smell/*.json")):
        settings = json.loads(settings_file.read_text())
        paths = [
            path
            for path in files
            if path.startswith(tuple(settings.get("prefixes", [""])))
            and path.endswith(tuple(settings.get("extensions", [""])))
            and os.path.basename(path) in settings.get("files", [os.path.basename(path)])
        ]
        yield Check(settings_file.stem, [settings_file.with_suffix(".py")], paths)


def linters(files: list[str], folder: Path) -> Iterator[Check]:
    python = [path for path in files if path.endswith(".py")]
    plugins = [path for path in python if path.startswith("plugins/")]
    collection = ["--collection-name", NAME, "--collection-path", str(folder), "--collection-version", VERSION]
    pylint = ["-c", RUN_PYLINT, "--rcfile", str(CHECKS / "pylint/config/collection.cfg"), "--score", "n", *collection]
    pylint += ["--load-plugins", ",".join(path.stem for path in CHECKS.glob("pylint/plugins/[a-z]*.py"))]
    on_hosts = [path for path in plugins if path.startswith(("plugins/modules/", "plugins/module_utils/"))]
    yield Check("pylint (hosts)", [*pylint, "--py-version", HOSTS_PYTHON, *on_hosts])
    yield Check("pylint (controller)", [*pylint, "--py-version", CONTROLLERS_PYTHON, *sorted({*python} - {*on_hosts})])
    ignored = ",".join(re.findall(r"^[EW]\d+", (CHECKS / "pep8/current-ignore.txt").read_text(), re.MULTILINE))
    yield Check("pep8", ["-m", "pycodestyle", "--max-line-length", "160", "--ignore", ignored, *python])
    documented = [path for path in files if path.endswith((".yml", ".yaml")) or path in plugins]
    yield Check("yamllint", [CHECKS / "yamllint/yamllinter.py"], documented, silence='{"messages":[]}')
    yield Check("compile", [UTILITIES / "target/sanity/compile/compile.py"], python)
    modules = [path for path in python if path.startswith("plugins/modules/")]
    options = ["--arg-spec", "--collection", COLLECTION, "--collection-version", VERSION]
    yield Check("validate-modules", [CHECKS / "validate-modules/validate.py", *options, *modules], silence=None)
    environment = {
        "SANITY_TEMP_PATH": str(folder / "tests/output"),
        "SANITY_COLLECTION_FULL_NAME": NAME,
        "SANITY_EXTERNAL_PYTHON": sys.executable,
        "SANITY_YAML_TO_JSON": str(UTILITIES / "controller/tools/yaml_to_json.py"),
        "ANSIBLE_CONTROLLER_MIN_PYTHON_VERSION": CONTROLLERS_PYTHON,
    }
    for sort, paths in (("module", on_hosts), ("plugin", sorted(set(plugins) - set(on_hosts)))):
        importer = UTILITIES / "target/sanity/import/importer.py"
        yield Check(f"import ({sort}s)", [importer], paths, {**environment, "SANITY_IMPORTER_TYPE": sort})


def passes(check: Check, folder: Path) -> bool:
    environment = {
        **os.environ,
        "ANSIBLE_COLLECTIONS_PATH": str(folder.parents[2]),
        "ANSIBLE_TEST_MODULES_PATH": f"{folder}/plugins/modules/",
        "ANSIBLE_TEST_MODULE_UTILS_PATH": f"{folder}/plugins/module_utils/",
        "PYTHONPATH": os.pathsep.join([str(CHECKS / "pylint/plugins"), str(folder.parents[2])]),
        **check.environment,
    }
    done = subprocess.run(
        [sys.executable, *check.arguments],
        cwd=folder,
        env=environment,
        input="\n".join(check.fed),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    has_passed = done.returncode == 0 and check.silence in (None, "".join(done.stdout.split()))
    print(f"sanity: {check.name}: " + ("passed" if has_passed else f"FAILED\n{done.stdout}"), flush=True)
    return has_passed


def main() -> int:
    files = project_files()
    with tempfile.TemporaryDirectory() as temporary, ThreadPoolExecutor(os.cpu_count()) as pool:
        # The scripts want the collection in its place, and refuse the links that the Makefile puts there.
        folder = Path(temporary, COLLECTION)
        for path in files:
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / path, folder / path)
        checks = [*linters(files, folder), *code_smells(files)]
        return 0 if all(list(pool.map(lambda check: passes(check, folder), checks))) else 1


if __name__ == "__main__":
    sys.exit(main())
