"""Independent set to vertex cover."""

from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.independent_set import IndependentSet
from certify.problems.vertex_cover import VertexCover


@reduction(
    IndependentSet,
    VertexCover,
    bijection=True,
    size={"vertices": "vertices + 2", "edges": "edges + 1", "k": "vertices"},
)
def independent_set_to_vertex_cover(graph: IndependentSet) -> Certificate:
    """The vertices outside an independent set are a cover. A k above their number gives a fixed no-instance.

    Source: section 12.9 of Erickson 2019.
    """
    if graph.k > len(graph.vertices):
        return Certificate(VertexCover((0, 1), ((0, 1),), 0))

    def complement(chosen: Any) -> frozenset[Any]:
        return frozenset(v for v in graph.vertices if v not in chosen)

    return Certificate(VertexCover(graph.vertices, graph.edges, len(graph.vertices) - graph.k), complement, complement)
