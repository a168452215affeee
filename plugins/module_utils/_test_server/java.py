# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Finds a Java that a release of Elasticsearch runs on."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from pathlib import Path

from .._base.errors import SearchGuardError

# By Elasticsearch's major version. Before 8 it installs the security manager, which Java 18 refuses.
_FITTING = {6: range(11, 18), 7: range(11, 18), 8: range(17, 100)}
_FOR_LATER_ONES = range(21, 100)
SYSTEM_JAVAS = Path("/usr/lib/jvm")


def java_home(elasticsearch_major: int = 7, bundled: Path | None = None) -> Path:
    fitting = _FITTING.get(elasticsearch_major, _FOR_LATER_ONES)
    named = os.environ.get("JAVA_HOME")
    installed = sorted(SYSTEM_JAVAS.glob("*/bin/java"))
    candidates = [named and f"{named}/bin/java", shutil.which("java"), *installed]
    if bundled and os.access(bundled / "bin/java", os.X_OK):
        return bundled
    for java in (str(path) for path in candidates if path and os.access(path, os.X_OK)):
        command = [java, "-XshowSettings:properties", "-version"]
        shown = subprocess.run(command, capture_output=True, text=True, check=False).stderr
        version = re.search(r"java\.specification\.version = (\d+)", shown)
        home = re.search(r"java\.home = (.*)", shown)
        if version and home and int(version[1]) in fitting:
            return Path(home[1])
    wanted = 17 if 17 in fitting else fitting[0]
    raise SearchGuardError(
        f"Elasticsearch {elasticsearch_major} needs Java {wanted}, and none was found. Install it (Debian, Ubuntu: apt "
        f"install openjdk-{wanted}-jre-headless; macOS: brew install openjdk@{wanted}), or set JAVA_HOME to it."
    )
