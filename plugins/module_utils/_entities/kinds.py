# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""One table for each type of entity. Options, validation, comparison and translation follow from it."""

from __future__ import annotations

from .._base.patterns import field_rules_overlap
from .._base.releases import ALWAYS, FLX, RELEASED_FLX, SINCE_7, SINCE_FLX_3, V7, Span
from .fields import Field, Kind, Shape
from .member_values import (
    block_value_identity,
    block_value_problem,
    mapped_network_problem,
    name_pattern_problem,
    network_identity,
)

DESCRIPTION = Field("description", Shape.TEXT, span=SINCE_7, cosmetic=True)
FLAGS = (Field("reserved", Shape.FLAG, version6_name="readonly"), Field("hidden", Shape.FLAG))
FLAG_NAMES = tuple(flag.name for flag in FLAGS)
# Names with this prefix belong to the server's static entities.
STATIC_PREFIX = "SGS_"

_ALLOWED_ACTIONS = Field("allowed_actions", refers_to="action_groups")
_INDEX_PATTERNS = Field("index_patterns", required=ALWAYS)
RESTRICTIONS = (
    Field("dls", Shape.QUERY, version6_name="_dls_"),
    Field("fls", version6_name="_fls_", ordered_if=field_rules_overlap, narrows=True),
    Field("masked_fields", version6_name="_masked_fields_", ordered_if=field_rules_overlap, narrows=True),
)
DOCUMENT_TYPES = Field("document_types", span=Span(until=(V7,)), narrows=True)
_TENANT_PATTERNS = Field("tenant_patterns", required=ALWAYS, refers_to="tenants")

PERMISSIONS = (
    Field("cluster_permissions", version6_name="cluster", refers_to="action_groups"),
    Field(
        "index_permissions",
        Shape.ENTRIES,
        (_INDEX_PATTERNS, _ALLOWED_ACTIONS, *RESTRICTIONS, DOCUMENT_TYPES),
        version6_name="indices",
    ),
    Field(
        "alias_permissions",
        Shape.ENTRIES,
        (Field("alias_patterns", required=ALWAYS), _ALLOWED_ACTIONS, *RESTRICTIONS),
        span=SINCE_FLX_3,
    ),
    Field(
        "data_stream_permissions",
        Shape.ENTRIES,
        (Field("data_stream_patterns", required=ALWAYS), _ALLOWED_ACTIONS, *RESTRICTIONS),
        span=SINCE_FLX_3,
    ),
    Field("tenant_permissions", Shape.ENTRIES, (_TENANT_PATTERNS, _ALLOWED_ACTIONS), version6_name="tenants"),
    Field("exclude_cluster_permissions", span=Span((V7, 46, 1)), refers_to="action_groups", narrows=True),
    Field(
        "exclude_index_permissions",
        Shape.ENTRIES,
        (_INDEX_PATTERNS, Field("actions", required=ALWAYS, refers_to="action_groups")),
        span=Span((V7, 46, 1), until=(FLX, 3)),
        narrows=True,
    ),
)
EXCLUSIONS = tuple(field for field in PERMISSIONS if field.narrows)

TENANT = Kind("tenants", "tenants", "sg_tenants", (DESCRIPTION, *FLAGS), span=SINCE_7, has_static=True)

ACTION_GROUP = Kind(
    "action_groups",
    "actiongroups",
    "sg_action_groups",
    (
        DESCRIPTION,
        Field("type", Shape.TEXT, span=SINCE_7, cosmetic=True, required=Span((FLX, 4))),
        Field("allowed_actions", version6_name="permissions", refers_to="action_groups"),
        *FLAGS,
    ),
    one_of=("allowed_actions",),
    has_static=True,
)

ROLE = Kind(
    "roles",
    "roles",
    "sg_roles",
    (DESCRIPTION, *PERMISSIONS, *FLAGS),
    one_of=("cluster_permissions", "index_permissions"),
    has_static=True,
)

USER = Kind(
    "internal_users",
    "internalusers",
    "sg_internal_users",
    (
        DESCRIPTION,
        Field("backend_roles", version6_name="roles", has_members=True),
        Field("search_guard_roles", span=Span((V7, 36)), has_members=True, refers_to="roles"),
        Field("attributes", Shape.MAPPING),
        *FLAGS,
    ),
    one_of=("backend_roles",),
    has_password=True,
)

MAPPING = Kind(
    "role_mappings",
    "rolesmapping",
    "sg_roles_mapping",
    (
        DESCRIPTION,
        Field("users", has_members=True, check=name_pattern_problem),
        Field("backend_roles", version6_name="backendroles", has_members=True, check=name_pattern_problem),
        Field(
            "and_backend_roles",
            version6_name="and_backendroles",
            span=SINCE_7,
            has_members=True,
            check=name_pattern_problem,
            narrows=True,
        ),
        Field("hosts", has_members=True, check=name_pattern_problem),
        Field("ips", span=RELEASED_FLX, has_members=True, check=mapped_network_problem, identity=network_identity),
        *FLAGS,
    ),
    one_of=("users", "backend_roles", "and_backend_roles", "hosts"),
    named_after="roles",
)

BLOCK = Kind(
    "blocks",
    "blocks",
    "sg_blocks",
    (
        DESCRIPTION,
        Field("type", Shape.TEXT, choices=("name", "ip", "net_mask"), required=ALWAYS, qualifies_members=True),
        Field("verdict", Shape.TEXT, choices=("allow", "disallow"), default="disallow", qualifies_members=True),
        Field(
            "value",
            required=ALWAYS,
            has_members=True,
            is_raw=True,
            check=block_value_problem,
            identity=block_value_identity,
            narrows=True,
        ),
    ),
    span=Span((V7, 41)),
    one_of=("value",),
)

# In the order of writing: each type refers only to those before it.
KINDS = {kind.plural: kind for kind in (TENANT, ACTION_GROUP, ROLE, USER, MAPPING, BLOCK)}
