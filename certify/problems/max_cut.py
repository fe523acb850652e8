"""Max cut."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from certify.core.spaces import Subset
from certify.problems.structures.fields import integer, settle
from certify.problems.structures.weighted_graphs import WeightedGraphProblem, weighted_graph_strategy, weighted_graphs
from certify.symbolic.helpers import member

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class MaxCut(WeightedGraphProblem):
    """Do the edges that leave some set of vertices weigh `threshold` or more? A solution is that set."""

    threshold: int

    least_weight = None

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, threshold=integer(self.threshold, "threshold"))

    def candidates(self) -> Subset:
        return Subset(self.vertices)

    def accepts(self, side: Any) -> Any:
        return sum(weight * (member(u, side) ^ member(v, side)) for u, v, weight in self.edges) >= self.threshold

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All labelled graphs on `size` vertices with weights 0 to 2, at every threshold up to one too high."""
        for edges in weighted_graphs(size):
            yield from cls(tuple(range(size)), edges, 0).ladder()

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        return st.builds(cls, st.just(size), weighted_graph_strategy(size), st.integers(0, 5 * size))

    def ladder(self) -> Sequence[Self]:
        return [replace(self, threshold=t) for t in range(sum(weight for _, _, weight in self.edges) + 2)]
