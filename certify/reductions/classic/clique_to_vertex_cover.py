"""Clique to vertex cover."""

from certify.core.reduction import Certificate, reduction
from certify.problems.clique import Clique
from certify.problems.vertex_cover import VertexCover
from certify.reductions.building_blocks.vertex_sets import complement_in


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
    others = complement_in(graph.vertices)
    return Certificate(
        VertexCover(graph.vertices, tuple(graph.non_edges()), len(graph.vertices) - graph.k), others, others
    )
