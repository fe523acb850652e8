"""Independent set to set packing."""

from certify.core.reduction import Certificate, reduction
from certify.problems.independent_set import IndependentSet
from certify.problems.set_packing import SetPacking
from certify.reductions.building_blocks.vertex_sets import by_position, incident


@reduction(
    IndependentSet,
    SetPacking,
    precondition=IndependentSet.is_simple,
    bijection=True,
    size={"universe": "edges", "sets": "vertices", "k": "k"},
)
def independent_set_to_set_packing(graph: IndependentSet) -> Certificate:
    """Each vertex becomes the set of its edges. Source: the complement of Karp's 1972 reduction from clique."""
    return by_position(SetPacking(graph.edges, incident(graph.vertices, graph.edges), graph.k), graph.vertices)
