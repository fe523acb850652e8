"""Feedback arc set."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.acyclicity import is_acyclic
from certify.problems.structures.graphs import GraphProblem
from certify.symbolic.helpers import all_of, count, member, negate


@dataclass(frozen=True)
class FeedbackArcSet(GraphProblem):
    """Do `k` or fewer arcs meet every cycle of a directed graph? A solution is the set of them."""

    k: int = fields.whole(0)

    directed = True
    threshold_field = "k"
    default_max_size = 3

    def candidates(self) -> Subset:
        return Subset(self.edges)

    def accepts(self, removed: Any) -> Any:
        present = {arc: negate(member(arc, removed)) for arc in self.edges}
        return all_of((is_acyclic(self.vertices, present), count(removed) <= self.k))
