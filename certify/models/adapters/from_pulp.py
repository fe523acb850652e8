"""PuLP's problems. Variables are labelled by name."""

from typing import Any

import pulp

from certify.models.adapters import not_a_model, unsupported

_RELATIONS = {pulp.LpConstraintLE: "<=", pulp.LpConstraintGE: ">=", pulp.LpConstraintEQ: "=="}
_KINDS = {pulp.LpInteger: "integer", pulp.LpContinuous: "continuous"}
#: What PuLP puts in a constant objective when it solves.
_DUMMY = "__dummy"


def _terms(expression: Any) -> list[tuple[Any, ...]]:
    return [(weight, variable.name) for variable, weight in expression.items() if variable.name != _DUMMY]


def _variable(variable: Any) -> tuple[Any, ...]:
    if variable.cat not in _KINDS:
        raise unsupported(f"the category {variable.cat!r} of PuLP's variable {variable.name!r}")
    if variable.isBinary():
        return variable.name, "binary"
    return variable.name, _KINDS[variable.cat], variable.lowBound, variable.upBound


def read(model: Any) -> dict[str, Any]:
    if not isinstance(model, pulp.LpProblem):
        raise not_a_model(model, "an LpProblem")
    if model.has_sos() if hasattr(model, "has_sos") else model.sos1 or model.sos2:  # the method is from PuLP 4
        raise unsupported("PuLP's special ordered sets")
    # From PuLP 3.3, `constraints` is to be called.
    rows = model.constraints() if callable(model.constraints) else model.constraints.values()
    objective = model.objective
    return {
        "variables": [_variable(variable) for variable in model.variables() if variable.name != _DUMMY],
        "constraints": [(_terms(row), _RELATIONS[row.sense], -row.constant) for row in rows],
        "cost": [] if objective is None else [(objective.constant,), *_terms(objective)],
        "maximize": model.sense == pulp.LpMaximize,
    }
