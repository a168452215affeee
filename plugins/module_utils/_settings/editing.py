# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Changing one settings document, until it holds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable

from .._ansible.task import Task
from .._base.errors import NoAnswer, RehearsalAccepted, SearchGuardError
from .._base.placeholders import has_env, with_defaults
from .._base.releases import FLX
from .._base.secrets import register, with_changes_marked
from .._base.yaml_writer import readable
from .._checks.lockout import lockout_error
from .._engine.rounds import Step, converge_one
from .._entities.diff import diff_of
from .._entities.fields import Values
from .._schema.keys import Key
from .._schema.masking import masked, secrets_in
from .._schema.values import typed
from .._server.rehearsal import NOT_JUDGED
from .document import Document
from .nested_data import same_tree, without_defaults
from .selection import open_document, verbatim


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
        table = self.source.table
        normalised_sides = self.source.normalised(typed(table, self.before)), self.source.normalised(self.after)
        before, after = (_differing(side, *normalised_sides) for side in (self.before, self.after))
        shown = with_changes_marked(before, after, masked(table, before), masked(table, after))
        return diff_of(self.document, readable(masked(table, before)), readable(shown))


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
        document = verbatim(open_document(task.cluster, name))
        document.needs_logins = not task.params.get("allow_lockout")
        keep_secret(task, document.table, document.content)
        after = typed(document.table, document.arranged(edit(document)))
        keep_secret(task, document.table, after)
        if document.holds(after):
            return _unchanged(task, document, after)
        _judge(task, document, after)
        if (check_mode or task.check_mode) and not document.rehearse(after) and task.check_mode:
            task.warn(NOT_JUDGED)
        return Step(Edit(document, after, changed=True), lambda: document.write(after))

    return converge_one(task, plan, check_mode)


def empty_document(task: Task, name: str, check_mode: bool = False) -> Edit:
    """FLX cannot delete a document, and takes an empty one for none."""

    def plan() -> Step[Edit]:
        document = open_document(task.cluster, name)
        edit = Edit(document, {}, changed=bool(document.content))
        return Step(edit, lambda: document.write({})) if edit.changed else Step(edit)

    return converge_one(task, plan, check_mode)


def keep_secret(task: Task, table: Key, content: Values) -> None:
    secrets = set(secrets_in(table, content))
    task.secrets |= secrets
    register(secrets)


def _unchanged(task: Task, document: Document, after: Values) -> Step[Edit]:
    if has_env(after) and not any(document.is_same(one, False) for one in (after, with_defaults(after))):
        task.warn("The server shows only what it made of ${env…}, so the stored text is taken to be that.")
    if document.is_unloaded:
        _judge(task, document, after)
        # No read shows that the nodes have reloaded.
        return Step(Edit(document, document.content, changed=True), document.finish, is_comparable=False)
    for fault in document.faults(after) if after else ():
        task.warn(f"{document.name}: {fault.text}")
    return Step(Edit(document, document.content, changed=False))


def _judge(task: Task, document: Document, after: Values) -> None:
    if not without_defaults(after):
        raise SearchGuardError(
            f"This would leave {document.name} empty, which the server stores unchecked and may not start with. "
            "Keep one setting in it, if need be at its default value."
        )
    reason = None if task.params.get("allow_lockout") else document.lockout(after)
    if reason:
        raise lockout_error(reason)
    faults = document.faults(after)
    is_refused = any(fault.is_fatal for fault in faults) and not _flx_accepts(document, after)
    for fault in (fault for fault in faults if not (is_refused and fault.is_fatal)):
        task.warn(f"{document.name}: {fault.text}")
    if is_refused:
        raise SearchGuardError(" ".join([f"{document.name}:", *(fault.text for fault in faults if fault.is_fatal)]))


def _flx_accepts(document: Document, after: Values) -> bool:
    """A later release may have keys that the table lacks, so where FLX can judge a document, it has the last word."""
    try:
        return document.cluster.generation == FLX and document.rehearse(after)
    except (NoAnswer, RehearsalAccepted):
        raise
    except SearchGuardError:
        return False
