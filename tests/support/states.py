"""A cluster's whole configuration, in a form that does not depend on who wrote it."""

import json

from tests.support.targets import FLX

TYPES = ("internalusers", "roles", "rolesmapping", "actiongroups", "tenants", "blocks")


def state_of(lab):
    """Every entity with its hash and flags, and sg_config as the server reads it."""
    documents = lab.witness.documents()
    state = {
        name: {key: _plain(name, body) for key, body in documents[name][1].items() if key != "_sg_meta"}
        for name in TYPES
        if name in documents
    }
    if lab.target.generation != FLX:
        state["config"] = _plain("config", lab.server.request("GET", "/_searchguard/api/sgconfig").json())
    return state


def _plain(type_name, body):
    # Version 6 takes a bare list for an action group.
    return _filled({"permissions": body} if type_name == "actiongroups" and isinstance(body, list) else body or {})


def _filled(value):
    """Without empty fields, with scalars as text, and a list of one as its member."""
    if isinstance(value, dict):
        members = {key: _filled(member) for key, member in value.items()}
        return {key: member for key, member in members.items() if member not in ("null", "false", "", [], {})}
    if isinstance(value, list):
        members = sorted({json.dumps(_filled(member), sort_keys=True) for member in value})
        return json.loads(members[0]) if len(members) == 1 else members
    return value if isinstance(value, str) else json.dumps(value)
