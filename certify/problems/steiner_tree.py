"""Steiner tree."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from certify.core.drawing import Drawing
from certify.core.spaces import Subset
from certify.problems.structures.fields import integer, members, settle
from certify.problems.structures.graphs import subsets, subsets_strategy
from certify.problems.structures.weighted_graphs import WeightedGraphProblem, weighted_graph_strategy, weighted_graphs
from certify.symbolic.helpers import all_of, any_of, member

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class SteinerTree(WeightedGraphProblem):
    """Do edges of total weight `budget` or less connect the terminals?

    A solution is the set of those edges, as (vertex, vertex, weight). It need not be minimal.
    """

    terminals: tuple[Any, ...]
    budget: int

    def __post_init__(self) -> None:
        super().__post_init__()
        terminals = members(self.terminals, set(self.vertices), "terminals", "vertices")
        settle(self, edges=tuple(dict.fromkeys(self.edges)), terminals=terminals, budget=integer(self.budget, "budget"))

    def candidates(self) -> Subset:
        return Subset(self.edges)

    def accepts(self, tree: Any) -> Any:
        reached: dict[Any, Any] = {vertex: vertex in self.terminals[:1] for vertex in self.vertices}
        for _ in self.vertices[1:]:
            ways = {vertex: [already] for vertex, already in reached.items()}
            for edge in self.edges:
                for u, v in (edge[:2], edge[1::-1]):
                    ways[v].append(all_of((reached[u], member(edge, tree))))
            reached = {vertex: any_of(options) for vertex, options in ways.items()}
        weight = sum(edge[2] * member(edge, tree) for edge in self.edges)
        return all_of((all_of(reached[terminal] for terminal in self.terminals), weight <= self.budget))

    def drawing(self, tree: Any = None) -> Drawing | None:
        return super().drawing({edge[:2] for edge in tree or ()} | set(self.terminals))

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All labelled graphs on `size` vertices with weights 0 to 2, with any terminals and any budget."""
        for edges in weighted_graphs(size):
            for terminals in subsets(range(size)):
                yield from cls(tuple(range(size)), edges, terminals, 0).ladder()

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        terminals = subsets_strategy(range(size))
        return st.builds(cls, st.just(size), weighted_graph_strategy(size), terminals, st.integers(0, 4 * size))

    def ladder(self) -> Sequence[Self]:
        return [replace(self, budget=b) for b in range(sum(weight for _, _, weight in self.edges) + 1)]
