# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""How the generations differ in deciding access. None marks what no source or server has shown for a range."""

from __future__ import annotations

import enum
from dataclasses import dataclass, replace

from .._base.releases import FLX, V6, V7, Release
from .._patterns.logic import Truth


class Tenants(enum.Enum):
    NAMED_IN_ROLES = enum.auto()
    # Any entry gives read, and one action gives write.
    READ_OR_WRITE = enum.auto()
    BY_ACTION = enum.auto()


class Lifting(enum.Enum):
    """When an entry without DLS, FLS or a mask cancels that of another entry."""

    NEVER = enum.auto()
    BY_NODE_SETTING = enum.auto()
    ALWAYS = enum.auto()


@dataclass(frozen=True)
class Generation:
    since: Release
    # -x in a list takes back what came before it.
    negates: bool = False
    # An index pattern that matches an alias grants its members, and _all is every index.
    resolves_patterns: bool = True
    # alias_permissions and data_stream_permissions.
    has_typed_entries: bool = False
    has_index_exclusions: bool = False
    # An exclusion on * may be skipped when a narrower pattern grants the action.
    skips_broad_exclusions: bool = False
    spans_roles: bool = False
    survives_group_cycles: bool = False
    # An update in a bulk request needs the update action, and not the index action.
    checks_updates: bool = True
    # ${attr.internal.x}, and ${user.attrs.x}.
    has_old_attributes: bool = True
    has_new_attributes: bool = False

    tenants: Tenants = Tenants.NAMED_IN_ROLES
    fills_tenant_patterns: Truth = False
    star_writes_tenants: Truth = False
    roles_with_global_tenant: tuple[str, ...] = ()

    lifting: Lifting = Lifting.NEVER
    # Whether the newer code for DLS, FLS and masking runs. None: the setting use_impl decides.
    has_new_restrictions: bool | None = False
    # A restriction under a wildcard that matches an alias binds that alias's members alone.
    aliases_divert_restrictions: Truth = False
    # In the newer code: an entry whose pattern has a variable lifts nothing.
    variables_lift: bool = True
    # In the newer code: a list with both inclusions and exclusions shows the fields that it does not name.
    mixed_fls_shows_rest: bool = False

    # Closed to every role, besides the configuration's own index.
    protected_indices: tuple[str, ...] = ()
    perhaps_protected_indices: tuple[str, ...] = ()
    protected_actions: tuple[str, ...] = (
        "indices:data/*",
        "indices:admin/delete*",
        "indices:admin/mapping/delete*",
        "indices:admin/mapping/put*",
        "indices:admin/freeze*",
        "indices:admin/settings/update*",
        "indices:admin/aliases",
        "indices:admin/close*",
    )
    admin_only_actions: tuple[str, ...] = ()


_6 = Generation((V6,))
_7 = replace(
    _6,
    since=(V7,),
    spans_roles=True,
    tenants=Tenants.READ_OR_WRITE,
    roles_with_global_tenant=("SGS_KIBANA_USER", "SGS_ALL_ACCESS", "sg_kibana_user", "sg_all_access"),
)
_7_39 = replace(
    _7,
    since=(V7, 39),
    has_index_exclusions=True,
    has_new_attributes=True,
    fills_tenant_patterns=None,
    star_writes_tenants=None,
    lifting=Lifting.BY_NODE_SETTING,
    aliases_divert_restrictions=None,
    perhaps_protected_indices=(".searchguard*", ".signals*"),
)
_7_52 = replace(
    _7_39, since=(V7, 52), fills_tenant_patterns=True, star_writes_tenants=True, aliases_divert_restrictions=True
)
_FLX = Generation(
    (FLX,),
    negates=True,
    resolves_patterns=False,
    has_index_exclusions=True,
    skips_broad_exclusions=True,
    spans_roles=True,
    survives_group_cycles=True,
    checks_updates=False,
    has_old_attributes=False,
    has_new_attributes=True,
    tenants=Tenants.BY_ACTION,
    fills_tenant_patterns=True,
    lifting=Lifting.ALWAYS,
    has_new_restrictions=None,
    variables_lift=False,
    mixed_fls_shows_rest=True,
    protected_indices=(
        "searchguard",
        ".searchguard",
        ".searchguard_*",
        ".signals_watches*",
        ".signals_accounts",
        ".signals_settings",
        ".signals_truststores",
        ".signals_proxies",
    ),
    protected_actions=("*",),
    admin_only_actions=("cluster:admin:searchguard:config/*", "cluster:admin:searchguard:internal/*"),
)
_FLX_3 = replace(
    _FLX,
    since=(FLX, 3),
    has_typed_entries=True,
    has_index_exclusions=False,
    skips_broad_exclusions=False,
    has_new_restrictions=True,
    variables_lift=True,
    mixed_fls_shows_rest=False,
)


def generation_of(release: Release) -> Generation:
    return next(one for one in (_FLX_3, _FLX, _7_52, _7_39, _7, _6) if one.since <= release)
