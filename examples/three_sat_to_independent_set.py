from itertools import combinations

import certify
from certify.problems import IndependentSet, ThreeSatisfiability


@certify.reduction(ThreeSatisfiability, IndependentSet, size={"vertices": "3 * clauses"})
def three_sat_to_independent_set(formula):
    vertices = [(i, literal) for i, clause in enumerate(formula.clauses) for literal in set(clause)]
    edges = [(a, b) for a, b in combinations(vertices, 2) if a[0] == b[0] or a[1] == -b[1]]

    def forward(value):  # the first true literal of each clause
        return {(i, next(x for x in clause if value[abs(x)] == (x > 0))) for i, clause in enumerate(formula.clauses)}

    def backward(chosen):
        return {v: any(literal == v for _, literal in chosen) for v in range(1, formula.variables + 1)}

    return certify.Certificate(IndependentSet(vertices, edges, len(formula.clauses)), forward, backward)
