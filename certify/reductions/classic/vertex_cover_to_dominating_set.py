"""Vertex cover to dominating set."""

from itertools import combinations
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.dominating_set import DominatingSet
from certify.problems.vertex_cover import VertexCover
from certify.symbolic.helpers import any_of, member, subset_where


@reduction(VertexCover, DominatingSet, size={"vertices": "vertices + edges", "edges": "3 * edges", "k": "k + vertices"})
def vertex_cover_to_dominating_set(graph: VertexCover) -> Certificate:
    """Each edge gets a new vertex that is joined to both its ends.

    Isolated vertices must dominate themselves, so k grows by their number. Source: folklore.
    """
    own = {v: ("vertex", v) for v in graph.vertices}
    added = {edge: ("edge", edge) for edge in graph.edges}
    edges = [pair for u, v in graph.edges for pair in combinations((own[u], own[v], added[u, v]), 2)]
    isolated = {v for v in graph.vertices if not graph.neighbors[v]}

    def backward(chosen: Any) -> Any:
        """An added vertex gives way to the first end of its edge."""
        standing_for = {v: [own[v], *(added[e] for e in graph.edges if e[0] == v)] for v in own if v not in isolated}
        return subset_where({v: any_of(member(u, chosen) for u in options) for v, options in standing_for.items()})

    return Certificate(
        DominatingSet((*own.values(), *added.values()), tuple(edges), graph.k + len(isolated)),
        forward=lambda cover: subset_where({own[v]: v in isolated or member(v, cover) for v in own}),
        backward=backward,
    )
