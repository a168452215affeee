# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""Waiting for a cluster with the admin certificate, and telling one that is empty from one that is starting."""

from __future__ import annotations

import contextlib
import enum
import time

from .._base.errors import Uncertain
from .._base.type_names import CONFIG
from .client import LICENSE, Client, not_initialised, pause
from .config_index import FIRST, open_index

FLX_CONFIG = "/_searchguard/config"
HEALTH = "/_searchguard/health"
# A node that loads its own default configuration begins with that within this time of answering.
SETTLING_SECONDS = 2.0
# Elasticsearch's blocks for "state not recovered" and "no master".
_NOT_RECOVERED = {"1", "2"}


class MayBeEmpty(enum.Enum):
    """Where a task has a use for an empty cluster. Elsewhere it waits for somebody else to initialise it."""

    NO = enum.auto()
    # Only one that has a configuration, and cannot load it.
    IF_BROKEN = enum.auto()
    ON_FLX = enum.auto()
    ANYWHERE = enum.auto()


def wait_until_ready_or_empty(client: Client, may_be_empty: MayBeEmpty) -> bool:
    """Whether it is empty."""
    for attempt in range(client.connection.retries + 1):
        if attempt:
            pause(attempt)
        for _address in client.connection.urls:
            if is_up(client):
                return False
            if may_be_empty in (MayBeEmpty.ON_FLX, MayBeEmpty.ANYWHERE) and _stays_empty(client, may_be_empty):
                return True
            client.use_next_address()
    if is_admin(client) and _runs_without_logins(client):
        return False
    raise not_initialised(client.address)


def is_up(client: Client) -> bool:
    return not client.get_retrying(HEALTH, may_be_empty=True).not_initialised


def _stays_empty(client: Client, may_be_empty: MayBeEmpty) -> bool:
    if not _looks_empty(client, may_be_empty):
        return False
    time.sleep(SETTLING_SECONDS)
    return _looks_empty(client, may_be_empty) and not is_up(client)


def _looks_empty(client: Client, may_be_empty: MayBeEmpty) -> bool:
    if not (is_admin(client) and is_recovered(client)):
        return False
    answer = client.get_retrying(FLX_CONFIG, may_be_empty=True)
    if not answer.no_such_route or may_be_empty is MayBeEmpty.ON_FLX:
        return answer.is_empty_cluster
    # sgadmin and the node itself write this document first, and the collection writes it last.
    index = open_index(client)
    if index.trouble() or index.is_another_in_use():
        return False
    config = index.read(CONFIG)
    return config.content is None or config.mark == FIRST


def is_admin(client: Client) -> bool:
    """For a cluster that is not running, where nobody else gets an answer."""
    return client.ask_once("/_nodes/_local/plugins").ok


def is_recovered(client: Client) -> bool:
    """A node that has not recovered the cluster's state sees no index, and must not be taken for an empty one."""
    answer = client.ask_once("/_cluster/state/blocks?local=true")
    return answer.ok and _NOT_RECOVERED.isdisjoint(answer.body.get("blocks", {}).get("global", ()))


def _runs_without_logins(client: Client) -> bool:
    """A configuration whose login methods all fail is loaded, and the admin certificate can mend it."""
    with contextlib.suppress(Uncertain):
        return "cluster_name" in client.send_once("GET", LICENSE).body
    return False
