# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Values that a server accepts and that can never do what they say. Pure: it needs the release and nothing else."""

from __future__ import annotations

import re
from functools import lru_cache, partial
from typing import Any, Callable, Iterator, NamedTuple, Optional

from .._base.addresses import addresses_in, single_address
from .._base.patterns import field_rules_overlap, is_regex, may_overlap
from .._base.placeholders import has_env, has_user_template, has_variable
from .._base.releases import FLX, SINCE_FLX, SINCE_FLX_3, V7, Abilities, Span
from .actions import (
    covers_management_api,
    has_unknown_start,
    is_aimed_at_indices,
    is_index_group,
    is_only_a_prefix,
    may_be_cluster_action,
    may_be_index_action,
    may_be_tenant_action,
)
from .compare import flattened
from .fields import Field, Kind, Shape, Values
from .kinds import BLOCK, EXCLUSIONS, PERMISSIONS, RESTRICTIONS, ROLE, USER
from .queries import is_blank, query_problem
from .slips import INVISIBLE, PRINTED_NULL, comma_slip, is_printed_data, is_unrendered, pattern_slip, text_slip

# Given one member of a list, says what is wrong with it.
Rule = Callable[[str, Abilities], Optional[str]]

EXCLUDES_NO_INDEX_ACTION = (
    "is for indices, and this list holds back only the few actions that the cluster checks, such as bulk. Narrow "
    "index_permissions, or before FLX 3 use exclude_index_permissions"
)
_CLASSIC = Span(until=(FLX,))
_AFTER_38 = Span((V7, 39))
_VARIABLE = re.compile(r"\$\{\s*([^}|?:\s]*)")
_USER_VARIABLES = ("user_name", "user.name", "user_roles", "user.roles")
_METHOD_AFTER_ONE_COLON = re.compile(r":(/|SHA|MD[25]|BLAKE)", re.IGNORECASE)
_NOT_IN_AN_INDEX_NAME = re.compile(r'[ "<>|,\\/#]')


class Remark(NamedTuple):
    # The entity's field, and the part of its entries where it has some.
    field: str
    part: str
    member: str | None
    text: str


def values_without_effect(kind: Kind, name: str, values: Values, server: Abilities) -> Iterator[Remark]:
    if kind is USER and ":" in name:
        yield Remark("name", "name", None, "has a colon, where a Basic login ends the name. Choose one without")
    if name != name.strip() or INVISIBLE.search(name):
        yield Remark("name", "name", None, "has white space around it or an invisible character. Remove that")
    for key, value in flattened(values.get("attributes") or {}):
        slip = _attribute_slip(value)
        if slip:
            yield Remark("attributes", "attributes", key, slip)
    if kind is ROLE:
        field_name = "exclude_cluster_permissions"
        for member in filter(covers_management_api, values.get(field_name, ())):
            text = "does not close the management API, which goes by searchguard.restapi.roles_enabled alone"
            yield Remark(field_name, field_name, member, text)
    if kind is BLOCK:
        yield from _of_block(values)
    for key, value in values.items():
        field = kind.by_name[key]
        if field.shape is Shape.ENTRIES:
            for entry in value:
                yield from _of_entry(field, entry, server)
        elif field.shape is Shape.LIST:
            yield from _of_list(field, field, value, server)


def _attribute_slip(value: Any) -> str | None:
    members = value if isinstance(value, list) else [value]
    if not members or any(map(is_blank, members)):
        return "is blank, so a pattern such as logs-${…}* matches more, and a filter may hide less. Leave it out"
    texts = [member for member in members if isinstance(member, str)]
    if any(is_printed_data(text) or is_unrendered(text) or text == PRINTED_NULL for text in texts):
        return "is a list, a template or a null that has become text, so a filter misses. Check its variable"
    if any(text != text.strip() or comma_slip(text) for text in texts):
        return "has white space around it, or commas in one value, so a filter may miss. Trim it, or write a list"
    return "is a wildcard in any pattern that it fills. Unless that is meant, name a value" if "*" in texts else None


def _of_block(block: Values) -> Iterator[Remark]:
    is_by_name = block.get("type") == "name"
    for member in block.get("value", ()):
        addresses = addresses_in(member)
        if is_by_name and addresses:
            text = "is taken for a user's name. For an address, use type ip or net_mask"
            yield Remark("value", "value", member, text)
        is_everybody = member in ("*", "/.*/", "/.+/") or bool(addresses and addresses.is_everybody and not is_by_name)
        if is_everybody and block.get("verdict") != "allow":
            text = "shuts out everybody but the admin certificate, whatever another block allows"
            yield Remark("value", "value", member, text)


def _of_entry(field: Field, entry: Values, server: Abilities) -> Iterator[Remark]:
    patterns, actions = field.entries[:2]
    if not entry.get(patterns.name):
        text = f"has an entry without {patterns.name}, which does nothing. Name some, or remove the entry"
        yield Remark(field.name, field.name, None, text)
    elif not entry.get(actions.name) and not any(part.name in entry for part in RESTRICTIONS):
        effect = "does nothing"
        if field.name == "tenant_permissions" and not server.surely_has(SINCE_FLX):
            effect = "before FLX still grants read"
        text = f"has an entry without {actions.name}, which {effect}. Name some, or remove the entry"
        yield Remark(field.name, field.name, None, text)
    for name, value in entry.items():
        part = field.by_name[name]
        if part.shape is Shape.LIST:
            yield from _of_list(field, part, value, server)
        else:
            problem = _unknown_variable(value, server) or query_problem(value)
            if problem:
                yield Remark(field.name, name, None, problem)


def _of_list(field: Field, part: Field, members: list[str], server: Abilities) -> Iterator[Remark]:
    member_problem = _member_judge(server)
    for position, member in enumerate(members):
        problem = member_problem(field.name, part.name, member)
        if not problem and member.startswith("-") and part is not USER.by_name["backend_roles"]:
            problem = _negation_problem(part.name, member, members[:position], server)
        if not problem and part.name == "fls" and server.surely_has(SINCE_FLX_3):
            problem = _forgotten_tilde(member, members[:position])
        if not problem and part.name == "masked_fields":
            problem = _shadowed_mask(member, members[:position])
        if problem:
            yield Remark(field.name, part.name, member, problem)


@lru_cache(maxsize=1)
def _member_judge(server: Abilities) -> Callable[[str, str, str], str | None]:
    """Thousands of roles name the same actions. Only the last server is remembered, since a snapshot is large."""
    return lru_cache(maxsize=4096)(partial(_member_problem, server))


def _member_problem(server: Abilities, field: str, part: str, member: str) -> str | None:
    if has_variable(member) or has_env(member):
        # The server puts something else in its place.
        return None
    rules = _RULES.get(f"{field}.{part}") or _RULES.get(part, ())
    return text_slip(member) or next(filter(None, (rule(member, server) for rule in rules)), None)


def _pattern(member: str, _server: Abilities) -> str | None:
    return pattern_slip(member)


def _comma(member: str, _server: Abilities) -> str | None:
    return comma_slip(member)


def _index_name(member: str, server: Abilities) -> str | None:
    pattern = member[1:] if member.startswith("-") else member
    if is_regex(pattern) or "${" in pattern or (pattern.startswith("<") and pattern.endswith(">")):
        return _unknown_variable(pattern, server)
    if _NOT_IN_AN_INDEX_NAME.search(pattern):
        return "has a character that no index name has. Write one pattern for each member"
    return None


def _lower_case(member: str, server: Abilities) -> str | None:
    # Before FLX a pattern also meets aliases, which may have capitals.
    if server.surely_has(SINCE_FLX) and member != member.lower() and not re.search(r"[/<${:]", member):
        return "has a capital letter, which no index name has. Write it in lower case"
    return None


def _unknown_variable(text: str, server: Abilities) -> str | None:
    for name in _VARIABLE.findall(text):
        if name.startswith(("attr.", "attr_")):
            if server.surely_has(SINCE_FLX):
                return "has an ${attr…} variable, which FLX leaves as it is. Map the attribute, and use ${user.attrs.…}"
        elif name.startswith("user.attrs"):
            if server.surely_lacks(_AFTER_38):
                return "has a ${user.attrs…} variable, which this release leaves as it is. Use ${attr.…}"
        elif name not in _USER_VARIABLES and not name.startswith("env"):
            return "has a variable that the server does not know. Use ${user.name}, ${user.roles} or an attribute"
    return None


def _tenant_variable(member: str, server: Abilities) -> str | None:
    if "${" in member and server.surely_lacks(_AFTER_38):
        return "has a variable, which this release does not fill in for tenants. Name the tenants"
    return _unknown_variable(member, server)


def _no_variable(member: str, _server: Abilities) -> str | None:
    return "has a variable, which the server does not fill in here. Write the value" if "${" in member else None


def _host(member: str, _server: Abilities) -> str | None:
    if member == "*":
        return "gives the role to everybody who can log in. Remove it, or say so with users: ['*']"
    if "/" in member and single_address(member.partition("/")[0]):
        return "is a network, and matches nobody. Use a wildcard such as 192.0.2.*, or ips on FLX"
    if re.fullmatch(r"(\w+://.*|[^:/]+:[0-9]+)", member):
        return "has a scheme or a port, and matches nobody. Write the address alone"
    return None


def _role_name(member: str, _server: Abilities) -> str | None:
    return "is taken for a name, not a pattern. Name each role" if re.search(r"[*?]", member) else None


def _action(member: str, _server: Abilities) -> str | None:
    if re.search(r":\S*[\s;]+\S+:", member):
        return "is several actions in one member, and matches none. Write a list"
    if is_only_a_prefix(member):
        return "is only the start of an action's name. End it with *"
    if re.fullmatch(r"[A-Z][A-Z_]*[*?][A-Z_*?]*", member):
        return "matches nothing, since a wildcard stands for actions and not for action groups. Name each group"
    return "matches no action, since none starts like that. Check it" if has_unknown_start(member) else None


def _cluster_exclusion(member: str, _server: Abilities) -> str | None:
    is_for_indices = is_index_group(member) or is_aimed_at_indices(member) or not may_be_cluster_action(member)
    return EXCLUDES_NO_INDEX_ACTION if is_for_indices else None


def _tenant_group(member: str, _server: Abilities) -> str | None:
    text = "is for indices. Before FLX the entry grants read, and on FLX nothing. Use SGS_KIBANA_ALL_READ or _WRITE"
    return text if is_index_group(member) else None


def _belongs(fits: Callable[[str], bool], elsewhere: str) -> Rule:
    return lambda member, _server: None if fits(member) else f"does nothing in this list. Move it to {elsewhere}"


def _field_rule(member: str, _server: Abilities) -> str | None:
    if member.startswith("-"):
        return "names a field that starts with '-'. To hide a field, write ~"
    if member in ("~", "!"):
        return "names no field. Check the variable that it comes from"
    if re.match(r"[~!]\s", member):
        return "names a field that starts with a space. Remove that"
    return _hidden_field(member[1:]) if member.startswith(("~", "!")) else _several_fields(member)


def _mask_rule(member: str, _server: Abilities) -> str | None:
    if member.startswith(("~", "!", "-")):
        return f"masks no such field, since '{member[0]}' is taken for a part of its name. Write the name alone"
    name = member.partition("::")[0]
    if _METHOD_AFTER_ONE_COLON.search(name):
        return "is taken for one field's name. Put :: before an algorithm or an expression"
    return _hidden_field(name)


def _hidden_field(name: str) -> str | None:
    """A name that no field has hides nothing, so here a rare character is taken for a slip."""
    several = _several_fields(name)
    if not several and re.search(r"[\s;|]", name) and not is_regex(name):
        return "is taken for one field's name. Write a list. If that is its name, write * for the odd character"
    return several or _sub_field(name)


def _several_fields(name: str) -> str | None:
    if re.search(r",|[\s;][~!]", name) and not is_regex(name):
        return "is taken for one field's name. Write a list"
    return None


def _sub_field(name: str) -> str | None:
    return "leaves the field itself in every document. Name it without .keyword" if name.endswith(".keyword") else None


def _negation_problem(part: str, member: str, earlier: list[str], server: Abilities) -> str | None:
    if member == "-":
        return "excludes nothing. Check the variable that should follow it" if part in _NEGATABLE else None
    if part not in _NEGATABLE:
        return "excludes nothing, since this list has no negation. List what is meant" if part in _RULES else None
    if server.surely_has(_CLASSIC):
        return "excludes nothing before FLX. List what is meant, or use a /regular expression/"
    if has_user_template(member) or member.startswith("-<"):
        return "excludes nothing, since the server fills no variable or date into a negation. Use a wildcard for it"
    if not earlier:
        return "excludes nothing, since it stands first. Put it after what it takes back"
    if not any(may_overlap(member[1:], one) or has_variable(one) for one in earlier if not one.startswith("-")):
        return "excludes nothing, since nothing before it in this list matches that. It cannot take back other grants"
    return None


def _shadowed_mask(member: str, earlier: list[str]) -> str | None:
    """A field gets one mask. An earlier hash hides all of it, and an earlier expression only a part."""
    name = member.partition("::")[0]
    if any("::/" in one and one != member and may_overlap(name, one.partition("::")[0]) for one in earlier):
        return "may not apply, since a field gets only its first mask. Put it first, or chain the expressions in one"
    return None


def _no_variable_in_a_field(member: str, server: Abilities) -> str | None:
    return _no_variable(member.partition("::")[0], server)


def _forgotten_tilde(member: str, earlier: list[str]) -> str | None:
    follows_a_hidden_one = earlier and earlier[0].startswith(("~", "!")) and not member.startswith(("~", "!"))
    if follows_a_hidden_one and not any(field_rules_overlap([one, member]) for one in earlier):
        return "is a field to show, and then only such fields show. To hide it, write ~ before it"
    return None


def has_restrictions(kind: Kind, values: Values) -> bool:
    entries = (entry for field in kind.fields if field.entries for entry in values.get(field.name, ()))
    return kind is ROLE and any(part.name in entry for entry in entries for part in RESTRICTIONS)


def has_exclusions(role: Values) -> bool:
    return any(role.get(field.name) for field in EXCLUSIONS)


def has_negations(role: Values) -> bool:
    lists = (
        entry.get(field.entries[0].name, ())
        for field in PERMISSIONS
        if field.entries
        for entry in role.get(field.name, ())
    )
    return any(pattern.startswith("-") for patterns in lists for pattern in patterns)


_ACTIONS: tuple[Rule, ...] = (_pattern, _comma, _no_variable, _action)
_CLUSTER_ACTIONS = (*_ACTIONS, _belongs(may_be_cluster_action, "an entry of index_permissions"))
_INDEX_ACTIONS = (*_ACTIONS, _belongs(may_be_index_action, "cluster_permissions or tenant_permissions"))
_NAMES: tuple[Rule, ...] = (_pattern, _comma, _no_variable)
_NEGATABLE = ("index_patterns", "alias_patterns", "data_stream_patterns", "users", "backend_roles", "hosts")
# By a list's name, or by its field and its name.
_RULES: dict[str, tuple[Rule, ...]] = {
    "cluster_permissions": _CLUSTER_ACTIONS,
    "exclude_cluster_permissions": (*_ACTIONS, _cluster_exclusion),
    "allowed_actions.allowed_actions": _ACTIONS,
    "allowed_actions": _INDEX_ACTIONS,
    "actions": _INDEX_ACTIONS,
    "tenant_permissions.allowed_actions": (
        *_ACTIONS,
        _tenant_group,
        _belongs(may_be_tenant_action, "index_permissions"),
    ),
    "index_patterns": (_pattern, _index_name, _lower_case),
    "alias_patterns": (_pattern, _index_name),
    "data_stream_patterns": (_pattern, _index_name, _lower_case),
    "tenant_patterns": (_pattern, _comma, _tenant_variable),
    "fls": (_no_variable_in_a_field, _comma, _field_rule),
    "masked_fields": (
        _no_variable_in_a_field,
        _mask_rule,
    ),
    "users": _NAMES,
    "backend_roles": _NAMES,
    "and_backend_roles": _NAMES,
    "hosts": (*_NAMES, _host),
    "search_guard_roles": (_comma, _role_name),
    "value": (_pattern, _comma),
}
