"""PySAT's CNF, CNFPlus, WCNF and WCNFPlus. A long soft clause i gets a variable ("broken", i), which it determines."""

from typing import Any

from pysat import formula

from certify.models.adapters import literals, not_a_model


def read(model: Any) -> dict[str, Any]:
    if not isinstance(model, formula.CNF | formula.WCNF):
        raise not_a_model(model, "a CNF, CNFPlus, WCNF or WCNFPlus")
    is_weighted = isinstance(model, formula.WCNF)
    hard, soft = (model.hard, model.soft) if is_weighted else (model.clauses, [])
    at_most = getattr(model, "atms" if is_weighted else "atmosts", [])
    variables = literals.binaries(model.nv, hard, soft, [entry[0] for entry in at_most])
    clauses, constraints, cost = list(map(literals.clause, hard)), [], []
    for counted, most, *given in at_most:
        weights = given[0] if given and given[0] else [1] * len(counted)
        constraints.append((literals.weighted_sum(zip(weights, counted, strict=True)), "<=", most))
    for i, (clause, weight) in enumerate(zip(soft, model.wght if is_weighted else [], strict=True)):
        if len(clause) == 1:
            cost += literals.weighted_sum([(weight, -clause[0])])
            continue
        variables[broken := ("broken", i)] = "binary"
        clauses.append([*literals.clause(clause), (broken, 1)])
        clauses += [[*literals.clause([-literal]), (broken, 0)] for literal in clause]
        cost.append((weight, broken))
    return {"variables": variables, "constraints": constraints, "clauses": clauses, "cost": cost}
