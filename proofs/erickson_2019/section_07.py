"""Section 12.7: 3SAT to maximum independent set."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from certify import Certificate, Claim, reduction
from certify.problems import IndependentSet
from proofs.erickson_2019.common import ThreeCnf, is_true, proof


@reduction(ThreeCnf, IndependentSet)
def to_independent_set(formula: ThreeCnf) -> Certificate:
    """A vertex for each of the 3k literals. Edges join those of one clause, and those that contradict."""
    clauses = formula.clauses
    vertices = [(i, j) for i in range(len(clauses)) for j in range(3)]
    edges = [
        ((i, j), (m, n)) for (i, j), (m, n) in combinations(vertices, 2) if i == m or clauses[i][j] == -clauses[m][n]
    ]

    def forward(value: Mapping[int, Any]) -> set[Any]:
        return {(i, next(j for j in range(3) if is_true(clause[j], value))) for i, clause in enumerate(clauses)}

    def backward(chosen: Any) -> dict[int, bool]:
        return {v: any(clauses[i][j] == v for i, j in chosen) for v in range(1, formula.variables + 1)}

    return Certificate(IndependentSet(vertices, edges, len(clauses)), forward, backward)


claims = [
    Claim(
        "section-12.7-independent-set",
        "A formula with k clauses is satisfiable exactly if its graph has an independent set of size k.",
        published=[proof(to_independent_set, 4)],
        expected="proved",
    )
]
