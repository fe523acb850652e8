"""Clique to vertex cover."""

from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.clique import Clique
from certify.problems.vertex_cover import VertexCover


@reduction(
    Clique,
    VertexCover,
    bijection=True,
    size={"vertices": "vertices + 2", "edges": "vertices**2 / 2 + 1", "k": "vertices"},
)
def clique_to_vertex_cover(graph: Clique) -> Certificate:
    """The vertices outside a clique cover the complement's edges. Source: Karp 1972."""
    if graph.k > len(graph.vertices):
        return Certificate(VertexCover((0, 1), ((0, 1),), 0))
    target = VertexCover(graph.vertices, tuple(graph.non_edges()), len(graph.vertices) - graph.k)

    def others(chosen: Any) -> frozenset[Any]:
        return frozenset(v for v in graph.vertices if v not in chosen)

    return Certificate(target, others, others)
