"""Runs the main check of `ansible-test sanity`, which as a whole cannot run offline."""

from __future__ import annotations

import importlib.resources
import subprocess
import sys

import yaml

from tests.support.paths import COLLECTIONS, ROOT

COLLECTION = "ansible_collections/sgops/searchguard"


def main() -> int:
    script = importlib.resources.files("ansible_test") / "_util/controller/sanity/validate-modules/validate.py"
    version = yaml.safe_load((ROOT / "galaxy.yml").read_text())["version"]
    modules = sorted(str(path.relative_to(ROOT)) for path in ROOT.glob("plugins/modules/*.py"))
    options = ["--arg-spec", "--collection", COLLECTION, "--collection-version", version]
    status = subprocess.call([sys.executable, str(script), *options, *modules], cwd=COLLECTIONS / COLLECTION)
    print(f"validate-modules: {len(modules)} modules, {'faults above' if status else 'no faults'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
