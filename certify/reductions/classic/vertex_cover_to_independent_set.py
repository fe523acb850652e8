"""Vertex cover to independent set."""

from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.independent_set import IndependentSet
from certify.problems.vertex_cover import VertexCover


@reduction(
    VertexCover, IndependentSet, bijection=True, size={"vertices": "vertices", "edges": "edges", "k": "vertices"}
)
def vertex_cover_to_independent_set(graph: VertexCover) -> Certificate:
    """The vertices outside a cover are independent. Source: Garey and Johnson 1979."""
    target = IndependentSet(graph.vertices, graph.edges, max(len(graph.vertices) - graph.k, 0))

    def others(chosen: Any) -> frozenset[Any]:
        return frozenset(v for v in graph.vertices if v not in chosen)

    return Certificate(target, others, others)
