"""Satisfiability to 3-SAT."""

from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.satisfiability import Satisfiability, ThreeSatisfiability
from certify.problems.structures.formulas import Clause, holds


@reduction(
    Satisfiability,
    ThreeSatisfiability,
    size={"variables": "variables + literals", "clauses": "clauses + literals", "literals": "3 * literals"},
)
def sat_to_three_sat(formula: Satisfiability) -> Certificate:
    """In a long clause, a new variable takes the place of two literals and implies one of them.

    Source: after Karp 1972.
    """
    prefixes = [(i, j) for i, clause in enumerate(formula.clauses) for j in range(2, len(clause) - 1)]
    new = {prefix: number for number, prefix in enumerate(prefixes, start=formula.variables + 1)}

    def split(i: int, clause: Clause) -> list[Clause]:
        """The variable `new[i, j]` stands for the first j literals of clause i."""
        if len(clause) <= 3:
            return [clause]
        links = [(new[i, j], clause[j], -new[i, j + 1]) for j in range(2, len(clause) - 2)]
        return [(clause[0], clause[1], -new[i, 2]), *links, (new[i, len(clause) - 2], clause[-2], clause[-1])]

    def forward(value: dict[int, Any]) -> dict[int, Any]:
        return value | {v: int(any(holds(x, value) for x in formula.clauses[i][:j])) for (i, j), v in new.items()}

    clauses = tuple(part for i, clause in enumerate(formula.clauses) for part in split(i, clause))
    return Certificate(
        ThreeSatisfiability(formula.variables + len(new), clauses),
        forward,
        backward=lambda value: {v: value[v] for v in range(1, formula.variables + 1)},
    )
