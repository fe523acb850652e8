"""Travelling salesman."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Ordering
from certify.problems.structures.graphs import as_pairs
from certify.problems.structures.weighted_graphs import WeightedEdge, WeightedGraphProblem
from certify.symbolic.helpers import all_of, lookup


def _budgets(edges: Sequence[WeightedEdge]) -> range:
    """0 to the total length."""
    return range(sum(length for _, _, length in edges) + 1)


@dataclass(frozen=True)
class TravellingSalesman(WeightedGraphProblem):
    """Does a closed tour along the edges visit each vertex once, with a length of `budget` or less?

    A solution is the order of the vertices. Two vertices are toured there and back, and one without a step.
    """

    budget: int = fields.whole(listed=_budgets)

    @cached_property
    def distances(self) -> dict[tuple[Any, Any], int]:
        """The shortest edge from one vertex to another, for the pairs that have one."""
        longest_first = sorted(self.edges, key=lambda edge: -edge[2])
        return {step: length for u, v, length in longest_first if u != v for step in ((u, v), (v, u))}

    def candidates(self) -> Ordering:
        return Ordering(self.vertices)

    def accepts(self, order: Sequence[Any]) -> Any:
        table = {(u, v): self.distances.get((u, v), -1) for u in self.vertices for v in self.vertices}
        steps = [lookup(table, step) for step in as_pairs(order)] if len(order) > 1 else []
        return all_of((all_of(length >= 0 for length in steps), sum(steps) <= self.budget))
