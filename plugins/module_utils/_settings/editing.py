# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Changing one settings document, and the modules sg_settings and sg_settings_info."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable

from .._base.errors import SearchGuardError
from .._base.secrets import masked, masked_pair, secrets_in
from .._base.yaml_writer import readable
from .._engine.lockout import LOCKOUT_OPTION, lockout_error
from .._engine.rounds import Step, converge_one
from .._engine.task import Operation, Result, Task
from .._entities.diff import diff_of
from .._entities.fields import Values
from .._server.rehearsal import NOT_JUDGED
from .document import CLASSIC_DOCUMENT, FLX_DOCUMENTS, Document, open_document
from .nested_data import merged, same_tree, unmasked, with_truth_values, without_defaults


@dataclass
class Edit:
    source: Document
    after: Values
    changed: bool

    @property
    def document(self) -> str:
        return self.source.name

    @property
    def before(self) -> Values:
        return self.source.content

    def diff(self) -> dict[str, str]:
        # Hide first what differs only by a default, then show the true values of what is left.
        essences = self.source.essence(self.before), self.source.essence(self.after)
        sides = (_differing(side, *essences) for side in (self.before, self.after))
        return diff_of(self.document, *map(readable, masked_pair(*sides)))


def _differing(tree: Any, one: Any, other: Any) -> Any:
    if not (isinstance(tree, dict) and isinstance(one or {}, dict) and isinstance(other or {}, dict)):
        return tree
    one, other = one or {}, other or {}
    return {
        key: _differing(tree[key], one.get(key), other.get(key))
        for key in sorted(tree)
        if not same_tree(one.get(key), other.get(key))
    }


def edit_document(task: Task, name: str | None, edit: Callable[[Document], Values], check_mode: bool = False) -> Edit:
    """`edit` gives the whole new content. It is called again when somebody else has written in between."""

    def plan() -> Step[Edit]:
        document = open_document(task.cluster, name)
        task.secrets.update(secrets_in(document.content))
        after = document.arranged(edit(document))
        if document.holds(after):
            return Step(Edit(document, document.content, changed=False))
        if not without_defaults(after):
            raise SearchGuardError(
                f"This would leave {document.name} empty, which the server stores unchecked and may not start with. "
                "Keep one setting in it, if need be at its default value."
            )
        if document.name == "authc" and not after.get("auth_domains"):
            task.warn("authc has no auth_domains, so only the admin certificate can log in. Add one.")
        reason = None if task.params.get("allow_lockout") else document.lockout(after)
        if reason:
            raise lockout_error(reason)
        if (check_mode or task.check_mode) and not document.rehearse(after) and task.check_mode:
            task.warn(NOT_JUDGED)
        return Step(Edit(document, after, changed=True), lambda: document.write(after))

    return converge_one(task, plan, check_mode)


def _settings(task: Task) -> Result:
    def edit(document: Document) -> Values:
        settings = unmasked(document.arranged(task.params["settings"]), document.content)
        settings = with_truth_values(settings, document.content)
        if task.params["replace"]:
            return document.replacement(merged({}, settings))
        return dict(merged(document.base_for_merging(), settings))

    if task.params["replace"] and not task.params["settings"]:
        raise SearchGuardError("settings is empty, so replace would wipe the document. Give the settings to keep.")
    change = edit_document(task, task.params["document"], edit)
    result = {"changed": change.changed, "document": change.document, "settings": masked(change.after)}
    return {**result, "diff": change.diff()} if change.changed else result


def _settings_info(task: Task) -> Result:
    document = open_document(task.cluster, task.params["document"])
    return {"document": document.name, "settings": masked(document.content)}


_DOCUMENT = {"document": {"type": "str", "choices": [CLASSIC_DOCUMENT, *FLX_DOCUMENTS]}}
SETTINGS_INFO = Operation(_settings_info, _DOCUMENT)
SETTINGS = Operation(
    _settings,
    {
        **_DOCUMENT,
        "settings": {"type": "dict", "required": True},
        "replace": {"type": "bool", "default": False},
        **LOCKOUT_OPTION,
    },
)
