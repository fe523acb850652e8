"""Vertex cover to hitting set."""

from certify.core.reduction import Certificate, reduction
from certify.problems.hitting_set import HittingSet
from certify.problems.vertex_cover import VertexCover
from certify.reductions.building_blocks.same import same


@reduction(VertexCover, HittingSet, bijection=True, size={"universe": "vertices", "sets": "edges", "k": "k"})
def vertex_cover_to_hitting_set(graph: VertexCover) -> Certificate:
    """Each edge becomes the set of its ends. Source: Garey and Johnson 1979."""
    sets = tuple(tuple(dict.fromkeys(edge)) for edge in graph.edges)
    return Certificate(HittingSet(graph.vertices, sets, graph.k), same, same)
