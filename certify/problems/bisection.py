"""Bisection, or graph partitioning into halves."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.graphs import GraphProblem
from certify.symbolic.helpers import all_of, count, member


@dataclass(frozen=True)
class Bisection(GraphProblem):
    """Do the vertices split into two equal halves with `k` or fewer edges between them? A solution is one half."""

    k: int = fields.whole(0)

    threshold_field = "k"

    def candidates(self) -> Subset:
        return Subset(self.vertices)

    def accepts(self, half: Any) -> Any:
        cut = count(member(u, half) != member(v, half) for u, v in self.edges)
        return all_of((2 * count(half) == len(self.vertices), cut <= self.k))
