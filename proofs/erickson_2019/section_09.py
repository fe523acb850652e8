"""Section 12.9: independent set to clique and to vertex cover.

The section speaks of optima. Its reductions are proved for every threshold k, and checked on the optima too.
"""

from typing import Any

from certify import Certificate, Check, Claim, Reduction, reduction, reductions
from certify.problems import IndependentSet, MaximumClique, MaximumIndependentSet, MinimumVertexCover
from proofs.erickson_2019.common import proof


@reduction(MaximumIndependentSet, MaximumClique)
def to_largest_clique(graph: MaximumIndependentSet) -> Certificate:
    """The same vertices, in the complement."""
    complement = IndependentSet(graph.vertices, graph.edges, 0).non_edges()
    return Certificate(MaximumClique(graph.vertices, complement), lambda chosen: chosen, lambda chosen: chosen)


@reduction(MaximumIndependentSet, MinimumVertexCover)
def to_smallest_cover(graph: MaximumIndependentSet) -> Certificate:
    """The other vertices, in the same graph."""

    def others(chosen: Any) -> set[Any]:
        return {v for v in graph.vertices if v not in chosen}

    return Certificate(MinimumVertexCover(graph.vertices, graph.edges), others, others)


def _on_optima(subject: Reduction) -> Check:
    return Check(subject, options={"max_size": 4}, deep={"max_size": 5, "examples": 10}, corroborates=True)


claims = [
    Claim(
        "section-12.9-clique",
        "A simple graph has an independent set of size k exactly if its complement has a clique of size k.",
        published=[proof(reductions.independent_set_to_clique, 3), _on_optima(to_largest_clique)],
        expected="proved",
    ),
    Claim(
        "section-12.9-vertex-cover",
        "A graph has an independent set of size k exactly if it has a vertex cover of size n - k.",
        published=[proof(reductions.independent_set_to_vertex_cover, 3), _on_optima(to_smallest_cover)],
        expected="proved",
    ),
]
