"""3-SAT to independent set."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.independent_set import IndependentSet
from certify.problems.satisfiability import ThreeSatisfiability
from certify.problems.structures.formulas import holds


@reduction(
    ThreeSatisfiability, IndependentSet, size={"vertices": "literals", "edges": "literals**2 / 2", "k": "clauses"}
)
def three_sat_to_independent_set(formula: ThreeSatisfiability) -> Certificate:
    """A triangle of literals per clause, with edges between those that contradict.

    The set needs one from each triangle. Source: the complement of Karp's 1972 reduction to clique.
    """
    vertices = tuple((i, x) for i, clause in enumerate(formula.clauses) for x in dict.fromkeys(clause))
    require_buildable(len(vertices) ** 2 // 2, "pairs of literals")
    edges = tuple(((i, x), (j, y)) for (i, x), (j, y) in combinations(vertices, 2) if i == j or x == -y)

    def forward(value: Mapping[int, Any]) -> frozenset[Any]:
        """The first true literal of each clause."""
        return frozenset((i, next(x for x in clause if holds(x, value))) for i, clause in enumerate(formula.clauses))

    def backward(chosen: Any) -> dict[int, bool]:
        true = {x for _, x in chosen}
        return {v: v in true for v in range(1, formula.variables + 1)}

    return Certificate(IndependentSet(vertices, edges, len(formula.clauses)), forward, backward)
