"""Colouring to exact cover."""

from collections.abc import Mapping
from itertools import product
from typing import Any

from certify.core.limits import require_buildable
from certify.core.reduction import Certificate, reduction
from certify.problems.coloring import Coloring
from certify.problems.exact_cover import ExactCover
from certify.reductions.building_blocks.vertex_sets import incident


@reduction(
    Coloring,
    ExactCover,
    precondition=Coloring.is_simple,
    bijection=True,
    size={"universe": "vertices + edges * colors", "sets": "(vertices + edges) * colors"},
    max_size=4,
)
def coloring_to_exact_cover(graph: Coloring) -> Certificate:
    """A vertex in a colour is a set: the vertex, and that colour of each of its edges.

    Singletons cover the colours of an edge that neither end takes. Source: after Karp 1972.
    """
    colors = range(graph.colors)
    require_buildable((len(graph.vertices) + len(graph.edges)) * graph.colors, "sets")
    edges_at = dict(zip(graph.vertices, incident(graph.vertices, graph.edges), strict=True))
    choices = {pair: i for i, pair in enumerate(product(graph.vertices, colors))}
    slack = {pair: i for i, pair in enumerate(product(graph.edges, colors), start=len(choices))}
    universe = (*[("vertex", v) for v in graph.vertices], *slack)
    sets = [(("vertex", v), *[(edge, c) for edge in edges_at[v]]) for v, c in choices]
    singletons = [(element,) for element in slack]

    def forward(color: Mapping[Any, Any]) -> frozenset[int]:
        taken = frozenset(i for (v, c), i in choices.items() if color[v] == c)
        return taken | {i for ((u, v), c), i in slack.items() if color[u] != c and color[v] != c}

    def backward(chosen: Any) -> dict[Any, int]:
        return {v: next(c for c in colors if choices[v, c] in chosen) for v in graph.vertices}

    return Certificate(ExactCover(universe, (*sets, *singletons)), forward, backward)
