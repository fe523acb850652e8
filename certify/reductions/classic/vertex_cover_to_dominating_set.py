"""Vertex cover to dominating set."""

from itertools import combinations
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.dominating_set import DominatingSet
from certify.problems.vertex_cover import VertexCover


@reduction(VertexCover, DominatingSet, size={"vertices": "vertices + edges", "edges": "3 * edges", "k": "k + vertices"})
def vertex_cover_to_dominating_set(graph: VertexCover) -> Certificate:
    """Each edge gets a new vertex that is joined to both its ends.

    Isolated vertices must dominate themselves, so k grows by their number. Source: folklore.
    """
    vertices = (*[("vertex", v) for v in graph.vertices], *[("edge", edge) for edge in graph.edges])
    triangles = [(("vertex", u), ("vertex", v), ("edge", (u, v))) for u, v in graph.edges]
    edges = tuple(pair for triangle in triangles for pair in combinations(triangle, 2))
    isolated = {v for v in graph.vertices if not graph.neighbors[v]}

    def forward(cover: Any) -> frozenset[Any]:
        return frozenset(("vertex", v) for v in graph.vertices if v in isolated or v in cover)

    def backward(chosen: Any) -> frozenset[Any]:
        """An added vertex gives way to the first end of its edge."""
        kept = frozenset(v for v in graph.vertices if v not in isolated and ("vertex", v) in chosen)
        return kept | {u for u, v in graph.edges if ("edge", (u, v)) in chosen}

    return Certificate(DominatingSet(vertices, edges, graph.k + len(isolated)), forward, backward)
