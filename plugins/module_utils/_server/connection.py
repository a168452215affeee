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
from .._base.keystores import Unlocking, as_pem, unlocking_for
from .._base.secrets import has_url_password
from .._base.sources import read_file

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
    "client_key_alias": _option("CLIENT_KEY_ALIAS", "str", no_log=False),
    "ca_path": _option("CA_PATH", "path"),
    "ca_password": _option("CA_PASSWORD", "str", no_log=True),
    "validate_certs": _option("VALIDATE_CERTS", "bool", default=True),
    "cluster_name": _option("CLUSTER_NAME", "str"),
    "timeout": _option("TIMEOUT", "float", default=30),
    "retries": _option("RETRIES", "int", default=5),
    "use_proxy": _option("USE_PROXY", "bool", default=True),
    "config_index": _option("CONFIG_INDEX", "str", default="searchguard"),
    "ca_content": {"type": "str"},
    # The key may stand beside the certificate.
    "client_cert_content": {"type": "str", "no_log": True},
    "client_key_content": {"type": "str", "no_log": True},
}
CONTENT_OPTIONS = {"ca_path": "ca_content", "client_cert": "client_cert_content", "client_key": "client_key_content"}


def variable_of(option: str) -> str:
    return str(CONNECTION_OPTIONS[option]["fallback"][1][0])


@dataclass(frozen=True)
class Pem:
    # The path or the option that it came from, for messages.
    source: str
    text: str = field(repr=False)


@dataclass(frozen=True)
class Tls:
    validate_certs: bool = True
    ca_folder: str | None = None
    ca: Pem | None = None
    client_cert: Pem | None = None
    client_key: Pem | None = None
    client_key_password: str | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Login:
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    token: str | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Connection:
    """Everything that decides where and as whom requests go."""

    urls: tuple[str, ...]
    login: Login
    tls: Tls
    cluster_name: str | None
    timeout: float
    retries: int
    proxies: tuple[tuple[str, str], ...] = field(repr=False)
    config_index: str

    @property
    def secret(self) -> str:
        """What only the holder of this login knows."""
        key = self.tls.client_key or self.tls.client_cert
        return "\0".join([self.login.password or "", self.login.token or "", "".join(key.text.split()) if key else ""])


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
    password = params["client_key_password"] or None
    cert, key = (_pem(params, option) for option in ("client_cert", "client_key"))
    if key and not cert:
        raise SearchGuardError(
            "client_key is set without client_cert, which in AWX's credential is the field 'Admin certificate'."
        )
    if params["ca_path"] and not params["ca_content"] and os.path.isdir(params["ca_path"]):
        return Tls(params["validate_certs"], os.path.abspath(params["ca_path"]), None, cert, key, password)
    ca = _pem(params, "ca_path")
    for variable in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        path = os.environ.get(variable)
        if path and not ca and params["validate_certs"]:
            if os.path.isdir(path):
                return Tls(True, os.path.abspath(path), None, cert, key, password)
            ca = _pem_file(path, variable, Unlocking(is_trust_store=True))
    return Tls(params["validate_certs"], None, ca, cert, key, password)


def _pem(params: dict[str, Any], option: str) -> Pem | None:
    content_option = CONTENT_OPTIONS[option]
    path, text = params[option], (params[content_option] or "").strip()
    if not text:
        return _pem_file(path, option, unlocking_for(option, params.get)) if path else None
    # Text in the task beats a file in the environment.
    if path and path != os.path.expanduser(os.environ.get(variable_of(option), "")):
        raise SearchGuardError(f"Both {option} and {content_option} are set. Give only one of the two.")
    if "-----BEGIN" not in text:
        raise SearchGuardError(
            f"{content_option} takes PEM text, which starts with -----BEGIN. For a file, use {option}."
        )
    # A one-line variable has its line breaks spelt out.
    return Pem(content_option, text.replace("\\n", "\n") + "\n")


def _pem_file(path: str, option: str, unlocking: Unlocking) -> Pem | None:
    """None for an empty file: AWX writes one for a blank credential field."""
    if "-----BEGIN" in path or "\n" in path:
        instead = f" Use {CONTENT_OPTIONS[option]}." if option in CONTENT_OPTIONS else ""
        raise SearchGuardError(f"{option} takes the path of a file, not its content.{instead}")
    try:
        content = read_file(path)
    except OSError as error:
        raise SearchGuardError(
            f"Cannot read {option} '{path}': {error.strerror}. An absolute path is on the host that runs the task. "
            "A relative one is looked for beside the playbook first, and not in the shell's folder."
        ) from None
    return Pem(os.path.abspath(path), as_pem(content, path, unlocking)) if content.strip() else None
