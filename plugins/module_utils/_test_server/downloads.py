# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The releases that Maven Central has, kept in the user's cache."""

from __future__ import annotations

import fcntl
import hashlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from .._base.errors import SearchGuardError

# For a Java program that runs for seconds.
QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
_ELASTICSEARCH = "org.elasticsearch.distribution.integ-test-zip:elasticsearch"


class Artifact(NamedTuple):
    coordinates: str
    sha256: str


class Archives(NamedTuple):
    elasticsearch: Path
    plugin: Path


RELEASES = {
    7: (
        Artifact(f"{_ELASTICSEARCH}:7.5.1", "c64d9766d4414f26b278ae3e592ac52ffd6076b4b4951adc8301025a63cca304"),
        Artifact(
            "com.floragunn:search-guard-7:7.5.1-38.0.0",
            "d027958367ff05e6e3436469f40107dca06bb14c0bcc6bb388d2fc9a79ba3ca8",
        ),
    ),
    6: (
        Artifact(f"{_ELASTICSEARCH}:6.5.4", "d572d5e108088c69d9a8f637caaa8f9619c5a06819e3e61bbf2a3462f9c441df"),
        Artifact(
            "com.floragunn:search-guard-6:6.5.4-24.0",
            "95db7e3ad24c5692680b87525fcd342c20881cc834e4a7246556c850fdc4e95d",
        ),
    ),
}


def downloaded(version: int) -> Archives:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sgops-searchguard"
    cache.mkdir(parents=True, exist_ok=True)
    with open(cache / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        return Archives(*(_cached(artifact, cache) for artifact in RELEASES[version]))


def _cached(artifact: Artifact, cache: Path) -> Path:
    _group, name, version = artifact.coordinates.split(":")
    path = cache / f"{name}-{version}.zip"
    if not _is_intact(path, artifact):
        _fetch(artifact, path)
    return path


def _fetch(artifact: Artifact, path: Path) -> None:
    maven = shutil.which("mvn")
    if not maven:
        raise SearchGuardError(
            "mvn was not found: install Maven (Debian, Ubuntu: apt install maven; macOS: brew install maven)."
        )
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        arguments = [f"-Dartifact={artifact.coordinates}:zip", f"-DoutputDirectory={folder}"]
        command = [maven, "-B", "-q", "dependency:copy", *arguments]
        environment = {"MAVEN_OPTS": QUICK_START, **os.environ}
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
        if done.returncode:
            raise SearchGuardError(f"Maven could not download {artifact.coordinates}:\n{done.stdout}{done.stderr}")
        if not _is_intact(Path(folder, path.name), artifact):
            raise SearchGuardError(f"{path.name} does not have the expected checksum. Check Maven's mirror settings.")
        os.replace(Path(folder, path.name), path)


def _is_intact(path: Path, artifact: Artifact) -> bool:
    return path.exists() and hashlib.sha256(path.read_bytes()).hexdigest() == artifact.sha256
