"""Satisfiability to clique."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.clique import Clique
from certify.problems.satisfiability import Satisfiability
from certify.problems.structures.formulas import holds


@reduction(Satisfiability, Clique, size={"vertices": "literals", "edges": "literals**2 / 2", "k": "clauses"})
def sat_to_clique(formula: Satisfiability) -> Certificate:
    """A vertex per literal of each clause, joined to those of other clauses that do not contradict it.

    The clique needs one from each clause. Source: Karp 1972.
    """
    vertices = tuple((i, x) for i, clause in enumerate(formula.clauses) for x in dict.fromkeys(clause))
    require_buildable(len(vertices) ** 2 // 2, "pairs of literals")
    edges = tuple(((i, x), (j, y)) for (i, x), (j, y) in combinations(vertices, 2) if i != j and x != -y)

    def forward(value: Mapping[int, Any]) -> frozenset[Any]:
        """The first true literal of each clause."""
        return frozenset((i, next(x for x in clause if holds(x, value))) for i, clause in enumerate(formula.clauses))

    def backward(clique: Any) -> dict[int, bool]:
        true = {x for _, x in clique}
        return {v: v in true for v in range(1, formula.variables + 1)}

    return Certificate(Clique(vertices, edges, len(formula.clauses)), forward, backward)
