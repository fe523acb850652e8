"""Colouring to clique cover."""

from certify.core.reduction import Certificate, reduction
from certify.problems.clique_cover import CliqueCover
from certify.problems.coloring import Coloring
from certify.reductions.building_blocks.same import same


@reduction(
    Coloring,
    CliqueCover,
    precondition=Coloring.is_simple,
    bijection=True,
    size={"vertices": "vertices", "edges": "vertices**2 / 2", "k": "colors"},
)
def coloring_to_clique_cover(graph: Coloring) -> Certificate:
    """The vertices of one colour are a clique of the complement. Source: Karp 1972."""
    return Certificate(CliqueCover(graph.vertices, tuple(graph.non_edges()), graph.colors), same, same)
