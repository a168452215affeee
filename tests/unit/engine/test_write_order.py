from ansible_collections.sgops.searchguard.plugins.module_utils._entities.kinds import (
    ACTION_GROUP,
    KINDS,
    MAPPING,
    ROLE,
    TENANT,
)
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.model import Change, Desired, Stored
from ansible_collections.sgops.searchguard.plugins.module_utils._plan.order import in_order


def change(kind, name, before, after):
    return Change(Desired(kind, name), None if before is None else Stored(before), after)


def steps(*changes):
    by_kind = {kind: [one for one in changes if one.kind is kind] for kind in KINDS.values()}
    return [[one.name for one in step] for step in in_order(by_kind, list(KINDS.values()))]


def test_grants_come_first_and_each_type_is_one_step():
    changes = [change(TENANT, "-t", {}, None), change(MAPPING, "-m", {}, None), change(ROLE, "-r", {}, None)]
    assert steps(*changes, change(ROLE, "+r", None, {}), change(ACTION_GROUP, "+g", None, {})) == [
        ["+g"],
        ["+r", "-r"],
        ["-m"],
        ["-t"],
    ]


def test_a_removal_waits_for_what_still_uses_it():
    role = change(ROLE, "r", {"cluster_permissions": ["OLD"]}, {"cluster_permissions": ["NEW"]})
    assert steps(change(ACTION_GROUP, "OLD", {}, None), change(ACTION_GROUP, "NEW", None, {}), role) == [
        ["NEW"],
        ["r"],
        ["OLD"],
    ]
