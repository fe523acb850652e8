"""Max cut."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.spaces import Subset
from certify.problems.structures.weighted_graphs import WeightedEdge, WeightedGraphProblem
from certify.symbolic.helpers import member


def _thresholds(edges: Sequence[WeightedEdge]) -> range:
    """0 to the total weight plus 1."""
    return range(sum(weight for _, _, weight in edges) + 2)


@dataclass(frozen=True)
class MaxCut(WeightedGraphProblem):
    """Do the edges that leave some set of vertices weigh `threshold` or more? A solution is that set."""

    threshold: int = fields.whole(listed=_thresholds)

    least_weight = None

    def candidates(self) -> Subset:
        return Subset(self.vertices)

    def accepts(self, side: Any) -> Any:
        return sum(weight * (member(u, side) ^ member(v, side)) for u, v, weight in self.edges) >= self.threshold
