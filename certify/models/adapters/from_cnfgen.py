"""CNFgen's CNF and OPB formulas."""

from typing import Any

from cnfgen.formula.basecnf import BaseCNF

from certify.models.adapters import literals, not_a_model, unsupported


def read(model: Any) -> dict[str, Any]:
    if isinstance(model, BaseCNF):
        clauses = list(model.clauses())
        variables = literals.binaries(model.number_of_variables(), clauses)
        return {"variables": variables, "clauses": list(map(literals.clause, clauses))}
    if not any(base.__name__ == "BaseOPB" for base in type(model).__mro__):  # older releases lack the class
        raise not_a_model(model, "a CNF or an OPB formula")
    constraints = []
    for *pairs, relation, bound in model.constraints():
        if relation not in (">=", "=="):
            raise unsupported(f"CNFgen's relation {relation!r}")
        constraints.append((literals.weighted_sum(pairs), relation, bound))
    cost = literals.weighted_sum(getattr(model, "objective", list)() or ())
    return {"variables": literals.binaries(model.number_of_variables()), "constraints": constraints, "cost": cost}
