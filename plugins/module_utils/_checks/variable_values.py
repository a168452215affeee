# Copyright (c) 2026 the sgops.searchguard contributors
# GNU General Public License v3.0+ (see COPYING or https://www.gnu.org/licenses/gpl-3.0.txt)
"""What the value of one of FLX's variables does to the entities that use it. The server checks none of it."""

from __future__ import annotations

from typing import Any, Iterator

from .._base.placeholders import variables_in, with_variable
from .._base.releases import Abilities
from .._entities.fields import Values
from .._entities.member_values import name_pattern_problem
from .._entities.model import Desired
from .._entities.no_effect import values_without_effect
from .._entities.values import from_server
from .._plan.plan import Plan
from .._snapshot import parts
from .findings import Notice, Problem


def unfit_variables(plan: Plan) -> Iterator[Notice | Problem]:
    if not plan.before.has_config_api:
        return
    for desired in (one for one in plan.goal.declared if not one.absent and one.members != "remove"):
        for name in sorted(variables_in(desired.values)):
            variable = plan.goal.variables.get(name) or plan.before.get(parts.VARIABLES).get(name) or {}
            # An encrypted one shows no value.
            if "value" in variable:
                yield from with_value(desired, desired.values, name, variable["value"], plan.before)


def with_value(entity: Desired, raw: Values, name: str, value: Any, server: Abilities) -> Iterator[Notice | Problem]:
    """No message quotes the value, which may be secret."""
    kind = entity.kind
    plain, filled = (from_server(kind.by_name, one) for one in (raw, with_variable(raw, name, value)))
    subject = f"the value of the variable '{name}'"
    for field in (field for field in kind.fields if field.check):
        for member in set(filled.get(field.name, ())).difference(plain.get(field.name, ())):
            problem = field.check and field.check(member, filled)
            if problem:
                text = entity.problem(f"in {field.name}, {subject} {problem}.")
                yield Problem(text) if name_pattern_problem(member, filled) else Notice(text)
    known = set(values_without_effect(kind, entity.name, _in_the_table(entity, plain), server))
    for remark in values_without_effect(kind, entity.name, _in_the_table(entity, filled), server):
        if remark not in known:
            yield Notice(entity.problem(f"in {remark.part}, {subject} {remark.text}. A variable is one member there."))


def _in_the_table(entity: Desired, values: Values) -> Values:
    return {name: value for name, value in values.items() if name in entity.kind.by_name}
