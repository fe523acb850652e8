"""What the problems on lists of numbers share."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from certify.symbolic.helpers import member

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def size_list_strategy(length: int, largest: int = 30) -> "SearchStrategy[list[int]]":
    from hypothesis import strategies as st

    return st.lists(st.integers(1, largest), min_size=length, max_size=length)


def chosen_sum(numbers: Iterable[int], chosen: Any) -> Any:
    """The sum of the numbers whose indices are in the set."""
    return sum(number * member(index, chosen) for index, number in enumerate(numbers))
