"""What the problems on lists of numbers share."""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import TYPE_CHECKING, Any

from certify.core.errors import InvalidInstance
from certify.problems.structures.fields import integers, sequence
from certify.symbolic.helpers import member

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def size_lists(length: int, largest: int) -> Iterator[tuple[int, ...]]:
    return product(range(1, largest + 1), repeat=length)


def size_list_strategy(length: int, largest: int = 30) -> "SearchStrategy[list[int]]":
    from hypothesis import strategies as st

    return st.lists(st.integers(1, largest), min_size=length, max_size=length)


def chosen_sum(numbers: Iterable[int], chosen: Any) -> Any:
    """The sum of the numbers whose indices are in the set."""
    return sum(number * member(index, chosen) for index, number in enumerate(numbers))


def records(rows: Any, name: str, parts: tuple[str, ...]) -> tuple[tuple[int, ...], ...]:
    """Rows of non-negative integers, each with the given parts."""
    checked = tuple(integers(row, f"an entry of {name}", 0) for row in sequence(rows, name))
    for row in checked:
        if len(row) != len(parts):
            raise InvalidInstance(f"an entry of {name} is ({', '.join(parts)}), not {row}")
    return checked
