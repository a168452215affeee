# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which of a folder's settings files a task applies on this server, checked before anything is written."""

from __future__ import annotations

from typing import Container

from .._base.errors import NoAnswer, RehearsalAccepted, SearchGuardError
from .._base.releases import FLX, V6
from .._base.secrets import register, secrets_in
from .._engine.task import Task
from .._entities.fields import Values
from .._settings.document import CLASSIC_DOCUMENT
from .._settings.editing import Edit, edit_document
from .reading import Files, SettingsFile

_HOW_TO_APPLY = {"config_vars": "Set each variable with sg_config_var", "authc_transport": "Upload it with sgctl"}
_NEEDS_CONFIG = "This cluster has no configuration yet, and cannot start without sg_config.yml. Put that into src."


class SettingsFiles:
    """Adds what is wrong with them to `files.problems`, and those that it leaves out to `files.skipped`."""

    def __init__(self, task: Task, files: Files) -> None:
        self._task = task
        self._files = files
        self._contents: dict[str, Values] = {}
        self.about_to_change: dict[str, Values] = {}
        self.edits: list[Edit] = []

    def check(self) -> None:
        cluster = self._task.cluster
        for type_name, path in self._files.unmanaged.items():
            self._task.warn(f"{path} is not applied. {_HOW_TO_APPLY[type_name]}.")
        for settings in self._files.settings:
            path, hindrance = settings.source.path, self._hindrance(settings.document)
            if hindrance:
                self._files.skipped.append(path)
                self._task.warn(f"{path} is not applied. {hindrance}.")
                continue
            try:
                self._check(settings)
            except (NoAnswer, RehearsalAccepted):
                raise
            except SearchGuardError as error:
                self._files.problems.append(settings.problem(error))
        if cluster.generation == FLX and cluster.is_empty and "authc" not in self._contents:
            self._task.warn("src has no sg_authc.yml, so only the admin certificate will be able to log in. Add one.")
        if cluster.generation == FLX or CLASSIC_DOCUMENT in self._contents or self._files.problems:
            return
        if cluster.is_empty:
            self._files.problems.append(_NEEDS_CONFIG)
        elif self._task.params["include_config"]:
            self._task.warn("include_config does nothing, since src has no sg_config.yml with settings in it.")

    def apply(self) -> None:
        # The login methods go last: what they rely on is then in place.
        for name in sorted(self._contents, key=lambda name: name == "authc"):
            edit = self._replace(name)
            if edit.changed:
                self.edits.append(edit)

    def _hindrance(self, document: str) -> str | None:
        cluster = self._task.cluster
        if document != CLASSIC_DOCUMENT:
            need = "the admin certificate" if cluster.generation == FLX else "FLX"
            return None if cluster.has_config_api else f"It needs {need}"
        if cluster.generation == FLX:
            return "FLX has sg_authc.yml and its siblings instead. Convert it with 'sgctl migrate-config'"
        return None if self._task.params["include_config"] else "Set include_config: true, or use sg_settings"

    def _check(self, settings: SettingsFile) -> None:
        content = content_of(self._task, settings, self._contents)
        if not content:
            # Uploaded, a file of comments would wipe the document.
            self._files.skipped.append(settings.source.path)
            return
        if settings.document == CLASSIC_DOCUMENT:
            require_generation(content, self._task.cluster.generation)
        self._contents[settings.document] = content
        edit = self._replace(settings.document, check_mode=True)
        if edit.changed:
            self.about_to_change[settings.document] = edit.after

    def _replace(self, name: str, check_mode: bool = False) -> Edit:
        content = self._contents[name]
        return edit_document(
            self._task, name, lambda document: document.replacement(document.arranged(content)), check_mode
        )


def content_of(task: Task, settings: SettingsFile, earlier_documents: Container[str]) -> Values:
    content = settings.read(task.warn)
    secrets = set(secrets_in(content))
    task.secrets |= secrets
    register(secrets)
    if settings.document in earlier_documents:
        raise SearchGuardError(f"another file also holds {settings.document}. Keep one of the two.")
    return content


def require_generation(config: Values, generation: int) -> None:
    """The two generations keep several settings in different places, and neither reads the other's."""
    root = "searchguard" if generation == V6 else CLASSIC_DOCUMENT
    if not isinstance(config.get(root), dict):
        raise SearchGuardError(
            f"Search Guard {generation} wants its settings under '{root}'. Use a file of that version."
        )
