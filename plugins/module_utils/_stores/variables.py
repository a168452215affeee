# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""FLX's variables, all at once."""

from __future__ import annotations

from typing import Mapping

from .._base.type_names import VARIABLES
from .._entities.fields import Values
from .._server.client import segment
from .._server.cluster import Cluster
from .._server.readiness import FLX_CONFIG


def stored_variables(cluster: Cluster) -> dict[str, Values]:
    """An encrypted value comes encrypted, and any node with the same key takes it back."""
    found = cluster.client.get_retrying(f"{FLX_CONFIG}/vars").expect_ok("read the variables").get("data") or {}
    return {name: without_time(variable) for name, variable in found.items()}


def variable_batches(variables: Mapping[str, Values]) -> list[dict[str, Values]]:
    """Each takes one request."""
    if any("encrypted" in variable for variable in variables.values()):
        return [dict(variables)]
    return [{name: variable} for name, variable in variables.items()]


def write_variables(cluster: Cluster, batch: Mapping[str, Values]) -> None:
    if any("encrypted" in variable for variable in batch.values()):
        # Only the route that replaces all variables takes an encrypted value. It has no guard, so the read is fresh.
        body = {VARIABLES: {"content": {**stored_variables(cluster), **batch}}}
        cluster.client.send_once("PUT", FLX_CONFIG, body).expect_written("write the variables")
        return
    ((name, variable),) = batch.items()
    answer = cluster.client.send_once("PUT", f"{FLX_CONFIG}/vars/{segment(name)}", variable)
    answer.expect_written(f"write the variable '{name}'")


def without_time(variable: Values) -> Values:
    return {key: value for key, value in variable.items() if key != "updated"}
