"""Pyomo's concrete models. Variables are labelled by name, as in "x[1,2]"."""

from typing import Any

import pyomo.core as pyomo
from pyomo.core.base.block import BlockData
from pyomo.core.expr import identify_variables
from pyomo.repn import generate_standard_repn

from certify.models.adapters import not_a_model, unsupported
from certify.models.adapters.solver_view import SolverView

_KNOWN = ("Var", "Constraint", "Objective", "Block", "Param", "Set", "SetOf", "RangeSet", "Expression", "Suffix")
#: These constrain nothing by themselves. Pyomo's transformations leave them behind.
_INERT = ("BuildAction", "BuildCheck", "BooleanVar", "Port", "Connector", "ContinuousSet", "ExternalFunction")


def _is_undiscretised(component: Any) -> bool:
    return component.ctype.__name__ == "ContinuousSet" and not component.get_discretization_info()


def _variable(view: SolverView, variable: Any, is_mentioned: bool) -> tuple[Any, ...]:
    if not is_mentioned:
        return view.idle_variable(variable.name, variable.is_integer(), variable.value, variable.lb, variable.ub)
    if not (variable.is_integer() or variable.is_continuous()):
        raise unsupported(f"the domain {variable.domain} of Pyomo's variable {variable.name!r}")
    kind = "integer" if variable.is_integer() else "continuous"
    if variable.fixed:
        if variable.value is None:
            raise unsupported(f"Pyomo's variable {variable.name!r}, which is fixed at no value")
        # Some of Pyomo's solvers then call the model infeasible, and others solve it.
        low, high = (variable.value if end is None else end for end in variable.bounds)
        if not low <= variable.value <= high or (kind == "integer" and variable.value % 1):
            raise unsupported(f"Pyomo's variable {variable.name!r}, which is fixed outside its domain or bounds")
        return variable.name, kind, variable.value, variable.value
    return view.variable(variable.name, kind, variable.lb, variable.ub)


def read(model: Any) -> dict[str, Any]:
    if not isinstance(model, BlockData) or not model.parent_component().is_constructed():
        raise not_a_model(model, "a ConcreteModel, or an instance of an abstract one")
    if not model.active:
        raise unsupported(f"Pyomo's block {model.name!r}, which is deactivated")
    for component in model.component_objects(active=True):
        if component.ctype is pyomo.Suffix and component.local_name == "sosno":
            raise unsupported(f"the special ordered sets in Pyomo's Suffix {component.name!r}")
        if component.ctype.__name__ not in _KNOWN + _INERT or _is_undiscretised(component):
            raise unsupported(f"Pyomo's {component.ctype.__name__} {component.name!r}")
    known = {v.name: v for v in model.component_data_objects(pyomo.Var, active=True)}
    view, mentioned = SolverView(), set[str]()

    def name(variable: Any) -> str:
        if known.setdefault(variable.name, variable) is not variable:
            raise unsupported(f"two Pyomo variables that are both called {variable.name!r}")
        return str(variable.name)

    def terms(expression: Any, owner: Any) -> list[tuple[Any, ...]]:
        mentioned.update(map(name, identify_variables(expression)))
        form = generate_standard_repn(expression, quadratic=True)
        if form.nonlinear_expr is not None:
            raise unsupported(f"{form.nonlinear_expr} in Pyomo's {owner.name!r}, which is not linear or quadratic")
        linear = zip(form.linear_coefs, map(name, form.linear_vars), strict=True)
        products = zip(form.quadratic_coefs, form.quadratic_vars, strict=True)
        return [(form.constant,), *linear, *((weight, name(u), name(v)) for weight, (u, v) in products)]

    rows = model.component_data_objects(pyomo.Constraint, active=True)
    found: dict[str, Any] = {"constraints": [view.row(terms(row.body, row), row.lb, row.ub) for row in rows]}
    objectives = list(model.component_data_objects(pyomo.Objective, active=True))
    if len(objectives) > 1:
        raise unsupported(f"several active Pyomo objectives: {', '.join(goal.name for goal in objectives)}")
    for goal in objectives:
        found |= {"cost": terms(goal.expr, goal), "maximize": not goal.is_minimizing()}
    variables = [_variable(view, v, v.fixed or label in mentioned) for label, v in known.items()]
    return view.fields(found | {"variables": variables})
