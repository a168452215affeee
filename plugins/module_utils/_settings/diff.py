# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A change of a settings document as a diff."""

from __future__ import annotations

from typing import Any

from .._base.secrets import with_changes_marked
from .._base.yaml_writer import readable
from .._entities.diff import diff_of
from .._entities.fields import Values
from .document import Document
from .masking import masked
from .nested_data import same_tree


def document_diff(stored: Document, content: Values) -> dict[str, str]:
    # Hide first what differs only by a default, then show the true values of what is left.
    normalised = stored.normalised(stored.typed(stored.content)), stored.normalised(content)
    before, after = _differing(stored.content, *normalised), _differing(content, *normalised)
    masked_before, masked_after = masked(stored.table, before), masked(stored.table, after)
    marked_after = with_changes_marked(before, after, masked_before, masked_after)
    return diff_of(stored.name, readable(masked_before), readable(marked_after))


def _differing(tree: Any, one: Any, other: Any) -> Any:
    if not (isinstance(tree, dict) and isinstance(one or {}, dict) and isinstance(other or {}, dict)):
        return tree
    one, other = one or {}, other or {}
    return {
        key: _differing(tree[key], one.get(key), other.get(key))
        for key in sorted(tree)
        if not same_tree(one.get(key), other.get(key))
    }
