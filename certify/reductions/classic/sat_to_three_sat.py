"""Satisfiability to 3-SAT."""

from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.satisfiability import Satisfiability, ThreeSatisfiability
from certify.problems.structures.formulas import holds
from certify.symbolic.helpers import any_of, if_then_else


@reduction(
    Satisfiability,
    ThreeSatisfiability,
    size={"variables": "variables + literals", "clauses": "clauses + literals", "literals": "3 * literals"},
)
def sat_to_three_sat(formula: Satisfiability) -> Certificate:
    """In a long clause, a new variable takes the place of two literals and implies one of them.

    Source: after Karp 1972.
    """
    stands_for: dict[int, tuple[int, ...]] = {}
    clauses = []
    for clause in formula.clauses:
        while len(clause) > 3:
            new = formula.variables + len(stands_for) + 1
            stands_for[new] = clause[:2]
            clauses.append((*clause[:2], -new))
            clause = (new, *clause[2:])
        clauses.append(clause)

    def forward(value: dict[int, Any]) -> dict[int, Any]:
        for new, literals in stands_for.items():
            value[new] = if_then_else(any_of(holds(literal, value) for literal in literals), 1, 0)
        return value

    return Certificate(
        ThreeSatisfiability(formula.variables + len(stands_for), tuple(clauses)),
        forward,
        backward=lambda value: {v: value[v] for v in range(1, formula.variables + 1)},
    )
