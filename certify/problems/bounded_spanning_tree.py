"""Spanning trees of bounded degree."""

from dataclasses import dataclass
from typing import Any

from certify.core.drawing import Drawing
from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.acyclicity import is_forest
from certify.problems.structures.weighted_graphs import WeightedEdge, WeightedGraphProblem, edges_as_given
from certify.symbolic.helpers import all_of, count, member


@dataclass(frozen=True)
class BoundedSpanningTree(WeightedGraphProblem):
    """Is there a spanning tree of weight `budget` or less, with `degree` or fewer edges at each vertex?

    A solution is the set of its edges, as (vertex, vertex, weight).
    """

    edges: tuple[WeightedEdge, ...] = edges_as_given(fields.whole(0), repeats="drop")
    degree: int = fields.whole(0, listed=(1, 2, 3))
    budget: int = fields.whole(0)

    def candidates(self) -> Subset:
        return Subset(self.edges)

    def accepts(self, tree: Any) -> Any:
        edges = [(u, v, member((u, v, weight), tree)) for u, v, weight in self.edges]
        is_thin = all_of(count(used for *ends, used in edges if v in ends) <= self.degree for v in self.vertices)
        spans = all_of((is_forest(self.vertices, edges), count(tree) == len(self.vertices[1:])))
        return all_of((spans, is_thin, sum(edge[2] * member(edge, tree) for edge in self.edges) <= self.budget))

    def drawing(self, tree: Any = None) -> Drawing | None:
        return super().drawing({edge[:2] for edge in tree or ()})
