# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""JSON Patch operations for the management API. They add or remove whole fields, which alone is reliable there."""

from __future__ import annotations

import re
from typing import Any, Dict, List

from .._base.releases import RELEASED_FLX
from .._entities.compare import identical
from .._entities.fields import Values
from .._server.rehearsal import REHEARSAL_KEY

Patch = List[Dict[str, Any]]

# When a test fails, these releases store the document again as it was, and answer "updated".
DROPS_FAILED_PATCHES = RELEASED_FLX
# With one of these, a patch is a rehearsal.
SPOIL_ONE: Values = {"op": "add", "path": f"/{REHEARSAL_KEY}", "value": True}
SPOIL_BULK: Values = {"op": "add", "path": f"/{REHEARSAL_KEY}", "value": {REHEARSAL_KEY: True}}


def pointer(*keys: str) -> str:
    return "".join("/" + key.replace("~", "~0").replace("/", "~1") for key in keys)


def fits_pointer(name: str) -> bool:
    """The server's patch library misreads these, and would write under another name."""
    return not re.search(r'["\\\x00-\x1f]|~1', name)


def fits_url(name: str) -> bool:
    """A proxy may decode and resolve these, and so send the request to another entity."""
    return "/" not in name and bool(name.strip("."))


def edits(base: Values, body: Values, prefix: str = "") -> Patch:
    """What turns `base` into `body`."""
    patch = [
        {"op": "add", "path": prefix + pointer(key), "value": value}
        for key, value in body.items()
        if not identical(base.get(key), value)
    ]
    return patch + [{"op": "remove", "path": prefix + pointer(key)} for key in base if key not in body]


def guards(base: Values, body: Values, prefix: str = "") -> Patch:
    """Tests that the fields about to change are still as they were read. An absent field cannot be tested."""
    return [
        {"op": "test", "path": prefix + pointer(key), "value": value}
        for key, value in base.items()
        if not identical(body.get(key), value)
    ]
