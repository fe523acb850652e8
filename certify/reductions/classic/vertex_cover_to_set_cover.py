"""Vertex cover to set cover."""

from certify.core.reduction import Certificate, reduction
from certify.problems.set_cover import SetCover
from certify.problems.vertex_cover import VertexCover
from certify.reductions.building_blocks.vertex_sets import by_position, incident


@reduction(VertexCover, SetCover, bijection=True, size={"universe": "edges", "sets": "vertices", "k": "k"})
def vertex_cover_to_set_cover(graph: VertexCover) -> Certificate:
    """Each vertex becomes the set of its edges. Source: Karp 1972."""
    return by_position(SetCover(graph.edges, incident(graph.vertices, graph.edges), graph.k), graph.vertices)
