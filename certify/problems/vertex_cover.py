"""Vertex cover, which Karp calls node cover."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.graphs import GraphProblem
from certify.symbolic.helpers import all_of, any_of, count, member


@dataclass(frozen=True)
class VertexCover(GraphProblem):
    """Do `k` or fewer vertices touch every edge? A solution is the set of them."""

    k: int = fields.whole(0)

    threshold_field = "k"

    def candidates(self) -> Subset:
        return Subset(self.vertices)

    def accepts(self, cover: Any) -> Any:
        touched = all_of(any_of((member(u, cover), member(v, cover))) for u, v in self.edges)
        return all_of((touched, count(cover) <= self.k))

    def explain(self, cover: Any) -> str | None:
        missed = (f"it misses the edge {edge!r}" for edge in self.edges if cover.isdisjoint(edge))
        return next(missed, f"it has {len(cover)} vertices, more than {self.k}")
