"""Knapsack, in its usual form today. Karp's is `SubsetSum`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, Self

from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.fields import integer, settle
from certify.problems.structures.number_lists import chosen_sum, records
from certify.symbolic.helpers import all_of

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True)
class Knapsack(Problem):
    """Are some items within `capacity` worth `goal` or more?

    An item is (weight, value). A solution is the set of the items' indices.
    """

    items: tuple[tuple[int, ...], ...]
    capacity: int
    goal: int

    default_max_size = 2

    def __post_init__(self) -> None:
        settle(self, items=records(self.items, "items", ("weight", "value")))
        settle(self, capacity=integer(self.capacity, "capacity", 0), goal=integer(self.goal, "goal", 0))

    def candidates(self) -> Subset:
        return Subset(range(len(self.items)))

    def accepts(self, chosen: Any) -> Any:
        weight, value = (chosen_sum((item[part] for item in self.items), chosen) for part in (0, 1))
        return all_of((weight <= self.capacity, value >= self.goal))

    @classmethod
    def instances(cls, size: int) -> Iterable[Self]:
        """All lists of `size` items with weights and values 0 to 2, at every capacity and goal that matters."""
        for items in product(product(range(3), repeat=2), repeat=size):
            for capacity in range(sum(weight for weight, _ in items) + 1):
                yield from cls(items, capacity, 0).ladder()

    @classmethod
    def strategy(cls, size: int) -> "SearchStrategy[Self]":
        from hypothesis import strategies as st

        items = st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), min_size=size, max_size=size)
        return st.builds(cls, items, st.integers(0, 6 * size), st.integers(0, 6 * size))

    def ladder(self) -> Sequence[Self]:
        return [replace(self, goal=goal) for goal in range(sum(value for _, value in self.items) + 2)]
