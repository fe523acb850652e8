"""Small maximal matchings."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.graphs import GraphProblem
from certify.symbolic.helpers import all_of, count, member


@dataclass(frozen=True)
class MaximalMatching(GraphProblem):
    """Do `k` or fewer disjoint edges touch every edge? A solution is the set of them. A loop takes one vertex."""

    k: int = fields.whole(0)

    threshold_field = "k"

    def candidates(self) -> Subset:
        return Subset(self.edges)

    def accepts(self, matching: Any) -> Any:
        at = {v: count(member(edge, matching) for edge in self.edges if v in edge) for v in self.vertices}
        is_maximal = all_of(at[u] + at[v] >= 1 for u, v in self.edges)
        return all_of((all_of(edges <= 1 for edges in at.values()), is_maximal, count(matching) <= self.k))
