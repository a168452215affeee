# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Where settings that are merged into a document miss what they were meant to change, or drop more."""

from __future__ import annotations

import difflib
import re
from typing import Any, Iterator

from .._base.errors import listed
from .._base.secrets import shown_key
from .._base.truth import is_on
from .._base.type_names import CLASSIC_DOCUMENT
from .._entities.fields import Values
from .._plan.documents import PlannedDocument
from .._settings.classic_logins import Domain, all_domains, enabled_domains
from .._settings.flx_logins import dropped_types
from .._settings.keys import Key
from .findings import Notice

_LIKENESS = 0.8
_SWITCHES = {"enabled", "http_enabled"}
# Without one of these, a method serves more than it did.
_LIMITS = {
    *("skip_users", "enabled_only_for_ips", "required_audience", "required_issuer", "internalProxies"),
    *("accept", "deny", "ips", "originating_ips"),
}


def doubtful_merge(planned: PlannedDocument, settings: Values) -> Iterator[Notice]:
    before, after, patch = planned.stored.content, planned.wanted, planned.stored.arranged(settings)
    texts = list(_missed_removals(planned.stored.table, patch, before, after, ""))
    if planned.name == CLASSIC_DOCUMENT and isinstance(patch["dynamic"], dict):
        texts += _missed_methods(patch["dynamic"], after.get("dynamic", {}))
        texts += _removals_in_the_other_section(patch["dynamic"], before.get("dynamic", {}))
    elif planned.name == "authc":
        texts += _dropped_methods(before, after)
    return (Notice(f"{planned.name}: {text}") for text in texts)


def _missed_removals(table: Key | None, patch: Values, before: Any, after: Any, prefix: str) -> Iterator[str]:
    before, after = (side if isinstance(side, dict) else {} for side in (before, after))
    for key, value in patch.items():
        known = table and table.child(key)
        if isinstance(value, dict):
            yield from _missed_removals(known, value, before.get(key), after.get(key), f"{prefix}{key}.")
        elif value is None and key in _SWITCHES and _is_in_a_method(prefix) and not is_on(before.get(key), True):
            yield f"{prefix}{key} is null, which removes the false, so the method is on. Write true or false."
        elif value is None and key in _LIMITS and before.get(key):
            yield f"{prefix}{key} is null, which removes it, so more can log in. Check that this is meant."
        elif value is None and key not in before:
            shown = shown_key(key)
            alike = [shown_key(name) for name in after if name not in patch and _is_like(shown, name)]
            if alike:
                advice = "Write one key inside the other" if "." in shown else "Check the name"
                yield f"{prefix}{shown} is not there to remove, and {listed(alike)} stays. {advice}."
            elif known is None:
                yield f"{prefix}{shown} is not there to remove, and is no known key. Check its name and its level."


def _is_in_a_method(prefix: str) -> bool:
    return bool(re.fullmatch(r"dynamic\.auth[cz]\.[^.]+\.", prefix))


def _removals_in_the_other_section(patch: Values, before: Values) -> Iterator[str]:
    for section, other in (("authc", "authz"), ("authz", "authc")):
        named = patch.get(section)
        removed = {name for name, value in named.items() if value is None} if isinstance(named, dict) else set()
        missed = removed - {one.name for one in all_domains(before, section)}
        for domain in (one for one in enabled_domains(before, other) if one.name in missed):
            yield f"{section}.{domain.name} is not there to remove, and {other}.{domain.name} stays."


def _is_like(given: str, stored: str) -> bool:
    given, stored = given.casefold(), stored.casefold()
    is_start = stored.startswith(f"{given}_") or given.startswith((f"{stored}_", f"{stored}."))
    return is_start or difflib.SequenceMatcher(None, given, stored).ratio() >= _LIKENESS


def _missed_methods(patch: Values, after: Values) -> Iterator[str]:
    for section in ("authc", "authz"):
        domains, named = all_domains(after, section), {one.name: one for one in all_domains(patch, section)}
        enabled = [one for one in domains if one.is_enabled]
        for domain in (one for one in domains if one.name in named and not one.is_enabled):
            if not _type_of(domain):
                staying = listed(one.name for one in enabled) or "none"
                yield f"{section}.{domain.name} has no type, so turning it off does nothing. Still on: {staying}."
            elif named[domain.name].is_enabled and _SWITCHES & named[domain.name].settings.keys():
                yield f"{section}.{domain.name} stays off. On version 6, both enabled and http_enabled must be true."
            elif named[domain.name].is_enabled:
                for twin in (one for one in enabled if _type_of(one) == _type_of(domain) and one.name not in named):
                    yield f"{section}.{domain.name} is off, and '{twin.name}' of the same type stays as it is."


def _type_of(domain: Domain) -> str:
    return domain.authenticator or str(domain.settings.get("authorization_backend.type", "")).replace("noop", "")


def _dropped_methods(before: Values, after: Values) -> Iterator[str]:
    dropped = dropped_types(before, after)
    if dropped:
        yield f"nobody logs in by {listed(dropped)} any more. To add a method, give all of auth_domains."
