# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""From a principal to roles."""

from __future__ import annotations

from collections import defaultdict
from typing import Iterable, Iterator, Mapping, NamedTuple

from .._base.addresses import is_within
from .._entities.fields import Values
from .._patterns.logic import Truth, all_of, any_of
from .._patterns.patterns import Matcher, is_plain, list_matches, matches
from .configuration import BACKENDROLES_ONLY, MAPPING_ONLY
from .principals import ANY_NAME, Principal

_LABELS = {"users": "user", "backend_roles": "backend role", "hosts": "host"}


class Link(NamedTuple):
    """One reason for which a principal has a role."""

    role: str
    text: str
    is_sure: bool = True


class Mappings:
    def __init__(
        self, mappings: Mapping[str, Values], negates: bool, mode: str = MAPPING_ONLY, match: Matcher = matches
    ) -> None:
        self._negates = negates
        self._mode = mode
        self._match = match
        self._mappings = {} if mode == BACKENDROLES_ONLY else mappings
        # By field and member, so that thousands of users do not each meet thousands of mappings.
        self._by_member: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._with_patterns: dict[str, list[str]] = defaultdict(list)
        self._known: dict[tuple[str, str], list[Link]] = {}
        self._known_together: dict[tuple[str, ...], list[Link]] = {}
        for role, mapping in self._mappings.items():
            self._index(role, mapping)

    def links(self, principal: Principal) -> list[Link]:
        links = [Link(role, "search_guard_roles") for role in principal.direct_roles]
        links += self._by("users", principal.name)
        for backend_role in principal.backend_roles:
            links += self._by("backend_roles", backend_role)
            if self._mode != MAPPING_ONLY:
                links.append(Link(backend_role, f"backend role {backend_role}"))
        if principal.backend_roles not in self._known_together:
            self._known_together[principal.backend_roles] = list(self._by_all_of(principal.backend_roles))
        links += self._known_together[principal.backend_roles]
        links += self._by("hosts", ANY_NAME if principal.address is None else principal.address)
        for role in self._with_patterns["ips"]:
            networks = (one for one in self._mappings[role]["ips"] if is_within(principal.address, one))
            links += [Link(role, f"network {network} > mapping {role}") for network in networks]
        return links

    def _index(self, role: str, mapping: Values) -> None:
        for field in _LABELS:
            members = mapping.get(field, ())
            if all(is_plain(member) and not member.startswith("-") for member in members):
                for member in dict.fromkeys(members):
                    self._by_member[field, member].append(role)
            else:
                self._with_patterns[field].append(role)
        for field in ("and_backend_roles", "ips"):
            if mapping.get(field):
                self._with_patterns[field].append(role)

    def _by(self, field: str, name: str) -> list[Link]:
        if (field, name) not in self._known:
            self._known[field, name] = list(self._look_up(field, name))
        return self._known[field, name]

    def _look_up(self, field: str, name: str) -> Iterator[Link]:
        for role in self._by_member.get((field, name), ()):
            yield Link(role, f"{_LABELS[field]} {name} > mapping {role}")
        for role in self._with_patterns[field]:
            members = self._mappings[role][field]
            holds = list_matches(members, name, self._negates, self._match)
            if holds is not False:
                member = next((one for one in members if self._match(one, name) in (True, holds)), name)
                yield Link(role, f"{_LABELS[field]} {member} > mapping {role}", is_sure=bool(holds))

    def _by_all_of(self, backend_roles: tuple[str, ...]) -> Iterator[Link]:
        for role in self._with_patterns["and_backend_roles"]:
            patterns = self._mappings[role]["and_backend_roles"]
            holds = all_of(self._matches_any(pattern, backend_roles) for pattern in patterns)
            if holds is not False:
                yield Link(role, f"backend roles {' and '.join(patterns)} > mapping {role}", is_sure=bool(holds))

    def _matches_any(self, pattern: str, names: Iterable[str]) -> Truth:
        return any_of(self._match(pattern, name) for name in names)
