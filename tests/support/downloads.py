"""The zips of the real servers, fetched with Maven and kept in the user's cache."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

# For a Java program that runs for seconds.
QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


class LaunchError(Exception):
    """A server cannot start, for a reason that the message explains in full."""


@dataclass(frozen=True)
class Artifact:
    coordinates: str
    sha256: str


def progress(message):
    print(message, file=sys.stderr, flush=True)


def require_program(program, what_to_install):
    path = shutil.which(program)
    if not path:
        raise LaunchError(f"{program} was not found: install {what_to_install}.")
    return Path(path)


def download(artifact):
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sgops-searchguard"
    cache.mkdir(parents=True, exist_ok=True)
    _unused, name, version = artifact.coordinates.split(":")
    path = cache / f"{name}-{version}.zip"
    with open(cache / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not _is_intact(path, artifact):
            _fetch(artifact, path)
    return path


def _fetch(artifact, path):
    maven = require_program("mvn", "Maven (Debian, Ubuntu: apt install maven; macOS: brew install maven)")
    progress(f"Downloading {path.name} (once; it is kept in {path.parent})")
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        arguments = [f"-Dartifact={artifact.coordinates}:zip", f"-DoutputDirectory={folder}"]
        command = [maven, "-B", "-q", "dependency:copy", *arguments]
        environment = {"MAVEN_OPTS": QUICK_START, **os.environ}
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
        if done.returncode:
            raise LaunchError(f"Maven could not download {artifact.coordinates}:\n{done.stdout}{done.stderr}")
        if not _is_intact(Path(folder, path.name), artifact):
            raise LaunchError(f"{path.name} does not have the expected checksum. Check Maven's mirror settings.")
        os.replace(Path(folder, path.name), path)


def _is_intact(path, artifact):
    return path.exists() and hashlib.sha256(path.read_bytes()).hexdigest() == artifact.sha256
