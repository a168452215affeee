# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Which values are secret, and how they stay out of the output."""

from __future__ import annotations

import re
from typing import Any, Iterable, Iterator

from .placeholders import reveals_nothing

try:
    from ansible.module_utils.secrets import register_secrets
except ImportError:
    register_secrets = None

# Before ansible-core 2.22, no_log rewrites a module's results. From then on it masks only what is displayed.
ANSIBLE_REWRITES_RESULTS = register_secrets is None
MASK = "********"
WHOLLY_MASKED = "VALUE_SPECIFIED_IN_NO_LOG_PARAMETER"
VAULT_HEADER = "$ANSIBLE_VAULT;"

_SECRET_KEY = re.compile(
    r"passw|pasw|pwd|passphrase|secret|credential|authorization$|cookie|salt$|personali[sz]ation$|licen[sc]e$"
    r"|(^|[_.-])(hash|token|jwks?|key|apikey|pass)$|(signing|encryption)[_.]key|pemkey_content",
    re.IGNORECASE,
)
# Settings that match the pattern above but hold a name or a switch.
_PUBLIC_KEY = re.compile(r"(roles?|subject|public|client|attribute)_key$|update_password$|_filepath$", re.IGNORECASE)
# The members of a JSON Web Key that describe it.
_JWK_LABELS = frozenset({"kty", "alg", "use", "crv", "kid", "key_ops"})
# The keys inside these are the fields of documents.
_QUERIES = ("dls", "query")
_URL_PASSWORD = re.compile(r"(?:^|://)[^/@:\s]*:(?!//)(\S+)@")
_SECRET_PARAMETER = re.compile(r"[?&][\w-]*(secret|password|token|key)=", re.IGNORECASE)
_BCRYPT = re.compile(r"\$2[abxy]?\$\d\d\$[./A-Za-z0-9]+")


def is_secret_key(key: Any) -> bool:
    return bool(_SECRET_KEY.search(str(key))) and not _PUBLIC_KEY.search(str(key))


def is_secret_value(value: Any, under_secret_key: bool) -> bool:
    if value is None or value == "" or isinstance(value, bool) or reveals_nothing(str(value)):
        return False
    text = str(value)
    return under_secret_key or bool("://" in text and (_URL_PASSWORD.search(text) or _SECRET_PARAMETER.search(text)))


def is_secret_below(key: Any, under_secret_key: bool) -> bool:
    return key not in _JWK_LABELS if under_secret_key else is_secret_key(key)


def secrets_in(value: Any, under_secret_key: bool = False) -> Iterator[str]:
    """The secrets in free-form data, told by the names of their keys."""
    if isinstance(value, dict):
        for key, member in value.items():
            if member is not None and key not in _QUERIES:
                yield from secrets_in(member, is_secret_below(key, under_secret_key))
    elif isinstance(value, list):
        for member in value:
            yield from secrets_in(member, under_secret_key)
    elif is_secret_value(value, under_secret_key):
        yield str(value)


def masked(value: Any, under_secret_key: bool = False) -> Any:
    if isinstance(value, dict):
        return {key: masked(member, is_secret_below(key, under_secret_key)) for key, member in value.items()}
    if isinstance(value, list):
        return [masked(member, under_secret_key) for member in value]
    return MASK if is_secret_value(value, under_secret_key) else value


def with_changes_marked(before: Any, after: Any, shown_before: Any, shown_after: Any) -> Any:
    """The masked new side of a diff, in which a secret shows as changed or not."""
    if isinstance(before, dict) and isinstance(after, dict):
        return {
            key: with_changes_marked(before.get(key), after[key], shown_before.get(key), shown_after[key])
            for key in after
        }
    if isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        return [with_changes_marked(*members) for members in zip(before, after, shown_before, shown_after)]
    return f"{MASK} (changed)" if shown_before == shown_after == MASK and before != after else shown_after


def has_url_password(text: str) -> bool:
    return bool(_URL_PASSWORD.search(text))


def is_vaulted(content: bytes) -> bool:
    return content.startswith(VAULT_HEADER.encode())


def scrub(text: str, secrets: Iterable[str]) -> str:
    """Clean a message that may quote the server, which in turn may quote a secret."""
    for secret in sorted((secret for secret in secrets if secret), key=len, reverse=True):
        text = text.replace(secret, MASK)
    return _BCRYPT.sub(MASK, text)


def register(secrets: Iterable[str]) -> None:
    if register_secrets:
        register_secrets(secrets)


def shown_key(name: str) -> str:
    """A slip such as "password:secret" puts a secret into the key."""
    return re.split(r"[:= ]", name)[0]
