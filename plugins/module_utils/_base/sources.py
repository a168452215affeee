# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Finds and reads the files of `src`, on the controller or on the managed host."""

from __future__ import annotations

import base64
import json
import os
import re
from typing import Callable, Iterable, NamedTuple

from .errors import SearchGuardError
from .yaml_reader import refuse_oversize

# The controller sends its files to a remote module as one file of this name.
BUNDLE_NAME = "sgops-searchguard-sources.json"
# The files of a folder that are read.
FILE_NAME = re.compile(r"(?i)sg_.*\.(ya?ml|json)")


class Source(NamedTuple):
    path: str
    # None for a file in a folder that is none of Search Guard's, and for a folder that has no other.
    content: bytes | None
    # Named in `src` itself, so it must be of some use.
    explicit: bool = False
    # The place in `src` of its path or folder.
    layer: int = 0


def read_file(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def read_sources(paths: Iterable[str], read: Callable[[str], bytes] = read_file) -> list[Source]:
    found: dict[str, Source] = {}
    try:
        for layer, path in enumerate(paths):
            if os.path.basename(path) == BUNDLE_NAME:
                return _unpack(read(path))
            is_folder = os.path.isdir(path)
            for member in _members(path) if is_folder else [path]:
                content = None
                if not is_folder or FILE_NAME.fullmatch(os.path.basename(member)):
                    refuse_oversize(member, os.path.getsize(member))
                    content = read(member)
                found[os.path.abspath(member)] = Source(member, content, explicit=not is_folder, layer=layer)
            if is_folder and not any(FILE_NAME.fullmatch(name) for name in os.listdir(path)):
                found[os.path.abspath(path)] = Source(path, None, explicit=True)
    except OSError as error:
        raise SearchGuardError(f"Cannot read '{error.filename}': {error.strerror}. Check src and remote_src.") from None
    return sorted(found.values(), key=lambda source: source.layer)


def pack(sources: list[Source]) -> bytes:
    rows = [(path, content and base64.b64encode(content).decode(), *rest) for path, content, *rest in sources]
    return json.dumps(rows, default=lambda empty: "").encode()


def _unpack(bundle: bytes) -> list[Source]:
    return [
        Source(path, None if content is None else base64.b64decode(content), *rest)
        for path, content, *rest in json.loads(bundle)
    ]


def _members(folder: str) -> list[str]:
    paths = (os.path.join(folder, name) for name in sorted(os.listdir(folder)) if not name.startswith("."))
    return [path for path in paths if not os.path.isdir(path)]
