# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""The connection options, and the checked settings that they become."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies_environment

from ansible.module_utils.errors import AnsibleFallbackNotFound

from .._base.errors import SearchGuardError
from .._base.secrets import has_url_password

WHOSE_VARIABLES = (
    "The variables that count are those of the host and the user that run the task. Over SSH or with become, the "
    "controller's do not arrive: pass them as options, or use delegate_to: localhost without become."
)


def _from_environment(variable: str) -> str:
    # AWX passes a blank credential field as an empty variable.
    value = os.environ.get(variable, "")
    if not value.strip():
        raise AnsibleFallbackNotFound
    return value


def _option(variable: str, kind: str, **more: Any) -> dict[str, Any]:
    return {"type": kind, "fallback": (_from_environment, [f"SEARCHGUARD_{variable}"]), **more}


CONNECTION_OPTIONS = {
    "url": _option("URL", "list", elements="str"),
    "login_user": _option("USER", "str"),
    "login_password": _option("PASSWORD", "str", no_log=True),
    "login_token": _option("TOKEN", "str", no_log=True),
    "client_cert": _option("CLIENT_CERT", "path"),
    "client_key": _option("CLIENT_KEY", "path", no_log=False),
    "client_key_password": _option("CLIENT_KEY_PASSWORD", "str", no_log=True),
    "ca_path": _option("CA_PATH", "path"),
    "validate_certs": _option("VALIDATE_CERTS", "bool", default=True),
    "cluster_name": _option("CLUSTER_NAME", "str"),
    "timeout": _option("TIMEOUT", "float", default=30),
    "retries": _option("RETRIES", "int", default=5),
    "use_proxy": _option("USE_PROXY", "bool", default=True),
    "config_index": _option("CONFIG_INDEX", "str", default="searchguard"),
}


@dataclass(frozen=True)
class Tls:
    validate_certs: bool = True
    ca_path: str | None = None
    client_cert: str | None = None
    client_key: str | None = None
    client_key_password: str | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Login:
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    token: str | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Connection:
    """Everything that decides where and as whom requests go. Equal connections can share a client."""

    urls: tuple[str, ...]
    login: Login
    tls: Tls
    cluster_name: str | None
    timeout: float
    retries: int
    proxies: tuple[tuple[str, str], ...] = field(repr=False)
    config_index: str


def connection_from(params: dict[str, Any]) -> Connection:
    if params["timeout"] <= 0 or params["retries"] < 0:
        raise SearchGuardError("timeout must be above 0, and retries must be 0 or more.")
    return Connection(
        urls=_urls(params["url"] or []),
        login=_login(params),
        tls=_tls(params),
        cluster_name=params["cluster_name"] or None,
        timeout=params["timeout"],
        retries=params["retries"],
        proxies=tuple(sorted(getproxies_environment().items())) if params["use_proxy"] else (),
        config_index=params["config_index"] or "searchguard",
    )


def _urls(given: list[str]) -> tuple[str, ...]:
    if any(has_url_password(url) for url in given):
        raise SearchGuardError("url must not contain a login. Use login_user and login_password.")
    urls = tuple(_url(part.strip()) for url in given for part in url.split(",") if part.strip())
    if not urls:
        raise SearchGuardError(
            f"No address is given. Set url or SEARCHGUARD_URL, for example to https://es1:9200. {WHOSE_VARIABLES}"
        )
    return urls


def _url(text: str) -> str:
    url = text if "://" in text else f"https://{text}"
    try:
        parts = urlsplit(url)
        valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        valid = False
    if not valid or any(character in url for character in "@?# "):
        raise SearchGuardError("url is not a valid address. Write it as https://HOST:PORT, with a path if needed.")
    return url.rstrip("/")


def _login(params: dict[str, Any]) -> Login:
    user, password, token = (params[name] or None for name in ("login_user", "login_password", "login_token"))
    if token and user:
        # A login in the task beats one of the other sort in the environment.
        token_is_inherited = token == os.environ.get("SEARCHGUARD_TOKEN")
        if token_is_inherited == (user == os.environ.get("SEARCHGUARD_USER")):
            raise SearchGuardError("Both login_token and login_user are set. Give only one of the two logins.")
        token = None if token_is_inherited else token
    if token:
        token = token.strip()
        if not (token.isascii() and token.isprintable()):
            raise SearchGuardError("login_token has characters that no token has. Give the JWT alone, on one line.")
        return Login(token=token)
    if bool(user) != bool(password):
        missing = "login_password (SEARCHGUARD_PASSWORD)" if user else "login_user (SEARCHGUARD_USER)"
        raise SearchGuardError(f"A password login also needs {missing}. {WHOSE_VARIABLES}")
    return Login(user, password)


def _tls(params: dict[str, Any]) -> Tls:
    ca_path, cert, key = (_file(params[name], name) for name in ("ca_path", "client_cert", "client_key"))
    if key and not cert:
        raise SearchGuardError("client_key is set without client_cert. Give both.")
    for variable in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        if not ca_path and params["validate_certs"]:
            ca_path = _file(os.environ.get(variable), variable)
    return Tls(params["validate_certs"], ca_path, cert, key, params["client_key_password"] or None)


def _file(path: str | None, option: str) -> str | None:
    """The absolute path, or None for an empty file: AWX writes one for a blank credential field."""
    if not path:
        return None
    if "-----BEGIN" in path or "\n" in path:
        raise SearchGuardError(f"{option} takes the path of a PEM file, not its content.")
    try:
        if not os.path.isdir(path):
            with open(path, "rb") as file:
                if not file.read(1024).strip():
                    return None
    except OSError as error:
        raise SearchGuardError(
            f"Cannot read {option} '{path}': {error.strerror}. The file must be on the host that runs the task."
        ) from None
    return os.path.abspath(path)
