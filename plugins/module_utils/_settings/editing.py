# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Changing one settings document, until it holds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable

from .._base.errors import SearchGuardError, Unloadable
from .._base.placeholders import has_env, with_defaults
from .._base.secrets import masked_pair, secrets_in
from .._base.yaml_writer import readable
from .._engine.lockout import lockout_error
from .._engine.rounds import Step, converge_one
from .._engine.task import Task
from .._entities.diff import diff_of
from .._entities.fields import Values
from .._server.rehearsal import NOT_JUDGED
from .document import Document
from .nested_data import same_tree, without_defaults
from .selection import best_form, open_document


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

    def edited(document: Document) -> Values:
        task.secrets.update(secrets_in(document.content))
        return document.arranged(edit(document))

    def plan() -> Step[Edit]:
        document = open_document(task.cluster, name)
        after = edited(document)
        better = best_form(document, after)
        if better is not document:
            document, after = better, edited(better)
        if document.holds(after):
            if has_env(after) and not any(document.is_same(one, False) for one in (after, with_defaults(after))):
                task.warn("The server shows only what it made of ${env…}, so the stored text is taken to be that.")
            unchanged = Edit(document, document.content, changed=document.is_unloaded)
            # No read shows that the nodes have reloaded.
            return Step(unchanged, document.finish, is_comparable=False) if unchanged.changed else Step(unchanged)
        if not without_defaults(after):
            raise SearchGuardError(
                f"This would leave {document.name} empty, which the server stores unchecked and may not start with. "
                "Keep one setting in it, if need be at its default value."
            )
        if document.name == "authc" and not after.get("auth_domains"):
            task.warn("authc has no auth_domains, so only the admin certificate can log in. Add one.")
        for doubt in document.doubts(after):
            task.warn(doubt)
        reason = None if task.params.get("allow_lockout") else document.lockout(after)
        if reason:
            raise lockout_error(reason)
        if (check_mode or task.check_mode) and not document.rehearse(after) and task.check_mode:
            task.warn(NOT_JUDGED)
        return Step(Edit(document, after, changed=True), lambda: document.write(after))

    had_written = task.has_written
    done = converge_one(task, plan, check_mode)
    is_guarded = not (check_mode or task.check_mode or task.params.get("allow_lockout"))
    if done.changed and is_guarded and done.source.has_stopped_logins():
        _take_back(task, done)
        task.has_written = had_written
        reason = f"The new {done.document} was taken back, since none of its login methods works."
        raise Unloadable(" ".join([reason, *done.source.doubts(done.after)]))
    return done


def _take_back(task: Task, edit: Edit) -> None:
    def plan() -> Step[None]:
        document = open_document(task.cluster, edit.document)
        return Step(None) if document.holds(edit.before) else Step(None, lambda: document.write(edit.before))

    try:
        converge_one(task, plan)
    except SearchGuardError as error:
        raise Unloadable(f"No login method of the new {edit.document} works, and undoing it failed. {error}") from None
