"""Short ways to put a configuration before the access evaluator."""

import os
from unittest import mock

from ansible.module_utils.common.arg_spec import ArgumentSpecValidator

from ansible_collections.sgops.searchguard.plugins.module_utils._access.configuration import Configuration, Switches
from ansible_collections.sgops.searchguard.plugins.module_utils._access.evaluator import Evaluator
from ansible_collections.sgops.searchguard.plugins.module_utils._access.resources import Inventory
from ansible_collections.sgops.searchguard.plugins.module_utils._ansible.options import (
    REVIEW_OPTIONS,
    RULES_OPTIONS,
)
from ansible_collections.sgops.searchguard.plugins.module_utils._ansible.task import Task
from ansible_collections.sgops.searchguard.plugins.module_utils._entities.kinds import KINDS
from ansible_collections.sgops.searchguard.plugins.module_utils._review.question_input import question_of
from ansible_collections.sgops.searchguard.plugins.module_utils._review.questions import Inquiry
from ansible_collections.sgops.searchguard.plugins.module_utils._review.review import Review
from ansible_collections.sgops.searchguard.plugins.module_utils._review.wording import lines_of, surprises_in
from ansible_collections.sgops.searchguard.plugins.module_utils._server.connection import CONNECTION_OPTIONS
from ansible_collections.sgops.searchguard.plugins.module_utils._snapshot.indices import Indices
from tests.support.paths import ansible_environment

SG6, SG38, SG47, SG53, FLX1, FLX4 = (6, 24), (7, 38), (7, 47), (7, 53), (8, 1, 6), (8, 4, 1)
GROUPS = {
    "READ": ["indices:data/read*"],
    "WRITE": ["indices:data/write*"],
    "BULK": ["indices:data/write/bulk"],
    "KIBANA_READ": ["kibana:saved_objects/*/read"],
    "KIBANA_WRITE": ["kibana:saved_objects/*/write"],
}
INDICES = Indices(["hr-1", "hr-2", "logs-a", "orders"], {"people": ["hr-1"]})
FILTER = '{"term": {"region": "emea"}}'


def entry(patterns, actions="READ", **more):
    return {"index_patterns": patterns.split(), "allowed_actions": actions.split(), **more}


def role(*entries, cluster="BULK", **more):
    return {"cluster_permissions": cluster.split(), "index_permissions": list(entries), **more}


def exclusion(patterns, actions="READ"):
    return {"exclude_index_permissions": [{"index_patterns": patterns.split(), "actions": actions.split()}]}


def evaluator(release, roles, *, indices=INDICES, switches=None, unread=(), has_built_ins=True, **entities):
    """Unless `role_mappings` says otherwise, the one user ann has every role."""
    groups = {name: {"allowed_actions": actions} for name, actions in GROUPS.items()}
    entities = {
        "roles": roles,
        "internal_users": {"ann": {}},
        "role_mappings": {name: {"users": ["ann"]} for name in roles},
        **entities,
        "action_groups": groups | entities.get("action_groups", {}),
    }
    by_kind = {KINDS[plural]: found for plural, found in entities.items()}
    unread = [KINDS[plural] for plural in unread]
    configuration = Configuration(release, by_kind, Switches(**(switches or {})), unread, has_built_ins)
    return Evaluator(configuration, Inventory(indices))


def ask(evaluator, action, index=None, tenant=None, subject="user:ann"):
    inquiry = Inquiry(evaluator, question_of(action, index, tenant))
    holding = evaluator.holding(evaluator.principals[subject])
    return inquiry.described(holding, inquiry.for_some(holding))


class Outcome:
    """A review, in each of its forms."""

    def __init__(self, before, after):
        review = Review(before, after)
        effects = review.effects()
        self.changes = [change for effect in effects for change in effect.changes()]
        self.lines = lines_of(review, effects)
        self.warnings = surprises_in(review, effects)


def task_on(lab, **options):
    """A task with the lab's login and the options that judge a plan."""
    with mock.patch.dict(os.environ, ansible_environment(**lab.environment()), clear=True):
        validation = ArgumentSpecValidator(CONNECTION_OPTIONS | REVIEW_OPTIONS | RULES_OPTIONS).validate(options)
        assert not validation.error_messages
        task = Task(validation.validated_parameters)
        assert task.cluster.name
    return task
