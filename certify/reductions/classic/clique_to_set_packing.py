"""Clique to set packing."""

from certify.core.reduction import Certificate, reduction
from certify.problems.clique import Clique
from certify.problems.set_packing import SetPacking
from certify.reductions.building_blocks.vertex_sets import by_position, incident


@reduction(Clique, SetPacking, bijection=True, size={"universe": "vertices**2 / 2", "sets": "vertices", "k": "k"})
def clique_to_set_packing(graph: Clique) -> Certificate:
    """Each vertex becomes the set of its non-edges. Source: Karp 1972."""
    non_edges = tuple(graph.non_edges())
    return by_position(SetPacking(non_edges, incident(graph.vertices, non_edges), graph.k), graph.vertices)
