"""Partition."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.fields import integers, settle
from certify.problems.structures.number_lists import chosen_sum, size_list_strategy, size_lists

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class Partition(Problem):
    """Do the positive sizes split into two parts of equal sum? A solution is one part's set of indices."""

    sizes: tuple[int, ...]

    def __post_init__(self) -> None:
        settle(self, sizes=integers(self.sizes, "sizes", 1))

    def candidates(self) -> Subset:
        return Subset(range(len(self.sizes)))

    def accepts(self, chosen: Any) -> Any:
        return 2 * chosen_sum(self.sizes, chosen) == sum(self.sizes)

    def explain(self, chosen: Any) -> str:
        return f"it adds up to {chosen_sum(self.sizes, chosen)} of {sum(self.sizes)}"

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All lists of `size` sizes up to 4."""
        return map(cls, size_lists(size, 4))

    @classmethod
    def instance_count(cls, size: int) -> int:
        return 1 << 2 * size

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        return size_list_strategy(size, 12).map(lambda sizes: cls(tuple(sizes)))
