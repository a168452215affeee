# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The collection's own errors. Their text is written for the operator."""

from __future__ import annotations

import contextlib
from typing import Any, Iterable, Iterator, Sequence

SHOWN_PROBLEMS = 50
SHOWN_NAMES = 10


class SearchGuardError(Exception):
    """Fails the task. `result` holds what the task returns besides the message."""

    def __init__(self, message: str, **result: Any) -> None:
        super().__init__(message)
        self.result = result


class LoginRefused(SearchGuardError):
    """The server answered 401."""


class Forbidden(SearchGuardError):
    """The caller may not use this part of the API."""


class Unsupported(SearchGuardError):
    """This server does not have the feature."""


class StartOver(Exception):
    """What a round has read is of no use for its write, so another round must begin. It never ends a task."""


class NoAnswer(SearchGuardError):
    """A failure that another node may cure, and unless it is `lasting` another try too."""

    def __init__(self, message: str, *, sent: bool, status: int | None = None, lasting: bool = False) -> None:
        super().__init__(message)
        # Whether the server may have acted on the request.
        self.sent = sent
        # None where no HTTP answer came at all.
        self.status = status
        self.lasting = lasting


class Conflict(SearchGuardError):
    """Somebody else wrote first. Nothing of ours was written."""


class Uncertain(SearchGuardError):
    """A write was sent, and only a read can tell whether it landed."""


class Unloadable(SearchGuardError):
    """The server cannot use a document that it has stored."""


class RehearsalAccepted(SearchGuardError):
    """The server has written what it was only meant to judge."""

    def __init__(self, message: str) -> None:
        super().__init__(message, changed=True)


@contextlib.contextmanager
def timeout_as(failure: type[SearchGuardError]) -> Iterator[None]:
    """Ansible's keyword `timeout` raises past every handler. This makes it a failure that can be cleaned up after."""
    try:
        yield
    except BaseException as error:
        if isinstance(error, Exception) or not type(error).__name__.endswith("TimeoutError"):
            raise
        raise failure("The task's timeout has run out.") from None


def raise_problems(problems: Sequence[str]) -> None:
    """Report everything that is wrong with the input in one error."""
    if len(problems) == 1:
        raise SearchGuardError(problems[0], problems=list(problems))
    if problems:
        lines = [f"- {problem}" for problem in problems[:SHOWN_PROBLEMS]]
        if len(problems) > SHOWN_PROBLEMS:
            lines.append(f"- and {len(problems) - SHOWN_PROBLEMS} more, listed in 'problems'")
        raise SearchGuardError("\n".join([f"Found {len(problems)} problems:", *lines]), problems=list(problems))


def listed(names: Iterable[str], at_most: int = SHOWN_NAMES) -> str:
    """Names for a message: quoted, sorted, and not too many."""
    ordered = sorted(set(names))
    text = ", ".join(f"'{name}'" for name in ordered[:at_most])
    return text if len(ordered) <= at_most else f"{text} and {len(ordered) - at_most} more"
