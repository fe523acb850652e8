"""3-SAT to colouring with three colours."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.coloring import Coloring
from certify.problems.satisfiability import ThreeSatisfiability


@reduction(
    ThreeSatisfiability,
    Coloring,
    size={"vertices": "3 + 2 * variables + 6 * clauses", "edges": "3 + 3 * variables + 13 * clauses", "colors": 3},
)
def three_sat_to_coloring(formula: ThreeSatisfiability) -> Certificate:
    """A triangle names the colours false, true and base. Literals avoid base, and a clause is a chain of ORs.

    An OR is a triangle whose output must be false if both inputs are.
    Source: the textbook form of Karp's 1972 reduction to chromatic number.
    """
    variables = range(1, formula.variables + 1)
    literals = [x for v in variables for x in (v, -v)]
    palette = {"false": 0, "true": 1, "base": 2}
    inputs = [(*clause, *["false"] * (2 - len(clause))) for clause in formula.clauses]
    gates = [(i, j) for i, row in enumerate(inputs) for j in range(len(row) - 1)]
    corners = {(i, j): (("left", i, j), ("right", i, j), ("or", i, j)) for i, j in gates}
    vertices = (*palette, *literals, *(corner for gate in gates for corner in corners[gate]))
    triangles: list[Any] = [tuple(palette), *((v, -v, "base") for v in variables), *corners.values()]
    edges = [edge for triangle in triangles for edge in combinations(triangle, 2)]
    edges += [(("left", i, j), ("or", i, j - 1) if j else inputs[i][0]) for i, j in gates]
    edges += [(("right", i, j), inputs[i][j + 1]) for i, j in gates]
    edges += [(("or", i, j), "base") for i, j in gates]
    edges += [(("or", i, len(row) - 2), "false") for i, row in enumerate(inputs)]

    def forward(value: Mapping[int, Any]) -> dict[Any, Any]:
        truth: dict[Any, Any] = palette | {x: value[x] if x > 0 else 1 - value[-x] for x in literals}
        color = dict(truth)
        for i, j in gates:
            left, right = any(truth[x] == 1 for x in inputs[i][: j + 1]), truth[inputs[i][j + 1]] == 1
            color["left", i, j] = 0 if left else 2 if right else 1
            color["right", i, j] = 0 if right and not left else 2
            color["or", i, j] = 1 if left or right else 0
        return color

    def backward(color: Mapping[Any, Any]) -> dict[int, Any]:
        true = color["true"]
        assert all(color["or", i, j] != true or any(color[x] == true for x in inputs[i][: j + 2]) for i, j in gates)
        return {v: color[v] == true for v in variables}

    return Certificate(Coloring(vertices, tuple(edges), 3), forward, backward)
