"""Steiner tree."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from certify.core.drawing import Drawing
from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.weighted_graphs import (
    WeightedEdge,
    WeightedGraphProblem,
    edges_as_given,
)
from certify.symbolic.helpers import all_of, any_of, member


def _budgets(edges: Sequence[WeightedEdge]) -> range:
    """0 to the total weight."""
    return range(sum(weight for _, _, weight in edges) + 1)


@dataclass(frozen=True)
class SteinerTree(WeightedGraphProblem):
    """Do edges of total weight `budget` or less connect the terminals?

    A solution is the set of those edges, as (vertex, vertex, weight). It need not be minimal.
    """

    edges: tuple[WeightedEdge, ...] = edges_as_given(fields.whole(0), repeats="drop")
    terminals: tuple[Any, ...] = fields.subset("vertices")
    budget: int = fields.whole(listed=_budgets)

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
