"""Vertex cover to feedback arc set."""

from itertools import chain
from typing import Any

from certify.core.reduction import Certificate, reduction
from certify.problems.feedback_arc_set import FeedbackArcSet
from certify.problems.vertex_cover import VertexCover
from certify.symbolic.helpers import any_of, member, subset_where


@reduction(VertexCover, FeedbackArcSet, size={"vertices": "2 * vertices", "edges": "vertices + 2 * edges", "k": "k"})
def vertex_cover_to_feedback_arc_set(graph: VertexCover) -> Certificate:
    """Each vertex becomes an arc from its entry to its exit, and each edge joins exits to entries both ways.

    Source: Karp 1972.
    """
    through = {v: ((v, "in"), (v, "out")) for v in graph.vertices}
    arriving = {v: [((u, "out"), (v, "in")) for u in graph.neighbors[v]] for v in graph.vertices}
    arcs = (*through.values(), *chain.from_iterable(arriving.values()))

    def backward(removed: Any) -> Any:
        """A cycle that enters a vertex also passes through it."""
        return subset_where({v: any_of(member(arc, removed) for arc in (through[v], *arriving[v])) for v in through})

    return Certificate(
        FeedbackArcSet(tuple(chain.from_iterable(through.values())), arcs, graph.k),
        forward=lambda cover: subset_where({arc: member(v, cover) for v, arc in through.items()}),
        backward=backward,
    )
