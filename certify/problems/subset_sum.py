"""Subset sum, which Karp calls knapsack."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.number_lists import chosen_sum, size_list_strategy

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class SubsetSum(Problem):
    """Do some of the positive sizes add up to `total`? A solution is the set of their indices."""

    sizes: tuple[int, ...] = fields.numbers(1)
    total: int = fields.whole(0)

    default_max_size = 4

    def candidates(self) -> Subset:
        return Subset(range(len(self.sizes)))

    def accepts(self, chosen: Any) -> Any:
        return chosen_sum(self.sizes, chosen) == self.total

    def explain(self, chosen: Any) -> str:
        return f"it adds up to {chosen_sum(self.sizes, chosen)}, not {self.total}"

    @classmethod
    def instance_count(cls, size: int) -> int:
        return int(4**size * (5 * size + 4) // 2)

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        return size_list_strategy(size).flatmap(
            lambda sizes: st.builds(cls, st.just(sizes), st.integers(0, sum(sizes)))
        )
