"""Section 12.12: vertex cover to subset sum, whose input is a set of numbers."""

from typing import Any

from certify import Certificate, Claim, reduction, reductions
from certify.problems import SubsetSum, VertexCover
from proofs.erickson_2019.common import search, sweep
from proofs.erickson_2019.section_11_cover import has_k_vertices, has_k_vertices_and_an_edge


def has_distinct_numbers(graph: VertexCover) -> bool:
    """The graph is simple, has k or more vertices, and no two of them have the same edges."""
    edge_sets = {frozenset(edge for edge in graph.edges if v in edge) for v in graph.vertices}
    return has_k_vertices(graph) and len(edge_sets) == len(graph.vertices)


@reduction(VertexCover, SubsetSum, precondition=has_distinct_numbers)
def to_subset_sum(graph: VertexCover) -> Certificate:
    """In base 4, an edge has a digit, and a vertex has those of its edges and a leading 1."""
    top = 4 ** len(graph.edges)
    b = {edge: 4**i for i, edge in enumerate(graph.edges)}
    a = {v: top + sum(b[edge] for edge in graph.edges if v in edge) for v in graph.vertices}
    numbers = sorted({*a.values(), *b.values()})
    total = graph.k * top + sum(2 * 4**i for i in range(len(graph.edges)))

    def forward(cover: Any) -> set[int]:
        """The cover is first filled up to exactly k vertices."""
        chosen = sorted(graph.vertices, key=lambda v: v not in cover)[: graph.k]
        subset = [a[v] for v in chosen] + [b[u, v] for u, v in graph.edges if (u in chosen) != (v in chosen)]
        return set(map(numbers.index, subset))

    return Certificate(
        SubsetSum(numbers, total), forward, lambda subset: {v for v in graph.vertices if numbers.index(a[v]) in subset}
    )


@reduction(VertexCover, SubsetSum, precondition=VertexCover.is_simple)
def to_subset_sum_after_pruning(graph: VertexCover) -> Certificate:
    """Drop isolated vertices and isolated edges, at one from k for each such edge. The numbers then all differ."""
    around = graph.neighbors
    edges = [(u, v) for u, v in graph.edges if len(around[u]) > 1 or len(around[v]) > 1]
    vertices = [v for v in graph.vertices if any(v in edge for edge in edges)]
    one_end_each = {u for u, _ in graph.edges if u not in vertices}
    if graph.k < len(one_end_each):
        return Certificate(SubsetSum((), 1))
    rest = to_subset_sum(VertexCover(vertices, edges, min(graph.k - len(one_end_each), len(vertices))))
    forward, backward = rest.forward, rest.backward
    assert forward and backward
    return Certificate(rest.target, forward, lambda subset: one_end_each | backward(subset))


claims = [
    Claim(
        "section-12.12-subset-sum",
        "If G has k or more vertices, with distinct numbers, a subset sums to T exactly if G has a cover of size k.",
        published=[sweep(to_subset_sum, 4, 5)],
        note="The prover does not read digits.",
        expected="verified",
    ),
    Claim(
        "section-12.12-equal-numbers",
        "For every G with k or more vertices, a subset of X sums to T exactly if G has a cover of size k.",
        published=[
            search(to_subset_sum, 3, "with an edge", precondition=has_k_vertices_and_an_edge),
            search(to_subset_sum, 3, "any graph", precondition=has_k_vertices),
        ],
        repaired=[
            sweep(to_subset_sum_after_pruning, 4, 5, "X stays a set"),
            sweep(reductions.vertex_cover_to_subset_sum, 3, 4, "X is a list"),
        ],
        finding="gap",
        summary="equal numbers collapse in the set X",
        note="The two ends of an isolated edge get the same number, and so do all isolated vertices. X is a set and "
        "keeps one copy, so a yes can become a no. Either remove those vertices first, lowering k by one for each "
        "such edge and capping it at the vertices that remain, or let X hold a number more than once.",
        expected=("refuted", "verified"),
    ),
]
