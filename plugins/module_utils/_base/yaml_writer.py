# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Data to YAML, for people and for the server's own tools."""

from __future__ import annotations

import json
import re
from functools import lru_cache
from typing import Any

from .libraries import optional, require

_WIDTH = 1 << 20
_WORD = re.compile(r"(?!(y|n|yes|no|on|off|true|false|null)$)[a-z_][a-z0-9_-]*", re.IGNORECASE)


def readable(data: Any) -> str:
    """For a diff, which must not fail for want of a library: JSON is YAML too."""
    if not data:
        return ""
    yaml = optional("yaml")
    if yaml is None:
        return json.dumps(data, indent=2, ensure_ascii=False) + "\n"
    return _dump(yaml, data, _dumper(yaml, cautious=False))


def portable(data: Any) -> str:
    """For a file. All text but plain words is quoted, since parsers disagree on what 1e3 or 0o7 is."""
    yaml = require("yaml", "to write YAML files")
    return _dump(yaml, data, _dumper(yaml, cautious=True))


def _dump(yaml: Any, data: Any, dumper: type) -> str:
    return str(yaml.dump(data, Dumper=dumper, sort_keys=False, allow_unicode=True, width=_WIDTH))


@lru_cache(maxsize=None)
def _dumper(yaml: Any, cautious: bool) -> type:
    base: Any = getattr(yaml, "CSafeDumper", yaml.SafeDumper)

    class Dumper(base):
        def ignore_aliases(self, data: Any) -> bool:
            return True

    def text(dumper: Dumper, value: str) -> Any:
        return dumper.represent_scalar("tag:yaml.org,2002:str", value, style=None if _WORD.fullmatch(value) else '"')

    if cautious:
        Dumper.add_representer(str, text)
    return Dumper
