"""Colouring to exact cover."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.coloring import Coloring
from certify.problems.exact_cover import ExactCover
from certify.symbolic.helpers import all_of, member, position, subset_where


@reduction(
    Coloring,
    ExactCover,
    precondition=Coloring.is_simple,
    bijection=True,
    size={"universe": "vertices + edges * colors", "sets": "(vertices + edges) * colors"},
)
def coloring_to_exact_cover(graph: Coloring) -> Certificate:
    """A vertex in a colour is a set: the vertex, and that colour of each of its edges.

    Singletons cover the colours of an edge that neither end takes. Source: after Karp 1972.
    """
    colors = range(graph.colors)
    require_buildable((len(graph.vertices) + len(graph.edges)) * graph.colors, "sets")
    choices = {pair: index for index, pair in enumerate(product(graph.vertices, colors))}
    slack = list(product(graph.edges, colors))
    sets = [(("vertex", v), *[(edge, c) for edge in graph.edges if v in edge]) for v, c in choices]
    universe = (*[("vertex", v) for v in graph.vertices], *slack)

    def forward(color: Mapping[Any, Any]) -> Any:
        taken = [color[v] == c for v, c in choices]
        unused = [all_of((color[u] != c, color[v] != c)) for (u, v), c in slack]
        return subset_where(dict(enumerate(taken + unused)))

    def backward(chosen: Any) -> dict[Any, Any]:
        return {v: position(True, [member(choices[v, c], chosen) for c in colors]) for v in graph.vertices}

    return Certificate(ExactCover(universe, (*sets, *[(element,) for element in slack])), forward, backward)
