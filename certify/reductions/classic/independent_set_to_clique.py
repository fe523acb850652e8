"""Independent set to clique."""

from certify.core.reduction import Certificate, reduction
from certify.problems.clique import Clique
from certify.problems.independent_set import IndependentSet
from certify.reductions.building_blocks.same import same


@reduction(
    IndependentSet,
    Clique,
    precondition=IndependentSet.is_simple,
    bijection=True,
    size={"vertices": "vertices", "edges": "vertices**2 / 2", "k": "k"},
)
def independent_set_to_clique(graph: IndependentSet) -> Certificate:
    """An independent set is a clique of the complement. Source: Garey and Johnson 1979."""
    return Certificate(Clique(graph.vertices, tuple(graph.non_edges()), graph.k), same, same)
