# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What people wrote about an entity, in a task or a file, to a checked `Desired`."""

from __future__ import annotations

import difflib
import json
import math
from typing import Any, Iterable, Mapping

from .._base.hashing import BCRYPT_HASH
from .._base.list_text import members_of
from .._base.placeholders import is_reference
from .._base.releases import V6
from .._base.secrets import MASK, WHOLLY_MASKED, shown_key
from .._base.truth import truth_of
from .._base.yaml_reader import plain
from .arguments import null_deletion_problem, value_warnings
from .fields import Field, Kind, Shape, Values
from .kinds import DOCUMENT_TYPES
from .model import Credential, Desired
from .slips import PRINTED_NULL
from .version6 import TYPE_MISSING

UPDATE_PASSWORD = ("always", "on_create")
_CHOICES = {"state": ("present", "absent"), "members": ("exact", "add", "remove"), "update_password": UPDATE_PASSWORD}
_MAY_HOLD_STARS = ("masked_fields", "password")
_NEEDS_A_TYPE = "an index pattern needs a document type, such as '*', above its actions."
_HOSTS_CAUTION = " Mind that '*' under hosts gives the role to everybody."


def control_options(kind: Kind) -> dict[str, Any]:
    """The options of an entity that are not fields."""
    options: dict[str, Any] = {"name": {"type": "str", "required": True}, "state": _choice("state")}
    if kind.has_members:
        options["members"] = _choice("members")
    if kind.has_password:
        options["password"] = {"type": "str", "no_log": True}
        options["password_hash"] = {"type": "str", "no_log": True}
        options["update_password"] = {**_choice("update_password"), "no_log": False}
    return options


def _choice(name: str) -> dict[str, Any]:
    return {"type": "str", "choices": list(_CHOICES[name]), "default": _CHOICES[name][0]}


class Declaration:
    """Fills in one `Desired`, and adds whatever is wrong with it to `problems`."""

    def __init__(self, desired: Desired, problems: list[str], is_version6: bool = False) -> None:
        self._desired = desired
        self._is_version6 = is_version6
        self._problems = problems

    def from_options(self, options: Mapping[str, Any]) -> Desired:
        desired = self._desired
        controls = control_options(desired.kind)
        chosen = {
            name: self._text(Field(name, choices=choices), options[name], None)
            for name, choices in _CHOICES.items()
            if name in controls and options.get(name) is not None
        }
        desired.absent = chosen.get("state") == "absent"
        desired.members = chosen.get("members", "exact")
        desired.whole = desired.whole and desired.members == "exact"
        if "update_password" in chosen:
            desired.keep_password = chosen["update_password"] == "on_create"
        self._read(options, controls, "password_hash")
        credential = desired.credential
        if credential and credential.key == "hash" and not BCRYPT_HASH.fullmatch(credential.value):
            self._complain(
                "password_hash is not a bcrypt hash, so nobody could log in with it. "
                "It has 60 characters and starts like $2y$12$; for plain text, use password."
            )
        return desired

    def from_item(self, item: Mapping[str, Any]) -> Desired:
        """Read an item of one of sg_apply's lists, which Ansible has not validated."""
        kind = self._desired.kind
        for text in value_warnings(kind, item):
            self._warn(text)
        if item.get("members", "exact") is None:
            self._warn("members is null, which counts as exact, so the lists replace the stored ones.")
        problem = null_deletion_problem(kind, item)
        if problem:
            self._complain(problem)
        return self.from_options(item)

    def from_file(self, body: Mapping[str, Any], is_layer: bool = False) -> Desired:
        """A layer may edit the members of an earlier one."""
        extras = ["static", "hash", "password"] if self._desired.kind.has_password else ["static"]
        if is_layer and self._desired.kind.has_members and "members" in body:
            extras.append("members")
            self._desired.members = self._text(Field("members", choices=_CHOICES["members"]), body["members"], None)
            self._desired.whole = self._desired.members == "exact"
        self._read(body, extras, "hash")
        credential = self._desired.credential
        if credential and credential.key == "password" and is_reference(credential.value):
            advice = "Give the password itself in a vault-encrypted file, or a hash."
            self._complain(
                f"password refers to a variable, and that text would become the password. {advice}", "password"
            )
        return self._desired

    def values(
        self, fields: Mapping[str, Field], given: Mapping[str, Any], others: Iterable[str] = (), narrows: bool = False
    ) -> Values:
        """`narrows` says that they are the parts of an exclusion."""
        lines = getattr(given, "lines", {})
        values = {}
        for key, value in given.items():
            field = fields.get(key)
            if field is None:
                if key == TYPE_MISSING:
                    self._complain(_NEEDS_A_TYPE, "index_permissions")
                elif key not in others and value is None and "password" in given:
                    # The key would be the rest of a password.
                    self._complain("a key has no value. If the password has a comma, quote it.", line=lines.get(key))
                elif key not in others:
                    self._unknown(key, self._known_keys(fields, others), lines.get(key))
            elif value is not None:
                values[key] = self._value(field, value, lines.get(key), narrows or field.narrows)
        return values

    def _read(self, given: Mapping[str, Any], others: Iterable[str], hash_key: str) -> None:
        desired = self._desired
        if desired.name in ("", "_sg_meta"):
            self._complain("this is not a name that the server allows.")
        self._refuse_masked("name", desired.name, None)
        desired.values = self.values(desired.kind.by_name, given, others)
        if desired.kind.has_password and not desired.absent:
            self._read_credential(given.get("password"), given.get(hash_key), hash_key)
            # A single module's nulls are seen before Ansible fills its options in.
            is_null = given.get("password", "") is None or given.get("password_hash", "x") in (None, "")
            if is_null and desired.origin and desired.credential is None:
                self._warn(
                    "password is null or blank, so the stored one stays. Quote one that starts with #, or leave it out."
                )

    def _read_credential(self, password: Any, hashed: Any, hash_key: str) -> None:
        if hashed == "" and self._desired.origin:
            hashed = None
        if password is not None and hashed is not None:
            self._complain(f"give password or {hash_key}, not both.", "password")
        elif password == "":
            self._complain("password is empty, and nobody can log in with that. Leave it out to keep the old one.")
        elif password == PRINTED_NULL:
            self._complain(
                "password is what a filter such as trim makes of null. Check the variable that it comes from."
            )
        elif password in (MASK, WHOLLY_MASKED):
            self._complain("password has been masked by no_log in an earlier result. Give the true one.")
        elif str(password).lstrip().startswith("$ANSIBLE_VAULT;"):
            self._complain(
                "password is still encrypted, and that text would become the password. Put !vault before it."
            )
        elif password is not None:
            self._desired.credential = Credential("password", self._text(Field("password"), password, None))
        elif hashed is not None:
            self._desired.credential = Credential("hash", self._text(Field(hash_key), hashed, None).strip())

    def _value(self, field: Field, value: Any, line: int | None, narrows: bool) -> Any:
        shape = field.shape
        if shape is Shape.LIST:
            if isinstance(value, str) and value:
                value = self._from_text(field, value, line)
            # Ansible turns "" into [""].
            if value == "" or (value == [""] and not self._desired.from_file):
                return []
            members = [self._text(field, member, line) for member in self._members(field, value, line, narrows)]
            return [] if field is DOCUMENT_TYPES and "*" in members else members
        if shape is Shape.ENTRIES:
            entries = (self._entry(field, entry, line) for entry in _as_list(value) if entry is not None)
            return [entry for entry in entries if entry]
        if shape is Shape.QUERY and isinstance(value, dict):
            return json.dumps(self._data(field, value, line), ensure_ascii=False) if value else ""
        if shape is Shape.MAPPING:
            if isinstance(value, dict):
                return {key: member for key, member in self._data(field, value, line).items() if member is not None}
            if value not in ("", []):
                self._complain(f"{field.name} must be a mapping.", line=line)
            return {}
        if shape is Shape.FLAG:
            if truth_of(value) is None:
                self._complain(f"{field.name} must be true or false.", line=line)
            return bool(truth_of(value))
        return "" if value in ([], {}) else self._text(field, value, line)

    def _from_text(self, field: Field, text: str, line: int | None) -> list[str]:
        """A module's option is split. In a file or an item of sg_apply, text is one member, as it is for sgadmin."""
        if self._desired.origin is None:
            return members_of(text)
        if ", " in text and len(members_of(text)) > 1:
            self._warn(f"{field.name} is text, so it is one member, commas and all. Write a list.", field.name, line)
        return [text]

    def _members(self, field: Field, value: Any, line: int | None, narrows: bool) -> list[Any]:
        """A template's loop may leave a bare '-' in a file. It is forgiven where one member less grants no more."""
        members = _as_list(value)
        if None not in members or narrows or not self._desired.from_file:
            return members
        self._warn(f"{field.name} has an empty member, which is left out. Remove the bare '-'.", field.name, line)
        return [member for member in members if member is not None]

    def _entry(self, field: Field, entry: Any, line: int | None) -> Values:
        if not isinstance(entry, dict):
            self._complain(f"each entry of {field.name} must be a mapping with {field.entries[0].name}.", line=line)
            return {}
        known_problems = len(self._problems)
        values = self.values(field.by_name, entry, narrows=field.narrows)
        # An unknown key is most likely the missing one, misspelt.
        if len(self._problems) == known_problems and values:
            for part in field.entries:
                if part.required and part.name not in entry:
                    first_line = min(getattr(entry, "lines", {}).values(), default=line)
                    self._complain(f"an entry of {field.name} has no {part.name}.", line=first_line)
        return {name: value for name, value in values.items() if value}

    def _text(self, field: Field, value: Any, line: int | None) -> str:
        if not isinstance(value, str):
            if isinstance(value, bool) or not isinstance(value, int):
                fault = "an empty member. Remove it" if value is None else "a value that is not text. Quote it"
                self._complain(f"{field.name} has {fault}.", field.name, line)
                return ""
            value = str(value)
        if field.choices and value not in field.choices:
            self._complain(f"{field.name} must be one of {', '.join(field.choices)}.", field.name, line)
        if (MASK in value or value == WHOLLY_MASKED) and field.name not in _MAY_HOLD_STARS:
            self._refuse_masked(field.name, value, line)
        return str(value)

    def _data(self, field: Field, value: Values, line: int | None) -> Values:
        data: Values = plain(value)
        self._refuse_masked(field.name, str(data), line)
        if not _is_finite(data):
            self._complain(f"{field.name} has a number that JSON cannot hold. Quote it.", line=line)
        return data

    def _refuse_masked(self, key: str, text: str, line: int | None) -> None:
        if (MASK in text or WHOLLY_MASKED in text) and not self._desired.from_file:
            self._complain(f"{key} has been masked by no_log in an earlier result. Give the true value.", line=line)

    def _known_keys(self, fields: Mapping[str, Field], others: Iterable[str]) -> list[str]:
        if not self._is_version6:
            return [*fields, *others]
        if DOCUMENT_TYPES.name in fields:
            return [field.version6_name for field in fields.values() if field.version6_name]
        own = (field for field in fields.values() if field.version6_name or field.span.covers((V6,)))
        return [*(field.version6_name or field.name for field in own), *(key for key in others if key != "static")]

    def _unknown(self, key: Any, known: list[str], line: int | None) -> None:
        shown = shown_key(str(key))
        close = difflib.get_close_matches(shown, known, n=1)
        advice = f"Did you mean '{close[0]}'?" if close else f"The known keys are {', '.join(known)}."
        caution = _HOSTS_CAUTION if close == ["hosts"] else ""
        self._complain(f"unknown key '{shown}'. {advice}{caution}", line=line)

    def _warn(self, text: str, key: str | None = None, line: int | None = None) -> None:
        self._desired.warnings.append(self._desired.problem(text, key, line))

    def _complain(self, text: str, key: str | None = None, line: int | None = None) -> None:
        self._desired.faulty = True
        self._problems.append(self._desired.problem(text, key, line))


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value in ({}, "") else [value]


def _is_finite(value: Any) -> bool:
    if isinstance(value, (dict, list)):
        return all(map(_is_finite, value.values() if isinstance(value, dict) else value))
    return not isinstance(value, float) or math.isfinite(value)
