"""Satisfiability to 0-1 integer programming."""

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.integer_programming import IntegerProgramming
from certify.problems.satisfiability import Satisfiability


@reduction(
    Satisfiability,
    IntegerProgramming,
    bijection=True,
    size={"variables": "variables", "constraints": "clauses", "max_number": "literals + 1"},
)
def sat_to_integer_programming(formula: Satisfiability) -> Certificate:
    """A clause says that its literals, x or 1 - x, add up to at least 1. Source: Karp 1972."""
    variables = range(1, formula.variables + 1)
    require_buildable(formula.variables * len(formula.clauses), "coefficients")
    constraints = tuple(
        (tuple(clause.count(-v) - clause.count(v) for v in variables), sum(literal < 0 for literal in clause) - 1)
        for clause in formula.clauses
    )
    return Certificate(
        IntegerProgramming(formula.variables, constraints),
        forward=lambda value: tuple(value[v] for v in variables),
        backward=lambda x: dict(zip(variables, x, strict=True)),
    )
