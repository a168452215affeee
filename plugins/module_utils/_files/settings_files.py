# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which of a folder's settings files a task applies on this server, checked before anything is written."""

from __future__ import annotations

import contextlib
from typing import Container, Iterator

from .._ansible.task import Task
from .._base.errors import NoAnswer, RehearsalAccepted, SearchGuardError
from .._base.releases import FLX, V6, V7
from .._base.type_names import CLASSIC_DOCUMENT
from .._entities.fields import Values
from .._schema.documents import LICENSE_KEY, table_of
from .._settings.document import Document
from .._settings.editing import Edit, edit_document, empty_document, keep_secret
from .._settings.licences import is_renewal
from .._settings.selection import runs_on_sg_config
from .reading import Files, SettingsFile

VERSION6_ROOT = "searchguard"
_NEEDS_CONFIG = "This cluster has no configuration yet, and cannot start without sg_config.yml. Put that into src."


class SettingsFiles:
    """Adds what is wrong with them to `files.problems`, and those that it leaves out to `files.skipped`."""

    def __init__(self, task: Task, files: Files) -> None:
        self._task = task
        self._files = files
        self._contents: dict[str, tuple[SettingsFile, Values]] = {}
        self.about_to_change: dict[str, Values] = {}
        self.edits: list[Edit] = []

    def read(self) -> list[Values]:
        """The contents that will be applied."""
        for path in self._files.unmanaged.values():
            self._task.warn(f"{path} is not applied. Upload it with sgctl.")
        for settings in self._files.settings:
            path, hindrance = settings.source.path, self._hindrance(settings.document)
            if hindrance:
                self._files.skipped.append(path)
                self._task.warn(f"{path} is not applied. {hindrance}.")
            else:
                with self._reporting(settings):
                    self._read(settings)
        return [content for _file, content in self._contents.values()]

    def check(self) -> None:
        cluster = self._task.cluster
        for name, (settings, _content) in self._contents.items():
            with self._reporting(settings):
                edit = self._replace(name, check_mode=True)
                if edit.changed:
                    self.about_to_change[name] = edit.after
        if (
            cluster.generation == FLX
            and cluster.is_empty
            and self._contents.keys().isdisjoint(("authc", CLASSIC_DOCUMENT))
        ):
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
        if cluster.generation == FLX and not self._takes_sg_config():
            return "FLX has sg_authc.yml and its siblings instead. Convert it with 'sgctl migrate-config'"
        return None if self._task.params["include_config"] else "Set include_config: true, or use sg_settings"

    def _takes_sg_config(self) -> bool:
        """For FLX, which goes by it only as long as there is no authc."""
        has_authc = any(one.document == "authc" and not one.says_absent for one in self._files.settings)
        return not has_authc and self._task.cluster.has_config_api and runs_on_sg_config(self._task.cluster)

    @contextlib.contextmanager
    def _reporting(self, settings: SettingsFile) -> Iterator[None]:
        try:
            yield
        except (NoAnswer, RehearsalAccepted):
            raise
        except SearchGuardError as error:
            self._files.problems.append(settings.problem(error))

    def _read(self, settings: SettingsFile) -> None:
        content = content_of(self._task, settings, self._contents)
        is_undo = settings.says_absent and self._task.params["restore"] and settings.document != LICENSE_KEY
        if not (content or is_undo):
            # Uploaded, a file of comments would wipe the document.
            self._files.skipped.append(settings.source.path)
            return
        if settings.document == CLASSIC_DOCUMENT and content:
            root_of(content, self._task.cluster.generation)
        self._contents[settings.document] = settings, content

    def _replace(self, name: str, check_mode: bool = False) -> Edit:
        settings, content = self._contents[name]

        def edit(document: Document) -> Values:
            return self._with_renewed_licence(settings, document, document.replacement(document.arranged(content)))

        return (
            edit_document(self._task, name, edit, check_mode)
            if content
            else empty_document(self._task, name, check_mode)
        )

    def _with_renewed_licence(self, settings: SettingsFile, document: Document, content: Values) -> Values:
        is_classic = document.name == CLASSIC_DOCUMENT
        stored, given = (
            (side.get("dynamic", {}).get("license") if is_classic else side.get("key"))
            for side in (document.content, content)
        )
        if not is_renewal(stored, of=given):
            return content
        self._task.warn(f"{settings.source.path} has an older licence than the cluster, whose own stays.")
        return (
            {**content, "dynamic": {**content["dynamic"], "license": stored}}
            if is_classic
            else {**content, "key": stored}
        )


def content_of(task: Task, settings: SettingsFile, earlier_documents: Container[str]) -> Values:
    content = settings.read(task.warn)
    for part in content.values() if settings.document == CLASSIC_DOCUMENT else [content]:
        keep_secret(task, table_of(settings.document, V7), part)
    if settings.document in earlier_documents:
        raise SearchGuardError(f"another file also holds {settings.document}. Keep one of the two.")
    return content


def root_of(config: Values, generation: int) -> Values:
    """The two generations keep several settings in different places, and neither reads the other's."""
    name = VERSION6_ROOT if generation == V6 else CLASSIC_DOCUMENT
    root = config.get(name)
    if not isinstance(root, dict):
        raise SearchGuardError(f"This server wants its settings under '{name}'. Use a file of its version.")
    return root
