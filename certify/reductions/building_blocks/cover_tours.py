"""What the two reductions from vertex cover to Hamiltonian circuits share."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, Any

from certify.problems.structures.graphs import as_pairs
from certify.problems.vertex_cover import VertexCover
from certify.reductions.building_blocks.vertex_sets import incident

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


class Chains:
    """A chain of edge gadgets for each vertex that has edges, and selectors that pick among the chains."""

    def __init__(self, graph: VertexCover) -> None:
        edges_at = zip(graph.vertices, incident(graph.vertices, graph.edges), strict=True)
        self.edges_at = {vertex: edges for vertex, edges in edges_at if edges}
        # Each selector needs a chain of its own.
        self.selectors = [("selector", i) for i in range(min(graph.k, len(self.edges_at)))]

    def links(self, entry: int, exit: int) -> Iterator[tuple[Any, Any]]:
        """The arcs along each chain, and between its ends and every selector."""
        for v, edges in self.edges_at.items():
            yield from (((v, edge, exit), (v, following, entry)) for edge, following in pairwise(edges))
            for selector in self.selectors:
                yield selector, (v, edges[0], entry)
                yield (v, edges[-1], exit), selector

    def tour(self, cover: Any, alone: Callable[[Any, Any, Any], list[Any]], shared: Sequence[int]) -> tuple[Any, ...]:
        """The circuit for a cover. `alone(v, other, edge)` crosses a gadget whose other end is not chosen."""
        picked = sorted(self.edges_at, key=lambda vertex: vertex not in cover)[: len(self.selectors)]
        order: list[Any] = []
        for selector, v in zip(self.selectors, picked, strict=True):
            order.append(selector)
            for edge in self.edges_at[v]:
                other = edge[1] if edge[0] == v else edge[0]
                order += [(v, edge, i) for i in shared] if other in picked else alone(v, other, edge)
        return tuple(order)

    def cover(self, order: Sequence[Any]) -> set[Any]:
        """The vertices whose chains the circuit enters from a selector."""
        return {following[0] for step, following in as_pairs(order) if step in self.selectors}


def sparse_cover_instances(size: int) -> "SearchStrategy[VertexCover]":
    """Few edges, since each becomes a gadget and a circuit's rotations all count as solutions."""
    from hypothesis import strategies as st

    edges = st.lists(st.sampled_from(list(combinations(range(max(size, 2)), 2))), max_size=3)
    return st.builds(VertexCover, st.just(max(size, 2)), edges, st.integers(0, 3))
