"""PuLP's problems. Variables are labelled by name."""

from typing import Any

import pulp

from certify.models.adapters import not_a_model, unsupported
from certify.models.adapters.solver_view import SolverView

_KINDS = {pulp.LpInteger: "integer", pulp.LpContinuous: "continuous"}
#: What PuLP puts in a constant objective when it solves.
_DUMMY = "__dummy"


def _terms(expression: Any) -> list[tuple[Any, ...]]:
    return [(weight, variable.name) for variable, weight in expression.items() if variable.name != _DUMMY]


def _variable(view: SolverView, variable: Any, is_sent: bool) -> tuple[Any, ...]:
    if variable.cat not in _KINDS:
        raise unsupported(f"the category {variable.cat!r} of PuLP's variable {variable.name!r}")
    limits = variable.lowBound, variable.upBound
    if is_sent:
        return view.variable(variable.name, _KINDS[variable.cat], *limits)
    return view.idle_variable(variable.name, variable.cat == pulp.LpInteger, variable.varValue, *limits)


def _row(view: SolverView, row: Any) -> tuple[Any, ...]:
    side = -row.constant
    low, high = None if row.sense == pulp.LpConstraintLE else side, None if row.sense == pulp.LpConstraintGE else side
    return view.row(_terms(row), low, high)


def read(model: Any) -> dict[str, Any]:
    if not isinstance(model, pulp.LpProblem):
        raise not_a_model(model, "an LpProblem")
    if model.has_sos() if hasattr(model, "has_sos") else model.sos1 or model.sos2:  # the method is from PuLP 4
        raise unsupported("PuLP's special ordered sets")
    # From PuLP 3.3, `constraints` is to be called.
    rows = model.constraints() if callable(model.constraints) else model.constraints.values()
    objective, view = model.objective, SolverView()
    variables = [variable for variable in model.variables() if variable.name != _DUMMY]
    # PuLP 3 lists only the variables that it sends to a solver. PuLP 4 lists all, and has a method for those.
    sent = {variable.name for variable in getattr(model, "exported_variables", model.variables)()}
    return view.fields(
        {
            "variables": [_variable(view, variable, variable.name in sent) for variable in variables],
            "constraints": [_row(view, row) for row in rows],
            "cost": [] if objective is None else [(objective.constant,), *_terms(objective)],
            "maximize": model.sense == pulp.LpMaximize,
        }
    )
