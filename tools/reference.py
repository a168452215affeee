"""Generates docs/reference from the modules and the role. With --check, lints their docs and fails when it is stale."""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.paths import PROGRAMS, ROOT, ansible_environment

REFERENCE = ROOT / "docs/reference"


def antsibull(*arguments: str | Path) -> None:
    done = subprocess.run(
        [PROGRAMS / "antsibull-docs", *arguments], env=ansible_environment(), stdin=subprocess.DEVNULL, check=False
    )
    if done.returncode:
        sys.exit(done.returncode)


def pages(folder: Path) -> dict[str, str]:
    return {path.name: path.read_text() for path in folder.glob("*.rst")}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        fresh = Path(name)
        options = [
            "--use-current",
            "--fail-on-error",
            "--output-format",
            "simplified-rst",
            "--no-add-antsibull-docs-version",
        ]
        antsibull("collection-plugins", *options, "--dest-dir", fresh, "sgops.searchguard")
        if "--check" not in sys.argv:
            shutil.rmtree(REFERENCE, ignore_errors=True)
            shutil.copytree(fresh, REFERENCE)
            REFERENCE.chmod(0o755)
        elif pages(fresh) != pages(REFERENCE):
            sys.exit("docs/reference is stale: run `make docs`.")
    with tempfile.TemporaryDirectory() as name:
        # The linter copies the folder that it is given, and the checkout holds virtual environments.
        copy = shutil.copytree(ROOT, Path(name, "collection"), ignore=shutil.ignore_patterns(".*"))
        antsibull(
            "lint-collection-docs", "--plugin-docs", "--skip-rstcheck", "--validate-collection-refs", "self", copy
        )


if __name__ == "__main__":
    main()
