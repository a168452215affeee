# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Third-party libraries, imported when they are first needed."""

from __future__ import annotations

import importlib
from typing import Any

from ansible.module_utils.basic import missing_required_lib

from .errors import SearchGuardError

PACKAGES = {"urllib3": "urllib3", "bcrypt": "bcrypt", "yaml": "PyYAML"}


def optional(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


def require(name: str, reason: str) -> Any:
    library = optional(name)
    if library is None:
        package = PACKAGES.get(name) or name.partition(".")[0]
        advice = f"Install it for that Python with 'pip install {package}'."
        raise SearchGuardError(f"{missing_required_lib(package, reason=reason).rstrip('.')}. {advice}")
    return library
