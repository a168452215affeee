# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""A role as a flat list of grants, one for each pattern."""

from __future__ import annotations

import json
from typing import Any, Iterator, NamedTuple

from .._entities.built_ins import GLOBAL_TENANT
from .._entities.fields import Values
from .._entities.kinds import ROLE, STATIC_PREFIX
from .._patterns.patterns import ANYTHING, Pattern, exactly, pattern_of
from .configuration import Configuration
from .generations import Tenants
from .groups import TENANT_WRITE, Actions, Groups, unknown_actions
from .principals import Principal
from .resources import ALIAS, CLUSTER, DATA_STREAM, INDEX, TENANT
from .variables import NAME_VARIABLES, VARIABLE, filled, index_pattern

DLS, FLS, MASKS = ASPECTS = ("dls", "fls", "masked_fields")
ALL_EXISTING = "_all"
_TYPED_LISTS = (
    (ALIAS, "alias_permissions", "alias_patterns"),
    (DATA_STREAM, "data_stream_permissions", "data_stream_patterns"),
)


class Grant(NamedTuple):
    role: str
    kind: str
    # As the role spells it, and as it is for one principal.
    source: str
    pattern: Pattern
    actions: Actions
    # The negations that follow it in its entry.
    exceptions: tuple[Pattern, ...] = ()
    excludes: bool = False
    dls: tuple[str, ...] = ()
    fls: tuple[str, ...] = ()
    masked_fields: tuple[str, ...] = ()
    # What the variables in its DLS query may stand for.
    dls_inputs: str = ""
    has_variable: bool = False
    # Counts only where no other grant matches.
    is_fallback: bool = False
    # Why it may not apply at all.
    doubt: str = ""

    def rules(self, aspect: str) -> tuple[str, ...]:
        return {DLS: self.dls, FLS: self.fls, MASKS: self.masked_fields}[aspect]

    @property
    def restricts(self) -> bool:
        return bool(self.dls or self.fls or self.masked_fields)


class Roles:
    def __init__(self, configuration: Configuration) -> None:
        self._configuration = configuration
        self._generation = configuration.generation
        self._groups = Groups(configuration)
        self._known: dict[str, tuple[Grant, ...]] = {}

    def grants(self, role: str) -> tuple[Grant, ...]:
        """With their variables still in them."""
        if role not in self._known:
            self._known[role] = (*self._read(role), *self._implied(role))
        return self._known[role]

    def grants_for(self, role: str, principal: Principal) -> Iterator[Grant]:
        for grant in self.grants(role):
            if grant.dls_inputs:
                grant = grant._replace(dls_inputs=_dls_inputs(grant.dls[0], principal))
            if not grant.has_variable:
                yield grant
                continue
            pattern = filled(grant.source, principal, self._configuration)
            if pattern is not None:
                yield grant._replace(pattern=pattern)

    def _read(self, name: str) -> Iterator[Grant]:
        role = self._configuration.of(ROLE).get(name)
        if role is None:
            if name.startswith(STATIC_PREFIX) and not self._configuration.has_built_ins:
                doubt = f"the built-in role {name} could not be read"
                for kind in (CLUSTER, INDEX, TENANT):
                    yield Grant(name, kind, "*", ANYTHING, unknown_actions(name, doubt), doubt=doubt)
            return
        for field, excludes in (("cluster_permissions", False), ("exclude_cluster_permissions", True)):
            if role.get(field):
                yield Grant(name, CLUSTER, "", ANYTHING, self._groups.resolve(role[field]), excludes=excludes)
        typed = _TYPED_LISTS if self._generation.has_typed_entries else ()
        for kind, field, key in ((INDEX, "index_permissions", "index_patterns"), *typed):
            for entry in role.get(field, ()):
                yield from self._for_each(self._entry(name, kind, entry), entry.get(key, []))
        if self._generation.has_index_exclusions:
            for entry in role.get("exclude_index_permissions", ()):
                exclusion = Grant(name, INDEX, "", ANYTHING, self._groups.resolve(entry.get("actions", ())))
                yield from self._for_each(exclusion._replace(excludes=True), entry.get("index_patterns", []))
        for entry in role.get("tenant_permissions", ()):
            actions = self._groups.resolve(entry.get("allowed_actions", ()))
            yield from (self._tenant(name, text, actions) for text in entry.get("tenant_patterns", ()))

    def _implied(self, role: str) -> Iterator[Grant]:
        if role in self._generation.roles_with_global_tenant:
            actions = self._groups.resolve([TENANT_WRITE])
            yield Grant(role, TENANT, GLOBAL_TENANT, exactly(GLOBAL_TENANT), actions, is_fallback=True)

    def _entry(self, role: str, kind: str, entry: Values) -> Grant:
        query = _query_text(entry["dls"]) if entry.get("dls") else ""
        types = entry.get("document_types") or ["*"]
        return Grant(
            role,
            kind,
            "",
            ANYTHING,
            self._groups.resolve(entry.get("allowed_actions", ())),
            dls=(query,) if query else (),
            fls=tuple(entry.get("fls", ())),
            masked_fields=tuple(entry.get("masked_fields", ())),
            dls_inputs=" ".join(name for name in VARIABLE.findall(query) if name not in NAME_VARIABLES),
            doubt="" if "*" in types else f"the role {role} grants it for the document types {', '.join(types)} alone",
        )

    def _for_each(self, entry: Grant, texts: list[str]) -> Iterator[Grant]:
        negations = [
            (place, pattern_of(text[1:]))
            for place, text in enumerate(texts)
            if self._generation.negates and text.startswith("-") and not VARIABLE.search(text)
        ]
        for place, text in enumerate(texts):
            is_all = text == ALL_EXISTING and self._generation.resolves_patterns
            # Where - is no negation, it starts no index's name either.
            if not text.startswith("-"):
                yield entry._replace(
                    source=text,
                    pattern=ANYTHING if is_all else index_pattern(text),
                    exceptions=tuple(pattern for later, pattern in negations if later > place),
                    has_variable=bool(VARIABLE.search(text)),
                )

    def _tenant(self, role: str, text: str, actions: Actions) -> Grant:
        is_literal = self._generation.tenants is Tenants.NAMED_IN_ROLES
        grant = Grant(role, TENANT, text, exactly(text) if is_literal else pattern_of(text), actions)
        if not VARIABLE.search(text) or self._generation.fills_tenant_patterns is False:
            return grant
        doubt = "" if self._generation.fills_tenant_patterns else f"this release may not fill in {text} for a tenant"
        return grant._replace(has_variable=True, doubt=doubt)


def _query_text(query: Any) -> str:
    """The same for two spellings of one query."""
    try:
        return json.dumps(json.loads(query) if isinstance(query, str) else query, sort_keys=True, ensure_ascii=False)
    except ValueError:
        return str(query)


def _dls_inputs(query: str, principal: Principal) -> str:
    """Differs when the query may select other documents. A login method may pass on any attribute by any name."""
    variables = " ".join(VARIABLE.findall(query))
    attributes = {k: v for k, v in (principal.attributes or {}).items() if k in variables or "user.attrs" in variables}
    backend_roles = sorted(principal.backend_roles) if "roles" in variables else []
    return json.dumps([attributes, backend_roles], sort_keys=True, default=str)
