"""Stacker crane."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from certify.core.drawing import Drawing
from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Ordering
from certify.problems.structures import drawings
from certify.problems.structures.graphs import as_pairs
from certify.problems.structures.weighted_graphs import WeightedEdge, edges_as_given
from certify.symbolic.helpers import lookup

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def _budgets(size: int) -> range:
    """0 to twice `size`."""
    return range(2 * size + 1)


@dataclass(frozen=True)
class StackerCrane(Problem):
    """Does a closed walk of length `budget` or less cross every arc?

    Arcs are one-way and edges two-way; both are (vertex, vertex, length). A solution is the order of
    the arcs' indices, and the walk takes a shortest way from each arc to the next.
    """

    vertices: tuple[Any, ...] = fields.labels()
    arcs: tuple[WeightedEdge, ...] = edges_as_given(fields.whole(0, listed=[1]), directed=True)
    edges: tuple[WeightedEdge, ...] = edges_as_given(fields.whole(0, listed=[1]))
    budget: int = fields.whole(0, listed=_budgets)

    default_max_size = 3

    @cached_property
    def _gaps(self) -> dict[tuple[int, int], int]:
        """The distance from the end of one arc to the start of another; over budget if there is no way."""
        import networkx

        graph = networkx.MultiDiGraph()
        graph.add_weighted_edges_from([*self.arcs, *self.edges, *((v, u, length) for u, v, length in self.edges)])
        reach = [networkx.single_source_dijkstra_path_length(graph, arc[1]) for arc in self.arcs]
        return {
            (i, j): reach[i].get(arc[0], self.budget + 1) for i in range(len(reach)) for j, arc in enumerate(self.arcs)
        }

    def candidates(self) -> Ordering:
        return Ordering(range(len(self.arcs)))

    def accepts(self, order: Sequence[Any]) -> Any:
        between = sum(lookup(self._gaps, step) for step in as_pairs(order))
        return between + sum(length for _, _, length in self.arcs) <= self.budget

    def drawing(self, order: Any = None) -> Drawing | None:
        """The arcs that must be crossed stand out; an edge is an arrow each way."""
        ways = [*self.edges, *((v, u, length) for u, v, length in self.edges), *self.arcs]
        return drawings.graph(self.vertices, ways, {arc[:2] for arc in self.arcs}, directed=True)

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        vertex = st.integers(0, max(size - 1, 0))
        arcs = st.lists(st.tuples(vertex, vertex, st.integers(0, 5)), max_size=min(size, 5))
        edges = st.lists(st.tuples(vertex, vertex, st.integers(0, 9)), max_size=size * (size - 1) // 2)
        return st.builds(cls, st.just(size), arcs, edges, st.integers(0, 8 * size))
