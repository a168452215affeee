# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the files of `src` hold on a managed host, without fetching them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import Callable

from ..module_utils._ansible.task import Result
from ..module_utils._base.sources import FILE_NAME

_READ_FROM_A_FOLDER = f"{FILE_NAME.pattern}$"


def remote_checksums(paths: Iterable[str], run_module: Callable[..., Result]) -> Iterator[tuple[str, str]]:
    """Each file's name and checksum. That of a missing or unreadable file is empty: sg_apply reports those."""

    def stat(path: str) -> Result:
        return dict(run_module("ansible.builtin.stat", path=path, follow=True).get("stat") or {})

    for path in paths:
        found = stat(path)
        if not found.get("isdir"):
            yield os.path.basename(path), found.get("checksum", "")
            continue
        options = {"patterns": [_READ_FROM_A_FOLDER], "use_regex": True, "file_type": "any", "get_checksum": True}
        for file in run_module("ansible.builtin.find", paths=[path], **options).get("files", ()):
            # find gives no checksum for a symbolic link.
            yield os.path.basename(file["path"]), file.get("checksum") or stat(file["path"]).get("checksum", "")
