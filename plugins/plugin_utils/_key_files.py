# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Finds certificates and keys on the controller, and hands those that the module could not read to it as text."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Callable

from ..module_utils._base.keystores import as_pem, unlocking_for
from ..module_utils._base.secrets import is_vaulted
from ..module_utils._server.connection import CONTENT_OPTIONS, variable_of


@dataclass
class KeyFiles:
    # Looks for a relative path as ansible.builtin.copy does.
    find: Callable[[str], str | None]
    decrypt: Callable[[str], bytes]
    # Where a local module starts, or None for a task on another host.
    local_folder: str | None
    # The variables that the module will see.
    environment: Mapping[str, Any]

    def resolved(self, arguments: dict[str, Any]) -> dict[str, Any]:
        arguments = dict(arguments)
        for option, content_option in CONTENT_OPTIONS.items():
            path = self._setting(arguments, option)
            found = self._on_the_controller(path) if path and not arguments.get(content_option) else None
            if found:
                unlocking = unlocking_for(option, lambda name: self._setting(arguments, name))
                arguments[content_option] = as_pem(self.decrypt(found), found, unlocking)
                arguments[option] = ""
        return arguments

    def _setting(self, arguments: dict[str, Any], option: str) -> str:
        value = arguments.get(option)
        return str(self.environment.get(variable_of(option), "") if value is None else value)

    def _on_the_controller(self, given: str) -> str | None:
        """None for a file that the module reads itself. An absolute path means the host's own, unless it is vaulted."""
        if "\n" in given or "-----BEGIN" in given:
            return None
        path = os.path.expanduser(os.path.expandvars(given))
        usual = os.path.join(self.local_folder or "", path)
        if os.path.isabs(path) or (self.local_folder and os.path.exists(usual)):
            return usual if _is_vaulted_file(usual) else None
        found = self.find(path)
        return found if found and os.path.isfile(found) else None


def _is_vaulted_file(path: str) -> bool:
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with open(path, "rb") as file:
        return is_vaulted(file.read(64))
