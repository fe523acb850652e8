"""Dominating set."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.graphs import GraphProblem
from certify.symbolic.helpers import all_of, any_of, count, member


@dataclass(frozen=True)
class DominatingSet(GraphProblem):
    """Is every vertex in, or next to, some set of `k` or fewer? A solution is that set."""

    k: int = fields.whole(0)

    threshold_field = "k"

    def candidates(self) -> Subset:
        return Subset(self.vertices)

    def accepts(self, chosen: Any) -> Any:
        dominated = all_of(any_of(member(u, chosen) for u in (v, *self.neighbors[v])) for v in self.vertices)
        return all_of((dominated, count(chosen) <= self.k))
