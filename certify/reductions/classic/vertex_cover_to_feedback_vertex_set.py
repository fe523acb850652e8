"""Vertex cover to feedback vertex set."""

from certify.core.reduction import Certificate, reduction
from certify.problems.feedback_vertex_set import FeedbackVertexSet
from certify.problems.vertex_cover import VertexCover
from certify.reductions.building_blocks.same import same


@reduction(
    VertexCover, FeedbackVertexSet, bijection=True, size={"vertices": "vertices", "edges": "2 * edges", "k": "k"}
)
def vertex_cover_to_feedback_vertex_set(graph: VertexCover) -> Certificate:
    """Each edge becomes a cycle of two arcs. Source: Karp 1972."""
    return Certificate(FeedbackVertexSet(graph.vertices, graph.arcs, graph.k), same, same)
