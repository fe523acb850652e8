"""3-SAT to colouring with three colours."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.coloring import Coloring
from certify.problems.satisfiability import ThreeSatisfiability
from certify.symbolic.helpers import if_then_else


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
    palette = {"false": 0, "true": 1, "base": 2}
    edges: list[tuple[Any, Any]] = list(combinations(palette, 2))
    edges += [edge for v in variables for edge in combinations((v, -v, "base"), 2)]
    gates: list[tuple[Any, ...]] = []
    for i, clause in enumerate(formula.clauses):
        inputs: list[Any] = [*clause, *["false"] * (2 - len(clause))]
        output, *rest = inputs
        for j, literal in enumerate(rest):
            left, right, out = corners = ("left", i, j), ("right", i, j), ("or", i, j)
            edges += [*combinations(corners, 2), (output, left), (literal, right), (out, "base")]
            gates.append((output, literal, *corners))
            output = out
        edges.append((output, "false"))

    def forward(value: Mapping[int, Any]) -> dict[Any, Any]:
        color: dict[Any, Any] = palette | dict(value) | {-v: 1 - value[v] for v in variables}
        for a, b, left, right, out in gates:
            first, second = color[a] == 1, color[b] == 1
            by_second = if_then_else(second, (2, 0, 1), (1, 2, 0))
            color[left], color[right], color[out] = if_then_else(first, (0, 2, 1), by_second)
        return color

    return Certificate(
        Coloring(tuple(dict.fromkeys(end for edge in edges for end in edge)), tuple(edges), 3),
        forward,
        backward=lambda color: {v: color[v] == color["true"] for v in variables},
    )
