"""Satisfiability to not-all-equal satisfiability."""

from certify.core.reduction import Certificate, reduction
from certify.problems.not_all_equal_satisfiability import NotAllEqualSatisfiability
from certify.problems.satisfiability import Satisfiability


@reduction(
    Satisfiability,
    NotAllEqualSatisfiability,
    size={"variables": "variables + 1", "clauses": "clauses", "literals": "literals + 2 * clauses"},
)
def sat_to_not_all_equal(formula: Satisfiability) -> Certificate:
    """Appends to each clause one new variable s, whose value stands for false.

    An empty clause becomes (s, s). Source: folklore.
    """
    s = formula.variables + 1
    return Certificate(
        NotAllEqualSatisfiability(s, tuple((*(clause or (s,)), s) for clause in formula.clauses)),
        forward=lambda value: value | {s: 0},
        backward=lambda value: {v: value[v] != value[s] for v in range(1, s)},
    )
