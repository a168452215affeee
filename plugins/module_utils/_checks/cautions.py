# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What is worth a warning about one entity, given what is declared, what is stored and what is planned."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Iterator

from .._base.hashing import BCRYPT_HASH, SIGNIFICANT_BYTES, is_malformed_hash
from .._base.libraries import optional
from .._base.placeholders import has_env, is_reference, with_defaults
from .._base.releases import FLX, V6
from .._entities.fields import Kind, Values
from .._entities.kinds import BLOCK, MAPPING
from .._entities.model import NO_PASSWORD, Change, Desired, Stored
from .._entities.no_effect import Remark, has_restrictions, values_without_effect
from .._entities.plan import plan_entity
from .._entities.slips import is_printed_data, is_unrendered
from .._entities.unenforced import unenforced_fields, unenforced_text
from .._plan.plan import Plan
from .._snapshot.snapshot import Snapshot
from .findings import Finding, Notice, ValueNotice, notice_about
from .members import member_warnings
from .negations import negated_backend_roles, overruled_members, undone_negations
from .removals import missed_members, still_mapped

_ALL_ACCESS = ("SGS_ALL_ACCESS", "SG_ALL_ACCESS")
_SHELL_VARIABLE = re.compile(r".*\$\{[\w.]+(:?[-=?].*)?\}.*|\$[A-Z_]{4,}")


def doubtful_entities(plan: Plan) -> Iterator[Finding]:
    for _declared, desired, stored, change in plan.entities():
        yield from map(Notice, desired.warnings)
        for text in member_warnings(desired, stored, change):
            yield notice_about(desired, text)
        if desired.absent:
            continue
        before = stored.values if stored else {}
        after = (change.after or {}) if change else before
        for text in _about_entity(plan.before, desired, stored, change):
            yield notice_about(desired, text)
        if stored:
            for _field, part in unenforced_fields(desired.kind, after, plan.before):
                yield notice_about(desired, unenforced_text(part))
        for remark in _about_values(plan.before, desired, before, after):
            yield ValueNotice(desired, remark)


def _about_values(server: Snapshot, desired: Desired, before: Values, after: Values) -> Iterator[Remark]:
    kind, negates = desired.kind, server.generation == FLX
    if kind is MAPPING and negates:
        yield from undone_negations(before, after)
        if server.has_server:
            yield from negated_backend_roles(before, after)
        if desired.members != "remove":
            yield from overruled_members(desired, after)
    if desired.members == "remove":
        yield from missed_members(desired, before, after)
        yield from still_mapped(desired, after if kind is MAPPING else {}, negates)
    elif kind is BLOCK or desired.members == "add":
        # What a value means depends on the stored ones: on its place among them, and on a block's type.
        is_retyped = before.get("type") != after.get("type")
        for remark in values_without_effect(kind, desired.name, _known(kind, after), server):
            if is_retyped or remark.member is None or remark.member in desired.values.get(remark.field, ()):
                yield remark
    else:
        yield from values_without_effect(kind, desired.name, desired.values, server)


def _about_entity(server: Snapshot, desired: Desired, stored: Stored | None, change: Change | None) -> Iterator[str]:
    if server.generation == V6 and desired.kind.has_password and "." in desired.name:
        yield (
            "Search Guard 6 keeps a user with a dotted name under another key, which logs in too, and may give "
            "the dotted name none of its backend roles or attributes. Map it under 'users'"
        )
    if desired.members == "remove" and server.store.uses_index and stored and has_env(stored.raw):
        yield "A stored ${env…} stays, and may stand for a member that is to be removed. Use members: exact"
    if desired.kind is MAPPING and desired.name.upper() in _ALL_ACCESS and change and _adds_everybody(change):
        yield "With '*', everybody who can log in may do anything. Unless that is meant, check the variable before it"
    if desired.kind.has_password:
        yield from _about_credential(server, desired, change)
    if not server.has_management_api and has_restrictions(desired.kind, desired.values):
        yield "The Community edition ignores dls, fls and masked_fields, so everything shows. Narrow the indices"
    is_resolved = desired.kind in server.store.resolved_kinds and not server.caller.is_admin_certificate
    if change and is_resolved and has_env(desired.values):
        yield (
            "With this login, the next write of any entity of this type replaces each ${env…} by its value. "
            "Only the admin certificate keeps them"
        )
    if stored:
        yield from _about_existing(server, desired, stored, change)


def _adds_everybody(change: Change) -> bool:
    before, after = change.before or {}, change.after or {}
    return any("*" in after.get(name, ()) and "*" not in before.get(name, ()) for name in ("users", "backend_roles"))


def _about_credential(server: Snapshot, desired: Desired, change: Change | None) -> Iterator[str]:
    credential = desired.credential
    if credential is None or credential is NO_PASSWORD:
        if change and change.stored is None and server.has_server:
            yield "No hash is given, so no password will log in"
        return
    if credential.key == "hash":
        if is_malformed_hash(credential.value):
            yield "A hash that is not bcrypt is stored as it is, and no password logs in with it"
        return
    if BCRYPT_HASH.fullmatch(credential.value.strip()):
        yield "The password looks like a hash, and that text becomes the password. Give it as password_hash"
    if is_printed_data(credential.value) or (is_unrendered(credential.value) and "}}" in credential.value):
        yield "The password looks like a template, a list or a mapping, and that text becomes the password"
    if is_reference(credential.value) or _SHELL_VARIABLE.fullmatch(credential.value):
        yield "The password looks like a variable that nobody has filled in, and that text becomes the password"
    if len(credential.value.encode()) > SIGNIFICANT_BYTES:
        yield f"Only the first {SIGNIFICANT_BYTES} bytes of a password count, and this is longer"
    if credential.value.endswith(("\n", "\r")):
        yield "The password ends in a line break, which nobody can type. Remove it with the filter trim"
    elif credential.value != credential.value.strip():
        yield "The password starts or ends with white space, which counts. Remove it with the filter trim"
    if server.caller.is_admin_certificate and not desired.keep_password and not optional("bcrypt"):
        yield (
            "The host that runs the task lacks bcrypt, so a password is compared by trying a login, which counts "
            "toward the server's rate limits. Run 'pip install bcrypt' there"
        )


def _about_existing(server: Snapshot, desired: Desired, stored: Stored, change: Change | None) -> Iterator[str]:
    for field in desired.kind.fields:
        if field.default and field.name not in stored.values and field.name not in desired.values:
            yield f"A {desired.kind.label} without a {field.name} does nothing, so set one"
    if desired.kind in server.store.resolved_kinds and has_env(desired.values):
        planned = change.changed_fields if change else []
        literal = plan_entity(replace(desired, values=with_defaults(desired.values)), stored)
        if literal and literal.changed_fields != planned:
            yield "The server shows only what it made of ${env…}, so the stored text is taken to be that"


def _known(kind: Kind, values: Values) -> Values:
    return {name: value for name, value in values.items() if name in kind.by_name}
