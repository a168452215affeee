# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A file that a task writes: replaced at once and whole, and only if it is an ordinary file."""

from __future__ import annotations

import contextlib
import os
import stat
import tempfile
from typing import Callable, Iterator, NamedTuple, Optional

from .errors import SearchGuardError
from .secrets import is_vaulted

PRIVATE = 0o600


class FileAccess(NamedTuple):
    """As the options of ansible.builtin.file. None leaves it."""

    owner: str | None = None
    group: str | None = None
    mode: str | int | None = None


# Ansible's own helpers, which know symbolic modes and check mode. Says whether the file differed.
SetAccess = Optional[Callable[[str, FileAccess], bool]]


@contextlib.contextmanager
def explaining(path: str, option: str = "dest") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SearchGuardError(f"Cannot use '{path}': {error.strerror}. Check {option}.") from None


def require_writable_folder(folder: str, option: str = "dest") -> None:
    if not os.path.isdir(folder) or not os.access(folder, os.W_OK | os.X_OK):
        raise SearchGuardError(
            f"Cannot write in '{folder}': it is not a folder that this user may write in. Check {option}."
        )


def nearest_existing(folder: str) -> str:
    folder = os.path.abspath(folder)
    return folder if os.path.lexists(folder) else nearest_existing(os.path.dirname(folder))


class Destination:
    def __init__(self, path: str, private: bool, access: FileAccess, set_access: SetAccess) -> None:
        if isinstance(access.mode, int) and _lacks_its_zero(access.mode):
            raise SearchGuardError(
                f"The mode {access.mode} is a decimal number, and would become {access.mode:04o}. "
                f"Write it as text: '0{access.mode}'."
            )
        self.path = path
        self.folder = os.path.dirname(os.path.abspath(path))
        self._is_private = private and access.mode is None
        self._access = access
        self._set_access = set_access
        # None when there is no such file.
        self.content = self._read()

    def require_replaceable(self) -> None:
        if os.path.islink(self.path):
            raise SearchGuardError(f"'{self.path}' is a symbolic link, and is left alone. Set dest to the real place.")
        if is_vaulted(self.content or b""):
            raise SearchGuardError(
                f"'{self.path}' is vault-encrypted, and would be replaced in clear text. Choose another dest."
            )

    def mend_access(self, check_mode: bool) -> bool:
        """For a file whose content stays. Whether its owner, group or mode differed."""
        is_exposed = self._is_private and _mode_of(self.path) != PRIVATE
        if is_exposed or any(part is not None for part in self._access):
            self.require_replaceable()
        if is_exposed and not check_mode:
            with explaining(self.path):
                os.chmod(self.path, PRIVATE)
        return self._apply_access(self.path) or is_exposed

    def write(self, content: bytes) -> None:
        with self.draft() as finish:
            finish(content)

    @contextlib.contextmanager
    def draft(self) -> Iterator[Callable[[bytes], None]]:
        """Does all that can fail for want of rights, and gives the function that puts the content in place."""
        with explaining(self.path):
            descriptor, temporary = tempfile.mkstemp(dir=self.folder, prefix=".sgops-")

        def finish(content: bytes) -> None:
            with explaining(self.path):
                file.write(content)
                file.flush()
                os.fsync(descriptor)
                os.replace(temporary, self.path)

        try:
            with os.fdopen(descriptor, "wb") as file:
                with explaining(self.path):
                    self._inherit(temporary)
                self._apply_access(temporary)
                yield finish
        finally:
            with contextlib.suppress(FileNotFoundError):
                os.unlink(temporary)

    def remove(self) -> None:
        with explaining(self.path):
            os.unlink(self.path)

    def _read(self) -> bytes | None:
        with explaining(self.path), contextlib.suppress(FileNotFoundError):
            # Opening a pipe or a device could wait for ever.
            if not stat.S_ISREG(os.stat(self.path).st_mode):
                raise SearchGuardError(f"'{self.path}' is not a regular file, and is left alone. Check dest.")
            with open(self.path, "rb") as file:
                return file.read()
        return None

    def _apply_access(self, path: str) -> bool:
        return bool(self._set_access and self._set_access(path, self._access))

    def _inherit(self, temporary: str) -> None:
        """An existing file's owner stays, and its mode unless the file is private."""
        if self.content is None:
            umask = os.umask(0o077)
            os.umask(umask)
            mode = 0o666 & ~umask
        else:
            mode, status = _mode_of(self.path), os.stat(self.path)
            with contextlib.suppress(PermissionError):
                os.chown(temporary, status.st_uid, status.st_gid)
        # A symbolic mode such as g+r starts from 0600, not from what everybody may read.
        if not self._is_private and self._access.mode is None:
            os.chmod(temporary, mode)


def _lacks_its_zero(mode: int) -> bool:
    """YAML reads 0640 as 416. Nobody means the modes that 400, 440 and 444 stand for."""
    return 0o777 < mode <= 777 or mode in (400, 440, 444)


def _mode_of(path: str) -> int:
    return stat.S_IMODE(os.stat(path).st_mode)
