"""Vertex cover to feedback arc set."""

from certify.core.reduction import Certificate, reduction
from certify.problems.feedback_arc_set import FeedbackArcSet
from certify.problems.vertex_cover import VertexCover


@reduction(
    VertexCover,
    FeedbackArcSet,
    size={"vertices": "2 * vertices", "edges": "vertices + 2 * edges", "k": "k"},
    max_size=4,
)
def vertex_cover_to_feedback_arc_set(graph: VertexCover) -> Certificate:
    """Each vertex becomes an arc from its entry to its exit, and each edge joins exits to entries both ways.

    Source: Karp 1972.
    """
    vertices = tuple((v, side) for v in graph.vertices for side in ("in", "out"))
    arcs = [((v, "in"), (v, "out")) for v in graph.vertices] + [((u, "out"), (v, "in")) for u, v in graph.arcs]
    return Certificate(
        FeedbackArcSet(vertices, tuple(arcs), graph.k),
        forward=lambda cover: frozenset(((v, "in"), (v, "out")) for v in cover),
        # A cycle that enters a vertex also passes through it, so an arc gives way to the vertex at its head.
        backward=lambda removed: frozenset(v for _, (v, _) in removed),
    )
