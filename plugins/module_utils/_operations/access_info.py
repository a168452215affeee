# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""sg_access_info: who can do what."""

from __future__ import annotations

from typing import Any

from .._access.evaluator import Evaluator
from .._access.from_snapshot import assumptions_of, evaluator_of, gaps_in
from .._access.principals import ANY_NAME, BACKEND_ROLE_PREFIX, EVERYBODY, USER_PREFIX, Principal
from .._ansible.options import RULES_OPTIONS
from .._ansible.task import Operation, Result, Task
from .._base.errors import raise_problems
from .._plan.goal import Guards
from .._reading.reader import Reader
from .._review.question_input import input_problems, question_of, server_problems
from .._review.questions import Inquiry, Question
from .._review.rules import doubts_about, rules_of, violations_of

BYPASSES = (
    "The admin certificate, whose subject is in searchguard.authcz.admin_dn, can do everything without any role.",
    "Whoever has a role in searchguard.restapi.roles_enabled can use the management API to grant themselves anything.",
)
_PARTS_OF_A_QUESTION = ("action", "index", "tenant", "user", "backend_roles")


def access_info(task: Task) -> Result:
    question = _question(task.params)
    guards = Guards.from_options(task.params)
    rules = rules_of(guards.access_rules)
    reader = Reader(task.cluster)
    evaluator = reader.with_reads(lambda: evaluator_of(reader.snapshot, guards.assumed))
    task.warn(*gaps_in(evaluator))
    assumptions = assumptions_of(reader.snapshot, evaluator, guards.assumed)
    result: Result = {"grants": [], "bypasses": list(BYPASSES), "assumptions": assumptions, "violations": []}
    if question:
        _refuse(list(server_problems(question, evaluator)))
        inquiry = Inquiry(evaluator, question)
        principal = _principal(task, evaluator)
        result.update(_about_one(inquiry, principal) if principal else {"grants": list(inquiry.grants())})
    if rules:
        result["violations"] = violations_of(rules, evaluator)
        task.warn(*doubts_about(rules, evaluator))
    return result


def _question(params: dict[str, Any]) -> Question | None:
    if params["access_rules"] and all(params[name] is None for name in _PARTS_OF_A_QUESTION):
        return None
    problems = list(input_problems(params["action"], params["index"], params["tenant"]))
    if any(not name.strip() for name in (params["user"], *(params["backend_roles"] or ())) if name is not None):
        problems.append("user and backend_roles take names, and one is blank.")
    _refuse(problems)
    return question_of(params["action"], params["index"], params["tenant"])


def _principal(task: Task, evaluator: Evaluator) -> Principal | None:
    name, backend_roles = task.params["user"], task.params["backend_roles"]
    if name is None and backend_roles is None:
        return None
    if name is None:
        subject = BACKEND_ROLE_PREFIX + "+".join(backend_roles) if backend_roles else EVERYBODY
        return Principal(subject, ANY_NAME, backend_roles=tuple(backend_roles))
    known = evaluator.principals.get(USER_PREFIX + name)
    if known and known.is_internal:
        return known._replace(backend_roles=tuple(dict.fromkeys([*known.backend_roles, *(backend_roles or ())])))
    if backend_roles is None:
        task.warn(f"'{name}' is no internal user. The answer is for somebody of that name from another login method.")
    return Principal(USER_PREFIX + name, name, is_named=True, backend_roles=tuple(backend_roles or ()))


def _about_one(inquiry: Inquiry, principal: Principal) -> Result:
    holding = inquiry.evaluator.holding(principal)
    grant = inquiry.described(holding, inquiry.for_some(holding))
    grants = [] if grant["verdict"] == "denied" else [grant]
    return {"grants": grants, "verdict": grant["verdict"], "reason": grant["reason"]}


def _refuse(problems: list[str]) -> None:
    raise_problems([f"The question cannot be answered: {problem}" for problem in problems])


ACCESS_INFO = Operation(
    access_info,
    {
        "index": {"type": "str"},
        "tenant": {"type": "str"},
        "action": {"type": "str"},
        "user": {"type": "str"},
        "backend_roles": {"type": "list", "elements": "str"},
        **RULES_OPTIONS,
    },
    {"mutually_exclusive": [("index", "tenant")], "required_one_of": [("action", "access_rules")]},
)
