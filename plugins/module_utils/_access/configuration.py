# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the evaluator is given."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Collection, Mapping

from .._base.releases import Release
from .._entities.fields import Kind, Values
from .._patterns.logic import Truth
from .generations import Generation, generation_of

MAPPING_ONLY, BACKENDROLES_ONLY, BOTH = MAPPING_MODES = ("MAPPING_ONLY", "BACKENDROLES_ONLY", "BOTH")


@dataclass(frozen=True)
class Switches:
    """The settings that bear on access, at their defaults. None leaves one to the generation."""

    mapping_mode: str = MAPPING_ONLY
    # Whether anybody but the internal users can log in. None: it is not known.
    external_logins: Truth = False
    resolves_host_names: bool = True
    spans_roles: bool | None = None
    follows_aliases: bool = True
    # do_not_fail_on_forbidden.
    reduces_requests: bool = False
    # The Community edition stores DLS, FLS and masks, and applies none.
    enforces_restrictions: bool = True
    empty_overrides_all: bool = False
    uses_new_restrictions: bool = False
    config_index: str = "searchguard"
    protected_indices: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Configuration:
    release: Release
    # In the common vocabulary, with the built-in ones.
    entities: Mapping[Kind, Mapping[str, Values]]
    switches: Switches = Switches()
    # The types that could not be read, and whether the built-in entities could.
    unread: Collection[Kind] = ()
    has_built_ins: bool = True

    @cached_property
    def generation(self) -> Generation:
        return generation_of(self.release)

    def of(self, kind: Kind) -> Mapping[str, Values]:
        return self.entities.get(kind, {})
