"""Feedback vertex set in an undirected graph."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.acyclicity import is_forest
from certify.problems.structures.graphs import GraphProblem
from certify.symbolic.helpers import all_of, count, member, negate


@dataclass(frozen=True)
class UndirectedFeedbackVertexSet(GraphProblem):
    """Does removing `k` or fewer vertices leave a forest? A solution is the set of them. A loop is a cycle."""

    k: int = fields.whole(0)

    threshold_field = "k"

    def candidates(self) -> Subset:
        return Subset(self.vertices)

    def accepts(self, removed: Any) -> Any:
        kept = {v: negate(member(v, removed)) for v in self.vertices}
        edges = [(u, v, all_of((kept[u], kept[v]))) for u, v in self.edges]
        return all_of((is_forest(self.vertices, edges), count(removed) <= self.k))
