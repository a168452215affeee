# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which of a folder's settings files a task applies. What is wrong with one joins `files.problems`."""

from __future__ import annotations

from typing import Sequence

from .._ansible.task import Task
from .._base.errors import NoAnswer, SearchGuardError
from .._base.releases import FLX, V7
from .._base.type_names import CLASSIC_DOCUMENT
from .._entities.fields import Values
from .._plan.goal import DesiredDocument
from .._settings.classic_document import root_key_of
from .._settings.document import Document
from .._settings.masking import secrets_in
from .._settings.nested_data import unmasked
from .._settings.tables import LICENSE_KEY, table_of
from .._snapshot.snapshot import Snapshot
from .._stores.apis import Apis
from .._stores.document_selection import runs_on_sg_config
from .reading import Files, SettingsFile

_NEEDS_CONFIG = "This cluster has no configuration yet, and cannot start without sg_config.yml. Put that into src."


def documents_to_apply(task: Task, files: Files) -> list[DesiredDocument]:
    """Those that it leaves out join `files.skipped`."""
    for path in files.unmanaged.values():
        task.warn(f"{path} is not applied. Upload it with sgctl.")
    documents: list[DesiredDocument] = []
    for file in files.settings:
        try:
            desired = _desired(task, files, file, documents)
        except NoAnswer:
            raise
        except SearchGuardError as error:
            files.problems.append(file.problem(error))
            continue
        if desired:
            documents.append(desired)
        else:
            files.skipped.append(file.source.path)
    _require_logins(task, files, {desired.name for desired in documents})
    return documents


def content_of(task: Task, file: SettingsFile, earlier: Sequence[DesiredDocument]) -> Values:
    content = file.read(task.warn)
    for part in content.values() if file.document == CLASSIC_DOCUMENT else [content]:
        task.keep_secret(set(secrets_in(table_of(file.document, V7), part)))
    if (content or file.says_absent) and any(desired.name == file.document for desired in earlier):
        raise SearchGuardError(f"another file also holds {file.document}. Keep one of the two.")
    return content


def replacing(file: SettingsFile, content: Values, generation: int) -> DesiredDocument:
    # The two generations keep several settings in different places, and neither reads the other's.
    root_key = root_key_of(generation)
    if file.document == CLASSIC_DOCUMENT and not isinstance(content.get(root_key), dict):
        raise SearchGuardError(f"This server wants its settings under '{root_key}'. Use a file of its version.")

    def edit(stored: Document, _before: Snapshot) -> Values:
        return stored.replacement(unmasked(stored.arranged(content), stored.content, file.document, is_file=True))

    return DesiredDocument(file.document, edit, file.source.path)


def _desired(task: Task, files: Files, file: SettingsFile, earlier: list[DesiredDocument]) -> DesiredDocument | None:
    hindrance = _hindrance(task, files, file.document)
    if hindrance:
        task.warn(f"{file.source.path} is not applied. {hindrance}.")
        return None
    content = content_of(task, file, earlier)
    if content:
        return replacing(file, content, task.cluster.generation)
    if file.says_absent and task.params["restore"] and file.document != LICENSE_KEY:
        return DesiredDocument(file.document, None, file.source.path)
    # Uploaded, a file of comments would wipe the document.
    return None


def _hindrance(task: Task, files: Files, document: str) -> str | None:
    cluster = task.cluster
    if document != CLASSIC_DOCUMENT:
        need = "the admin certificate" if cluster.generation == FLX else "FLX"
        return None if cluster.has_config_api else f"It needs {need}"
    if cluster.generation == FLX:
        # FLX goes by sg_config only as long as there is no authc.
        has_authc = any(one.document == "authc" and not one.says_absent for one in files.settings)
        if has_authc or not cluster.has_config_api or not runs_on_sg_config(Apis(cluster)):
            return "FLX has sg_authc.yml and its siblings instead. Convert it with 'sgctl migrate-config'"
    return None if task.params["include_config"] else "Set include_config: true, or use sg_settings"


def _require_logins(task: Task, files: Files, names: set[str | None]) -> None:
    cluster = task.cluster
    if cluster.generation == FLX:
        if cluster.is_empty and names.isdisjoint(("authc", CLASSIC_DOCUMENT)):
            task.warn("src has no sg_authc.yml, so only the admin certificate will be able to log in. Add one.")
    elif CLASSIC_DOCUMENT in names or files.problems:
        return
    elif cluster.is_empty:
        files.problems.append(_NEEDS_CONFIG)
    elif task.params["include_config"]:
        task.warn("include_config does nothing, since src has no sg_config.yml with settings in it.")
