"""Colouring to satisfiability."""

from itertools import product

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.coloring import Coloring
from certify.problems.satisfiability import Satisfiability


@reduction(
    Coloring,
    Satisfiability,
    size={
        "variables": "vertices * colors",
        "clauses": "vertices + edges * colors",
        "literals": "(vertices + 2 * edges) * colors",
    },
)
def coloring_to_sat(graph: Coloring) -> Certificate:
    """A variable per vertex and colour. Each vertex has some colour, and no edge has one at both ends.

    Source: the direct encoding; folklore.
    """
    colors = range(graph.colors)
    require_buildable((len(graph.vertices) + len(graph.edges)) * graph.colors, "clauses")
    has = {pair: number for number, pair in enumerate(product(graph.vertices, colors), start=1)}
    clauses = [tuple(has[v, c] for c in colors) for v in graph.vertices]
    clauses += [(-has[u, c], -has[v, c]) for u, v in graph.edges for c in colors]
    return Certificate(
        Satisfiability(len(has), tuple(clauses)),
        forward=lambda color: {number: color[v] == c for (v, c), number in has.items()},
        backward=lambda value: {v: next(c for c in colors if value[has[v, c]]) for v in graph.vertices},
    )
