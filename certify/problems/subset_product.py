"""Subset product, which states what a factorization must achieve."""

from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING, Any, Self

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.number_lists import size_list_strategy
from certify.symbolic.helpers import if_then_else, member

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class SubsetProduct(Problem):
    """Do some of the positive factors multiply to `product`? A solution is the set of their indices."""

    factors: tuple[int, ...] = fields.numbers(1)
    product: int = fields.whole(1, listed=range(1, 13))

    default_max_size = 4

    def candidates(self) -> Subset:
        return Subset(range(len(self.factors)))

    def accepts(self, chosen: Any) -> Any:
        return prod(if_then_else(member(i, chosen), f, 1) for i, f in enumerate(self.factors)) == self.product

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        return st.builds(cls, size_list_strategy(size, 12), size_list_strategy(3, 12).map(prod))
