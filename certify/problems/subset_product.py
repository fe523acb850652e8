"""Subset product, which states what a factorization must achieve."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING, Any, Self

from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.fields import integer, integers, settle
from certify.problems.structures.number_lists import size_list_strategy, size_lists
from certify.symbolic.helpers import if_then_else, member

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class SubsetProduct(Problem):
    """Do some of the positive factors multiply to `product`? A solution is the set of their indices."""

    factors: tuple[int, ...]
    product: int

    default_max_size = 3

    def __post_init__(self) -> None:
        settle(self, factors=integers(self.factors, "factors", 1), product=integer(self.product, "product", 1))

    def candidates(self) -> Subset:
        return Subset(range(len(self.factors)))

    def accepts(self, chosen: Any) -> Any:
        return prod(if_then_else(member(i, chosen), f, 1) for i, f in enumerate(self.factors)) == self.product

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All lists of `size` factors up to 4, with every product up to 12."""
        return (cls(factors, wanted) for factors in size_lists(size, 4) for wanted in range(1, 13))

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        return st.builds(cls, size_list_strategy(size, 12), size_list_strategy(3, 12).map(prod))
