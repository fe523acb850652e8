"""Subset sum, which Karp calls knapsack."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.fields import integer, integers, settle
from certify.problems.structures.number_lists import chosen_sum, size_list_strategy, size_lists

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class SubsetSum(Problem):
    """Do some of the positive sizes add up to `total`? A solution is the set of their indices."""

    sizes: tuple[int, ...]
    total: int

    default_max_size = 3

    def __post_init__(self) -> None:
        settle(self, sizes=integers(self.sizes, "sizes", 1), total=integer(self.total, "total", 0))

    def candidates(self) -> Subset:
        return Subset(range(len(self.sizes)))

    def accepts(self, chosen: Any) -> Any:
        return chosen_sum(self.sizes, chosen) == self.total

    def explain(self, chosen: Any) -> str:
        return f"it adds up to {chosen_sum(self.sizes, chosen)}, not {self.total}"

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All lists of `size` sizes up to 4, with every total up to one more than their sum."""
        return (cls(sizes, total) for sizes in size_lists(size, 4) for total in range(sum(sizes) + 2))

    @classmethod
    def instance_count(cls, size: int) -> int:
        return int(4**size * (5 * size + 4) // 2)

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        return size_list_strategy(size).flatmap(
            lambda sizes: st.builds(cls, st.just(sizes), st.integers(0, sum(sizes)))
        )
