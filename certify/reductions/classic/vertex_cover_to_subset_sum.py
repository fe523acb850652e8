"""Vertex cover to subset sum."""

from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.subset_sum import SubsetSum
from certify.problems.vertex_cover import VertexCover
from certify.reductions.building_blocks.vertex_sets import incident


@reduction(
    VertexCover,
    SubsetSum,
    precondition=VertexCover.is_simple,
    size={"sizes": "vertices + edges", "total": "(vertices + 1) * 4**edges"},
    max_size=4,
)
def vertex_cover_to_subset_sum(graph: VertexCover) -> Certificate:
    """Each edge is a digit in base 4, which two of its ends and its own number must fill. The top counts vertices.

    Equal sizes are kept, and k is capped at the number of vertices. Source: after section 12.12 of Erickson 2019.
    """
    n, top = len(graph.vertices), 4 ** len(graph.edges)
    k, digit = min(graph.k, n), {edge: 4**place for place, edge in enumerate(graph.edges)}
    sizes = [top + sum(digit[edge] for edge in edges) for edges in incident(graph.vertices, graph.edges)]

    def forward(cover: Any) -> set[int]:
        """The cover is first filled up to k vertices."""
        picked = sorted(range(n), key=lambda i: graph.vertices[i] not in cover)[:k]
        return {*picked, *(n + e for e, (i, j) in enumerate(graph.numbered_edges) if (i in picked) != (j in picked))}

    return Certificate(
        SubsetSum((*sizes, *digit.values()), k * top + 2 * sum(digit.values())),
        forward,
        backward=lambda chosen: {v for i, v in enumerate(graph.vertices) if i in chosen},
    )
