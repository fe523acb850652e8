"""Clique."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.graphs import GraphProblem
from certify.symbolic.helpers import all_of, count, member, negate


@dataclass(frozen=True)
class Clique(GraphProblem):
    """Are there `k` or more vertices with an edge between every two? A solution is the set of them."""

    k: int = fields.whole(0)

    threshold_field = "k"

    def candidates(self) -> Subset:
        return Subset(self.vertices)

    def accepts(self, chosen: Any) -> Any:
        joined = all_of(negate(all_of((member(u, chosen), member(v, chosen)))) for u, v in self.non_edges())
        return all_of((joined, count(chosen) >= self.k))
