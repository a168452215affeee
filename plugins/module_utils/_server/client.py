# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Requests to a cluster: the login, failing over, and repeating what is safe to repeat."""

from __future__ import annotations

import base64
import json
import math
import random
import time
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from .._base.errors import LoginRefused, NoAnswer, SearchGuardError, Uncertain
from .._base.secrets import register
from .answer import ALLOW_METHODS, Answer
from .certificates import Certificate
from .connection import WHOSE_VARIABLES, Connection, Login
from .login_advice import admin_dn_advice
from .transport import Transport

API = "/_searchguard/api"
LICENSE = "/_searchguard/license"
AUTHINFO = "/_searchguard/authinfo"
LONGEST_PAUSE = 8.0
# A proxy says these while a node is away. Its other refusals are its rules, which another try does not change.
_PASSING_REFUSALS = (404, 408)


def segment(name: str) -> str:
    """A name as one segment of a path."""
    return quote(name, safe="") if name.strip(".") else "%2E" * len(name)


def pause(failures: int) -> None:
    """Wait up to 0.5 s after the first failure, doubling up to the longest pause."""
    time.sleep(min(LONGEST_PAUSE, 2 ** (min(failures, 5) - 2)) * random.uniform(0.75, 1))


def not_initialised(address: str, sent: bool = False) -> NoAnswer:
    advice = (
        "If the cluster is starting, raise retries. If it is new, load its first configuration with sg_apply and the "
        "admin certificate. Versions 6 and 7 need sg_config.yml and include_config: true for that."
    )
    return NoAnswer(f"Search Guard is not initialised at {address}. {advice}", sent=sent, status=503)


class Client:
    def __init__(self, connection: Connection, transport: Transport | None = None) -> None:
        self.connection = connection
        self._transport = transport or Transport(connection)
        self._addresses = list(connection.urls)
        self._vetted: set[str] = set()
        self._next_login: Login | None = None
        self._use(connection.login)

    @property
    def address(self) -> str:
        return self._addresses[0]

    @property
    def prefers_whole_types(self) -> bool:
        return self._transport.prefers_whole_types

    @property
    def node_certificate(self) -> Certificate | None:
        return self._transport.node_certificate(self.address)

    def get_retrying(self, path: str, *, may_be_empty: bool = False) -> Answer:
        """With `may_be_empty`, "not initialised" is an answer and no reason to wait."""
        return self._send("GET", path, None, 0, repeatable=True, may_be_empty=may_be_empty)

    def send_retrying(self, method: str, path: str, body: Any = None, *, extra_seconds: float = 0) -> Answer:
        """For a request that changes nothing, or that does no harm when it is repeated."""
        return self._send(method, path, body, extra_seconds, repeatable=True)

    def send_once(self, method: str, path: str, body: Any = None, *, extra_seconds: float = 0) -> Answer:
        """Raises Uncertain when it may have arrived and its answer did not."""
        return self._send(method, path, body, extra_seconds, repeatable=False)

    def ask_once(self, path: str, *, extra_seconds: float = 0) -> Answer:
        """A GET for which a server's fault, or "not initialised", is an answer too."""
        try:
            return self._send("GET", path, None, extra_seconds, repeatable=False, may_be_empty=True)
        except Uncertain as doubt:
            return Answer(0, str(doubt))

    def use_next_address(self) -> None:
        self._addresses.append(self._addresses.pop(0))

    def as_other(self, login: Login, keeps_certificate: bool = False) -> Client:
        """A client for testing a login. It must not keep the admin certificate, which makes any login succeed."""
        tls = self.connection.tls
        tls = tls if keeps_certificate else replace(tls, client_cert=None, client_key=None)
        other = Client(replace(self.connection, urls=tuple(self._addresses), login=login, tls=tls))
        other._vetted = self._vetted
        return other

    def password_may_be(self, password: str) -> None:
        """The caller's own password is being changed: switch to it once the old one is refused."""
        self._next_login = replace(self.login, password=password)

    def password_is_changed(self) -> None:
        if self._next_login:
            self._use(self._next_login)
            self._next_login = None

    def close(self) -> None:
        self._transport.close()

    def _use(self, login: Login) -> None:
        self.login = login
        self._headers = {"Accept": "application/json", "Content-Type": "application/json"}
        if login.token:
            self._headers["Authorization"] = f"Bearer {login.token}"
        elif login.user:
            encoded = base64.b64encode(f"{login.user}:{login.password}".encode()).decode()
            register([encoded])
            self._headers["Authorization"] = f"Basic {encoded}"

    def _send(
        self, method: str, path: str, body: Any, extra_seconds: float, repeatable: bool, may_be_empty: bool = False
    ) -> Answer:
        data = None if body is None else json.dumps(body, separators=(",", ":")).encode()
        ever_sent = False
        for attempt in range(self.connection.retries + 1):
            if attempt:
                pause(attempt)
            failures = []
            for _unused in range(len(self._addresses)):
                try:
                    self._vet_address()
                    answer = self._exchange(method, path, data, extra_seconds)
                    if not (may_be_empty and answer.not_initialised):
                        self._raise_unless_usable(answer, repeatable, method, len(data or b""))
                    return answer
                except NoAnswer as failure:
                    failures.append(failure)
                    ever_sent = ever_sent or failure.sent
                    self.use_next_address()
                    if failure.sent and not repeatable:
                        raise Uncertain(str(failure)) from None
            if all(failure.lasting for failure in failures):
                break
        raise NoAnswer(" ".join(map(str, failures)), sent=ever_sent, status=failures[-1].status)

    def _vet_address(self) -> None:
        """Check the cluster's name at every address before it is used, a fail-over included."""
        expected = self.connection.cluster_name
        if not expected or self.address in self._vetted:
            return
        try:
            found = self._cluster_name()
        except NoAnswer as failure:
            failure.sent = False
            raise
        if found != expected:
            actual = f"belongs to the cluster '{found}'" if found else "does not tell the name of its cluster"
            raise SearchGuardError(f"{self.address} {actual}, but cluster_name is '{expected}'. Check url.")
        self._vetted.add(self.address)

    def _cluster_name(self) -> str | None:
        answer = self._exchange("GET", LICENSE, None, 0)
        if "cluster_name" not in answer.body:
            # An empty cluster has no licence to show.
            answer = self._exchange("GET", "/", None, 0)
        self._raise_unless_usable(answer, repeatable=True)
        return answer.body.get("cluster_name")

    def _exchange(self, method: str, path: str, data: bytes | None, extra_seconds: float) -> Answer:
        timeout = self.connection.timeout + extra_seconds
        answer = self._transport.exchange(method, self.address, path, self._headers, data, timeout)
        if answer.status == 401:
            # Release 53 answers a revoked token twice, and the connection is of no use after that.
            self._transport.close()
        if answer.status == 401 and self._next_login:
            self.password_is_changed()
            return self._exchange(method, path, data, extra_seconds)
        return answer

    def _raise_unless_usable(self, answer: Answer, repeatable: bool, method: str = "GET", body_bytes: int = 0) -> None:
        status = answer.status
        if status == 401:
            raise LoginRefused(f"{self.address} refused the login (401). {self._login_advice()}")
        if 300 <= status < 400:
            target = answer.headers.get("Location", "").partition("?")[0]
            raise SearchGuardError(
                f"{self.address} redirects to '{target}'. Redirects are not followed: set url to the cluster itself."
            )
        if status == 413:
            message = (
                f"{self.address} refused a request of {math.ceil(body_bytes / 1024):,} KiB as too large (413). Raise "
                "the proxy's limit, such as client_max_body_size in nginx, or the node's http.max_content_length."
            )
            raise NoAnswer(message, sent=False, status=status, lasting=True)
        if answer.not_initialised:
            raise not_initialised(self.address, sent=status != 503)
        # Taken for an answer, a 500 to a question would be read as "no" or "unknown".
        if status in (429, 502, 503, 504) or (repeatable and answer.is_server_fault):
            message = f"{self.address} answered {status} ({answer.reason}). Try later, or raise retries."
            raise NoAnswer(message, sent=status != 429, status=status)
        if not answer.is_json and (answer.ok or answer.is_page):
            what = answer.reason if answer.is_page else "not JSON"
            message = f"The answer of {self.address} ({status}) is {what}. Check that url leads to Elasticsearch."
            is_rule = (400 <= status < 500 and status not in _PASSING_REFUSALS) or status == 501
            if is_rule and method != "GET":
                message = f"A proxy at {self.address} refused {method} with {status}. {ALLOW_METHODS}"
            raise NoAnswer(message, sent=not is_rule, status=status, lasting=is_rule)

    def _login_advice(self) -> str:
        if self.login.token:
            return "login_token is wrong, expired or revoked, or its owner is blocked."
        if self.login.user:
            return f"Check login_user '{self.login.user}' and login_password, and that no block catches this caller."
        if self.connection.tls.client_cert:
            advice = admin_dn_advice(self.connection.tls, self.node_certificate)
            return f"Without a login, client_cert must be an admin certificate. {advice}"
        return f"Set login_user and login_password, login_token, or client_cert and client_key. {WHOSE_VARIABLES}"


def plugin_version(client: Client) -> str | None:
    """None for a caller who may not monitor the cluster."""
    nodes = client.get_retrying("/_nodes/_local/plugins").body.get("nodes") or {}
    plugins = (plugin for node in nodes.values() for plugin in node.get("plugins", []))
    return next((str(plugin["version"]) for plugin in plugins if "search-guard" in plugin["name"]), None)
