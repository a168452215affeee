# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The subjects: every internal user, and one typical principal for each sort that a mapping lets in from elsewhere."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any, Iterable, Iterator, Mapping, NamedTuple

from .._base.patterns import is_regex
from .._entities.fields import Values
from .._entities.kinds import MAPPING, ROLE, USER
from .._patterns.examples import Search
from .._patterns.patterns import is_plain, pattern_of
from .._patterns.syntax import TooHard
from .configuration import BACKENDROLES_ONLY, MAPPING_ONLY, Configuration

EVERYBODY = "everybody"
USER_PREFIX, BACKEND_ROLE_PREFIX, HOST_PREFIX = PREFIXES = ("user:", "backend_role:", "host:")
# Fills the wildcards of a typical name. No real pattern names a character from Unicode's private area.
_FILLER = "\ue000"
ANY_NAME = _FILLER * 40
_STEPS = 40_000
_HOST_NAME = re.compile(r"[g-zG-Z]")


class Principal(NamedTuple):
    subject: str
    name: str = ANY_NAME
    # Otherwise the name is just a typical one.
    is_named: bool = False
    backend_roles: tuple[str, ...] = ()
    # An address, a network or a host name. None is one that no mapping or block names.
    address: str | None = None
    direct_roles: tuple[str, ...] = ()
    # Only an internal user's are known.
    attributes: Mapping[str, Any] | None = None
    # What depends on the name and comes with a role of everybody's is told once, of everybody.
    is_part_of_everybody: bool = False

    @property
    def is_internal(self) -> bool:
        return self.attributes is not None


def internal_user(name: str, user: Values) -> Principal:
    return Principal(
        USER_PREFIX + name,
        name,
        is_named=True,
        backend_roles=tuple(user.get("backend_roles", ())),
        direct_roles=tuple(user.get("search_guard_roles", ())),
        attributes=user.get("attributes") or {},
    )


def outsider(subject: str, typical: str | None = None) -> Principal:
    """Somebody who is no internal user, and of whom only this is known."""
    text = subject.partition(":")[2]
    typical = typical or typical_name(text)
    principal = Principal(subject, is_part_of_everybody=subject != EVERYBODY)
    if subject.startswith(USER_PREFIX):
        return principal._replace(name=typical, is_named=is_plain(text))
    if subject.startswith(BACKEND_ROLE_PREFIX):
        return principal._replace(backend_roles=(typical,))
    return principal._replace(address=typical) if subject.startswith(HOST_PREFIX) else principal


def principals_of(configuration: Configuration, further_subjects: Iterable[str] = ()) -> dict[str, Principal]:
    principals = {principal.subject: principal for principal in _outsiders(configuration, further_subjects)}
    for name, user in configuration.of(USER).items():
        principals[USER_PREFIX + name] = internal_user(name, user)
    return principals


def in_order(subjects: Iterable[str]) -> list[str]:
    """Everybody, then users, backend roles and hosts."""
    ranks = {prefix[0]: rank for rank, prefix in enumerate((EVERYBODY, *PREFIXES))}
    return sorted(subjects, key=lambda subject: (ranks[subject[0]], subject))


def _outsiders(configuration: Configuration, further_subjects: Iterable[str]) -> Iterator[Principal]:
    mode = configuration.switches.mapping_mode
    mappings = [] if mode == BACKENDROLES_ONLY else list(configuration.of(MAPPING).values())
    subjects = {EVERYBODY, *further_subjects}
    if mode != MAPPING_ONLY:
        subjects.update(BACKEND_ROLE_PREFIX + role for role in configuration.of(ROLE))
    subjects.update(subject for mapping in mappings for subject in _subjects_in(mapping, configuration))
    internal = {USER_PREFIX + name for name in configuration.of(USER)}
    known = subjects | internal
    for subject in sorted(subjects - internal):
        for number, name in enumerate(_sorts(subject, known)):
            principal = outsider(subject, name)
            yield principal._replace(subject=f"{subject} such as {name.replace(_FILLER, 'x')}") if number else principal
    for together in (sorted(set(mapping.get("and_backend_roles", ()))) for mapping in mappings):
        subject = BACKEND_ROLE_PREFIX + "+".join(together)
        if together and subject not in subjects:
            names = ((_sorts(BACKEND_ROLE_PREFIX + text, known) or [typical_name(text)])[0] for text in together)
            yield Principal(subject, backend_roles=tuple(names), is_part_of_everybody=True)


def _sorts(subject: str, known: Iterable[str]) -> list[str]:
    """Names that stand for the subject. One will do for a glob, while /hr|sales/ has names with nothing in common."""
    prefix, colon, text = subject.partition(":")
    if not is_regex(text):
        return [typical_name(text)]
    others = sorted(other.partition(":")[2] for other in known if other.startswith(prefix + colon))
    wildcards = [pattern_of(other) for other in others if not is_plain(other)]
    try:
        return Search(_STEPS, _FILLER).examples([pattern_of(text)], wildcards, {"", *filter(is_plain, others)})
    except TooHard:
        return [typical_name(text)]


def _subjects_in(mapping: Values, configuration: Configuration) -> Iterator[str]:
    for field, prefix in zip(("users", "backend_roles", "hosts", "ips"), (*PREFIXES, HOST_PREFIX)):
        for member in mapping.get(field, ()):
            text = member[1:] if configuration.generation.negates and member.startswith("-") else member
            is_everybody = field != "backend_roles" and text == "*"
            is_host_name = field == "hosts" and is_plain(re.sub(r"[*?]", "", text)) and _HOST_NAME.search(text)
            if not is_everybody and (configuration.switches.resolves_host_names or not is_host_name):
                yield prefix + text


def typical_name(text: str) -> str:
    """A name that matches this pattern, and as few others as can be."""
    if is_plain(text):
        return text
    pattern = pattern_of(text)
    if is_regex(pattern.shape):
        with suppress(TooHard, IndexError):
            return Search(_STEPS, _FILLER).examples([pattern], [], taken=[""])[0]
    return pattern.shape.replace("*", ANY_NAME).replace("?", _FILLER)
