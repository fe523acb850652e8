"""Knapsack, in its usual form today. Karp's is `SubsetSum`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from certify.core.fields import declare as fields
from certify.core.problem import Problem
from certify.core.spaces import Subset
from certify.problems.structures.number_lists import chosen_sum
from certify.symbolic.helpers import all_of


def _capacities(items: Sequence[tuple[int, ...]]) -> range:
    """0 to the total weight."""
    return range(sum(weight for weight, _ in items) + 1)


def _goals(items: Sequence[tuple[int, ...]]) -> range:
    """0 to the total value plus 1."""
    return range(sum(value for _, value in items) + 2)


@dataclass(frozen=True)
class Knapsack(Problem):
    """Are some items within `capacity` worth `goal` or more?

    An item is (weight, value). A solution is the set of the items' indices.
    """

    items: tuple[tuple[int, ...], ...] = fields.records(weight=fields.whole(0), value=fields.whole(0))
    capacity: int = fields.whole(0, listed=_capacities)
    goal: int = fields.whole(0, listed=_goals)

    default_max_size = 3

    def candidates(self) -> Subset:
        return Subset(range(len(self.items)))

    def accepts(self, chosen: Any) -> Any:
        weight, value = (chosen_sum((item[part] for item in self.items), chosen) for part in (0, 1))
        return all_of((weight <= self.capacity, value >= self.goal))
