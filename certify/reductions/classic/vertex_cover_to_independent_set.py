"""Vertex cover to independent set."""

from certify.core.reduction import Certificate, reduction
from certify.problems.independent_set import IndependentSet
from certify.problems.vertex_cover import VertexCover
from certify.reductions.building_blocks.vertex_sets import complement_in


@reduction(
    VertexCover, IndependentSet, bijection=True, size={"vertices": "vertices", "edges": "edges", "k": "vertices"}
)
def vertex_cover_to_independent_set(graph: VertexCover) -> Certificate:
    """The vertices outside a cover are independent. Source: Garey and Johnson 1979."""
    others = complement_in(graph.vertices)
    return Certificate(
        IndependentSet(graph.vertices, graph.edges, max(len(graph.vertices) - graph.k, 0)), others, others
    )
