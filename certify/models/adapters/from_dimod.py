"""dimod's binary, general and constrained quadratic models."""

from typing import Any

import dimod

from certify.models.adapters import not_a_model, unsupported

_KINDS = {"BINARY": "binary", "SPIN": "spin", "INTEGER": "integer", "REAL": "continuous"}


def _terms(expression: Any) -> list[tuple[Any, ...]]:
    linear = ((bias, label) for label, bias in expression.iter_linear())
    return [(expression.offset,), *linear, *((bias, u, v) for u, v, bias in expression.iter_quadratic())]


def _variable(model: Any, label: Any) -> Any:
    name = model.vartype(label).name
    if name not in _KINDS:
        raise unsupported(f"dimod's {name} variable {label!r}")
    is_two_valued = name in ("BINARY", "SPIN")
    return _KINDS[name] if is_two_valued else (_KINDS[name], model.lower_bound(label), model.upper_bound(label))


def read(model: Any) -> dict[str, Any]:
    if isinstance(model, dimod.BinaryQuadraticModel):
        return {"variables": dict.fromkeys(model.variables, _KINDS[model.vartype.name]), "cost": _terms(model)}
    if not isinstance(model, dimod.QuadraticModel | dimod.ConstrainedQuadraticModel):
        raise not_a_model(model, "a binary, general or constrained quadratic model")
    variables = {label: _variable(model, label) for label in model.variables}
    if isinstance(model, dimod.QuadraticModel):
        return {"variables": variables, "cost": _terms(model)}
    constraints = []
    for name, constraint in model.constraints.items():
        if constraint.lhs.is_soft():
            raise unsupported(f"dimod's soft constraint {name!r}")
        constraints.append((_terms(constraint.lhs), constraint.sense.value, constraint.rhs))
    return {"variables": variables, "constraints": constraints, "cost": _terms(model.objective)}
