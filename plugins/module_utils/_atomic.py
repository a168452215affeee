# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Files that are replaced whole or not at all."""

from __future__ import annotations

import contextlib
import os
import stat
import tempfile
from typing import Iterator

from ._errors import SearchGuardError

PRIVATE = 0o600


@contextlib.contextmanager
def explaining(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SearchGuardError(f"Cannot use '{path}': {error.strerror}. Check dest.") from None


def read_if_there(path: str) -> bytes | None:
    with explaining(path), contextlib.suppress(FileNotFoundError), open(path, "rb") as file:
        return file.read()
    return None


def mode_of(path: str) -> int:
    return stat.S_IMODE(os.stat(path).st_mode)


def require_writable_folder(folder: str) -> None:
    if not os.path.isdir(folder) or not os.access(folder, os.W_OK | os.X_OK):
        raise SearchGuardError(
            f"Cannot write in '{folder}': it is not a folder that this user may write in. Check dest."
        )


def write_atomically(path: str, content: bytes, private: bool) -> None:
    """Keeps an existing file's owner, and its mode unless `private`. A link is followed, not replaced."""
    path = os.path.realpath(path)
    with explaining(path):
        descriptor, temporary = tempfile.mkstemp(dir=os.path.dirname(path), prefix=".sgops-")
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(descriptor)
            _inherit(path, temporary, private)
            os.replace(temporary, path)
        except BaseException:
            os.unlink(temporary)
            raise


def _inherit(path: str, temporary: str, private: bool) -> None:
    exists = os.path.exists(path)
    if exists:
        with contextlib.suppress(PermissionError):
            os.chown(temporary, os.stat(path).st_uid, os.stat(path).st_gid)
    umask = os.umask(0o077)
    os.umask(umask)
    os.chmod(temporary, PRIVATE if private else mode_of(path) if exists else 0o666 & ~umask)
