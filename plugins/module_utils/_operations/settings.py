# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The modules sg_settings and sg_settings_info."""

from __future__ import annotations

from .._ansible.options import LOCKOUT_OPTION, WRITE_RULES_OPTIONS, refuse_null_rules
from .._ansible.task import Operation, Result, Task
from .._base.errors import SearchGuardError
from .._base.type_names import CLASSIC_DOCUMENT
from .._engine.one_document import edit_document
from .._entities.fields import Values
from .._server.readiness import MayBeEmpty
from .._settings.document import Document
from .._settings.nested_data import merged, unmasked
from .._settings.tables import FLX_DOCUMENTS
from .._snapshot.snapshot import Snapshot
from .._stores.document_selection import document_in_effect


def _settings(task: Task) -> Result:
    def edit(document: Document, _before: Snapshot) -> Values:
        settings = unmasked(document.arranged(task.params["settings"]), document.content)
        if task.params["replace"]:
            return document.replacement(merged({}, settings))
        return dict(merged(document.base_for_merging(), settings))

    if task.params["replace"] and not task.params["settings"]:
        raise SearchGuardError("settings is empty, so replace would wipe the document. Give the settings to keep.")
    task.may_be_empty = MayBeEmpty.IF_BROKEN
    to_merge = None if task.params["replace"] else task.params["settings"]
    planned = edit_document(task, task.params["document"], edit, to_merge)
    shown = planned.stored.shown(planned.after, task.cluster)
    result = {"changed": planned.changes, "document": planned.name, "settings": shown}
    return {**result, "diff": planned.diff()} if planned.changes else result


def _settings_info(task: Task) -> Result:
    document = document_in_effect(task.cluster, task.params["document"])
    return {"document": document.name, "settings": document.shown(document.content, task.cluster)}


_DOCUMENT = {"document": {"type": "str", "choices": [CLASSIC_DOCUMENT, *FLX_DOCUMENTS]}}
SETTINGS_INFO = Operation(_settings_info, _DOCUMENT)
SETTINGS = Operation(
    _settings,
    {
        **_DOCUMENT,
        "settings": {"type": "dict", "required": True},
        "replace": {"type": "bool", "default": False},
        **WRITE_RULES_OPTIONS,
        **LOCKOUT_OPTION,
    },
    inspect_arguments=refuse_null_rules,
)
