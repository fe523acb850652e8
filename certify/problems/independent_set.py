"""Independent set."""

from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.graphs import GraphProblem
from certify.symbolic.helpers import all_of, count, member, negate


@dataclass(frozen=True)
class IndependentSet(GraphProblem):
    """Are there `k` or more vertices with no edge between them? A solution is the set of them."""

    k: int = fields.whole(0)

    threshold_field = "k"

    def candidates(self) -> Subset:
        return Subset(self.vertices)

    def accepts(self, chosen: Any) -> Any:
        apart = all_of(negate(all_of((member(u, chosen), member(v, chosen)))) for u, v in self.edges)
        return all_of((apart, count(chosen) >= self.k))

    def explain(self, chosen: Any) -> str | None:
        inside = (f"it holds both ends of {(u, v)!r}" for u, v in self.edges if u in chosen and v in chosen)
        return next(inside, f"it has {len(chosen)} vertices, fewer than {self.k}")
